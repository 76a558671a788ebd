import { describe, expect, it } from "vitest";
import { Dense } from "../testing/dense.ts";
import { fixtures, type Placement } from "../testing/fixture.ts";
import { geqrf, ungqr, unmqr } from "./qr.ts";

describe.for(fixtures("c64"))("QR on $name", (f) => {
  const test = it.skipIf(!f.available);

  async function check(A: Dense, label: string, placement?: Placement) {
    const k = Math.min(A.m, A.n);
    const [factors, tau] = [f.view(A, placement), f.vector(k)];
    const full = f.output(A.m, A.m, placement);
    geqrf(factors, tau);
    ungqr(factors, tau, full);
    const [Q, R] = [await f.read(full), (await f.read(factors)).triangle("upper")];
    f.expectOrthonormal(Q, label);
    // Each column has its own small backward error, however the columns are scaled.
    const norms = Array.from({ length: A.n }, (_, j) => new Dense(A.m, 1, (i) => A.at(i, j)).norm);
    const unit = (_: number, j: number) => 1 / (norms[j] || 1);
    f.expectClose(Q.times(R).scaled(unit), A.scaled(unit), label);
    for (let i = 0; i < k; i++) expect(Math.abs(R.at(i, i)[1])).toBe(0);
    return { factors, tau, Q };
  }

  test("stores a reflector as LAPACK does", async () => {
    const { factors, tau } = await check(Dense.of([[3], [4]]), "3, 4");
    f.expectClose(await f.read(factors), Dense.of([[-5], [0.5]]));
    f.expectClose(await f.read(tau), Dense.of([[1.6]]));
  });

  test("factors every shape and layout", async () => {
    const shapes = [
      [0, 0],
      [0, 3],
      [3, 0],
      [1, 1],
      [1, 5],
      [5, 1],
      [17, 35],
      [70, 67],
    ];
    for (const [m, n] of shapes) await check(f.random(m, n), `${m}×${n}`);
    for (const placement of f.placements) await check(f.random(23, 19), placement, placement);
    if (!f.onDevice) await check(f.random(150, 140), "several blocks");
  });

  test("is backward stable on ill-conditioned, badly scaled and rank-deficient matrices", async () => {
    for (const [name, A] of [...f.regular(25, 18), ...f.deficient(25, 18)]) await check(A, name);
  });

  test("forms any number of Q's columns, and multiplies by Q from either side", async () => {
    const [m, n] = f.onDevice ? [12, 7] : [75, 70];
    const { factors, tau, Q } = await check(f.random(m, n), "");
    for (const columns of [0, 3, n]) {
      const thin = f.output(m, columns);
      ungqr(factors, tau, thin);
      f.expectClose(await f.read(thin), Q.leading(m, columns));
    }
    for (const mode of ["N", "H"] as const) {
      const [tall, wide] = [f.random(m, 3), f.random(3, m)];
      const [left, right, vector] = [f.view(tall), f.view(wide), f.vector(m)];
      vector.write(f.numbers(tall.leading(m, 1)));
      unmqr(factors, tau, left, { mode });
      unmqr(factors, tau, vector, { mode });
      unmqr(factors, tau, right, { mode, side: "right" });
      f.expectClose(await f.read(left), Q.op(mode).times(tall), mode);
      f.expectClose(await f.read(vector), Q.op(mode).times(tall.leading(m, 1)), mode);
      f.expectClose(await f.read(right), wide.times(Q.op(mode)), mode);
    }
  });

  test("lets NaN show in R", async () => {
    const A = f.view(
      Dense.of([
        [0, 1],
        [Number.NaN, 1],
      ]),
    );
    geqrf(A, f.vector(2));
    expect((await f.read(A)).triangle("upper").norm).toBeNaN();
  });
});
