import { serial } from "@sitos/core";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Dense } from "../testing/dense.ts";
import { Fixture, fixtures, type Placement } from "../testing/fixture.ts";
import { gesvd } from "./gesvd.ts";

async function check(f: Fixture, A: Dense, label: string, full = false, placement?: Placement) {
  const k = Math.min(A.m, A.n);
  const [m, n] = full ? [A.m, A.n] : [k, k];
  const outputs = { U: f.output(A.m, m, placement), Vh: f.output(n, A.n, placement) };
  const s = f.vector(k, f.real);
  await gesvd(f.view(A, placement), s, outputs);
  const [values, U, Vh] = [
    [...(await s.read())],
    await f.read(outputs.U),
    await f.read(outputs.Vh),
  ];
  expect(values, label).toEqual(values.map(Math.abs).sort((a, b) => b - a));
  f.expectOrthonormal(U, label);
  f.expectOrthonormal(Vh.op("H"), label);
  f.expectClose(U.times(Dense.diagonal(values, m, n)).times(Vh), A, label);
  return { values, U, Vh };
}

describe.for(fixtures("c64"))("gesvd on $name", (f) => {
  const test = it.skipIf(!f.available);
  const [m, n] = f.onDevice ? [9, 7] : [31, 24];

  test("finds the singular values that a matrix was made from", async () => {
    const expected = f.graded(n, 1e-3);
    const { values } = await check(f, f.withSingularValues(m, n, expected), "");
    f.expectClose(Dense.diagonal(values), Dense.diagonal(expected));
  });

  test("takes every shape and layout, with thin and full bases", async () => {
    const shapes = [
      [0, 0],
      [0, 3],
      [3, 0],
      [1, 1],
      [1, 5],
      [5, 1],
      [2, 2],
      [20, 6],
      [6, 20],
      [7, 9],
    ];
    for (const [rows, columns] of shapes) {
      for (const full of [false, true])
        await check(f, f.random(rows, columns), `${rows}×${columns}`, full);
    }
    await check(f, f.random(70, 67), "two blocks");
    for (const placement of f.placements)
      await check(f, f.random(m, n), placement, false, placement);
  });

  test("is backward stable on ill-conditioned, badly scaled and rank-deficient matrices", async () => {
    const cases: [string, Dense][] = [
      ...f.regular(m, n),
      ...f.deficient(m, n),
      ...f.deficient(n, 2 * m),
      ["unitary", f.rounded(f.unitary(n))],
      ["zeros inside", new Dense(n, n, (i, j) => [i % 3, 1][j - i] ?? 0)],
    ];
    for (const [name, A] of cases) await check(f, A, name);
  });

  test("gives the same values and vectors when asked for only some, even into A", async () => {
    const A = f.random(n, n);
    const [all, s] = [await check(f, A, ""), f.vector(n, f.real)];
    await gesvd(f.view(A), s);
    expect([...(await s.read())]).toEqual(all.values);
    for (const name of ["U", "Vh"] as const) {
      const view = f.view(A);
      await gesvd(view, s, { [name]: view });
      expect(await f.read(view)).toEqual(all[name]);
    }
  });

  test("rejects NaN and ∞", async () => {
    for (const value of [Number.NaN, Infinity]) {
      const A = f.view(
        Dense.of([
          [1, value],
          [0, 1],
        ]),
      );
      await expect(gesvd(A, f.vector(2, f.real))).rejects.toThrow("gesvd: A holds NaN or ∞.");
    }
  });
});

describe("gesvd", () => {
  const [f, single] = [new Fixture(serial(), "f64"), new Fixture(serial(), "f32")];

  it("keeps the vectors' length through many small rotations", async () => {
    const n = 230;
    const { U } = await check(f, new Dense(n, n, (i, j) => Math.min(i, j) + 1), "");
    expect(U.op("H").times(U).minus(Dense.identity(n)).norm).toBeLessThan(1.5 * n * f.epsilon);
  });

  it("goes on over several rounds of rotations", async () => {
    await check(f, f.random(230, 230), "");
  });

  it("reaches both ends of the number range, into a typed array", async () => {
    for (const x of [Number.MIN_VALUE, 2 ** 1021]) {
      const s = new Float64Array(2);
      await gesvd(
        f.view(
          Dense.of([
            [3 * x, 0],
            [4 * x, 0],
            [0, -x],
          ]),
        ),
        s,
      );
      f.expectClose(Dense.diagonal(s.map((value) => value / x)), Dense.diagonal([5, 1]));
    }
  });

  it("converges on bidiagonal matrices with entries of any size", async () => {
    const entry = fc.oneof(
      fc.constantFrom(0, 1, -1),
      fc.integer({ min: -70, max: 0 }).map((e) => 2 ** e),
    );
    const bands = fc.array(fc.tuple(entry, entry), { minLength: 1, maxLength: 9 });
    const property = fc.asyncProperty(bands, fc.constantFrom(f, single), async (band, each) => {
      await check(each, new Dense(band.length, band.length, (i, j) => band[i][j - i] ?? 0), "");
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });
});
