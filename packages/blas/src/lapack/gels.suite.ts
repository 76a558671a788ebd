import { serial } from "@sitos/core";
import { describe, expect, it } from "vitest";
import { type GelsOptions, gels } from "./gels.ts";
import { Dense } from "./testing/dense.ts";
import { Fixture, fixtures, type Placement } from "./testing/fixture.ts";

async function solve(f: Fixture, A: Dense, B: Dense, options?: GelsOptions, placement?: Placement) {
  const [matrix, given, X] = [
    f.view(A, placement),
    f.view(B, placement),
    f.output(A.n, B.n, placement),
  ];
  const { rank } = await gels(matrix, given, X, options);
  expect([(await f.read(matrix)).data, (await f.read(given)).data]).toEqual([A.data, B.data]);
  return { rank, X: await f.read(X) };
}

/** A matrix with these singular values, and its pseudo-inverse. */
function withInverse(f: Fixture, m: number, n: number, values: number[]): [Dense, Dense] {
  const [U, Vh] = [f.unitary(m), f.unitary(n)];
  const inverses = Dense.diagonal(
    values.map((s) => (s === 0 ? 0 : 1 / s)),
    n,
    m,
  );
  const A = f.rounded(U.times(Dense.diagonal(values, m, n)).times(Vh));
  return [A, Vh.op("H").times(inverses).times(U.op("H"))];
}

describe.for(fixtures("c64"))("gels on $name", (f) => {
  const test = it.skipIf(!f.available);

  test("gives the pseudo-inverse's solution for every shape and rank", async () => {
    for (const [m, n] of [
      [1, 1],
      [30, 18],
      [18, 18],
      [18, 30],
      [40, 1],
      [1, 40],
    ]) {
      const k = Math.min(m, n);
      for (const expected of new Set([k, k - 1, Math.min(k, 3), 0])) {
        const values = f.graded(k, 0.25).map((s, i) => (i < expected ? s : 0));
        const [[A, inverse], B] = [withInverse(f, m, n, values), f.random(m, 2)];
        const { rank, X } = await solve(f, A, B);
        expect(rank).toBe(expected);
        f.expectClose(X, inverse.times(B), `${m}×${n}, rank ${rank}`, inverse.norm * B.norm);
      }
    }
  });

  test("takes every layout", async () => {
    for (const placement of f.placements) {
      const [[A, inverse], B] = [withInverse(f, 9, 4, [1, 1, 0.5, 0]), f.random(9, 2)];
      f.expectClose((await solve(f, A, B, {}, placement)).X, inverse.times(B), placement, B.norm);
    }
  });

  test("is backward stable on ill-conditioned and badly scaled matrices", async () => {
    for (const [name, A] of [...f.regular(20, 12), ...f.regular(12, 20)]) {
      const B = f.rounded(A.times(f.random(A.n, 2)));
      for (const rcond of [0, undefined]) {
        f.expectSolution(A, (await solve(f, A, B, { rcond })).X, B, `${name}, rcond ${rcond}`);
      }
    }
  });

  test("finds a deficiency that R's diagonal does not show", async () => {
    const A = new Dense(60, 60, (i, j) => (i === j ? 1 : i < j ? -1 : 0));
    expect((await solve(f, A, f.random(60, 2))).rank).toBe(59);
  });

  test("cuts the singular values off at rcond", async () => {
    const [A] = withInverse(f, 6, 4, [1, 0.1, 0.01, 0.001]);
    const ranks = [];
    for (const rcond of [0, 0.005, 0.5])
      ranks.push((await solve(f, A, f.random(6, 2), { rcond })).rank);
    expect(ranks).toEqual([4, 3, 1]);
  });

  test("solves empty problems, and rejects NaN", async () => {
    for (const [m, n, columns, rank] of [
      [0, 3, 2, 0],
      [3, 0, 2, 0],
      [3, 2, 0, 2],
    ]) {
      const result = await solve(f, f.random(m, n), f.random(m, columns));
      expect(result).toEqual({ rank, X: new Dense(n, columns) });
    }
    await expect(solve(f, Dense.of([[1], [Number.NaN]]), f.random(2, 2))).rejects.toThrow(
      "gels: A holds NaN or ∞.",
    );
  });
});

describe("gels", () => {
  const f = new Fixture(serial(), "f64");

  it("fits a line to points in typed arrays", async () => {
    const x = new Float64Array(2);
    await gels(
      f.view(
        Dense.of([
          [1, 0],
          [1, 1],
          [1, 2],
        ]),
      ),
      Float64Array.of(0, 3, 0),
      x,
    );
    f.expectClose(Dense.diagonal(x), Dense.diagonal([1, 0]));
  });

  it("solves in place", async () => {
    const [A, B] = [f.random(5, 5), f.random(5, 2)];
    const X = f.view(B);
    await gels(f.view(A), X, X);
    f.expectSolution(A, await f.read(X), B);
  });
});
