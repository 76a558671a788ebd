import { BoundsError, NumericalError, serial } from "@sitos/core";
import { describe, expect, it } from "vitest";
import { Dense } from "../testing/dense.ts";
import { Fixture, fixtures, type Placement } from "../testing/fixture.ts";
import { gesv, getrf, getrs } from "./lu.ts";

/** Checks P·A = L·U, and that pivoting has bounded L. Gives the index of a failure, if any. */
async function factor(f: Fixture, A: Dense, label: string, placement?: Placement) {
  const k = Math.min(A.m, A.n);
  const [view, pivots] = [f.view(A, placement), f.vector(k, "i32")];
  const failure = await getrf(view, pivots).catch((error) => {
    if (!(error instanceof NumericalError)) throw error;
    return error.index;
  });
  const LU = await f.read(view);
  const order = Array.from({ length: A.m }, (_, i) => i);
  for (const [i, p] of (await pivots.read()).entries()) [order[i], order[p]] = [order[p], order[i]];
  const [L, U] = [LU.leading(A.m, k).triangle("lower", 0, 1), LU.leading(k, A.n).triangle("upper")];
  const permuted = A.map((_, i, j) => A.at(order[i], j));
  f.expectClose(L.times(U), permuted, label);
  expect(L.data.every((x) => Math.abs(x) <= 1.5)).toBe(true);
  return failure;
}

describe.for(fixtures("c64"))("LU on $name", (f) => {
  const test = it.skipIf(!f.available);

  test("exchanges rows to solve a system with zeros on its diagonal", async () => {
    const A = f.view(
      Dense.of([
        [0, 2],
        [4, 0],
      ]),
    );
    const [B, pivots] = [
      f.view(
        Dense.of([
          [2, 4],
          [12, 8],
        ]),
      ),
      f.vector(2, "i32"),
    ];
    await gesv(A, B, { pivots });
    expect(
      (await f.read(B)).minus(
        Dense.of([
          [3, 2],
          [1, 2],
        ]),
      ).norm,
    ).toBe(0);
    expect([...(await pivots.read())]).toEqual([1, 1]);
  });

  test("factors every shape", async () => {
    const shapes = [
      [0, 0],
      [0, 3],
      [3, 0],
      [1, 1],
      [1, 5],
      [5, 1],
      [17, 16],
      [16, 35],
      [70, 33],
    ];
    for (const [m, n] of shapes) {
      expect(await factor(f, f.random(m, n), `${m}×${n}`)).toBeUndefined();
    }
  });

  test("is backward stable on ill-conditioned and badly scaled matrices", async () => {
    const n = f.onDevice ? 18 : 50;
    for (const [name, A] of f.regular(n, n)) {
      expect(await factor(f, A, name)).toBeUndefined();
      const B = f.random(n, 3);
      const X = f.view(B);
      await gesv(f.view(A), X);
      f.expectSolution(A, await f.read(X), B, name);
    }
  });

  test("completes the factors of a singular matrix, and names its first zero pivot", async () => {
    const failures: Record<string, unknown> = {};
    for (const [name, A] of f.deficient(20, 20)) failures[name] = await factor(f, A, name);
    expect(failures).toMatchObject({ zero: 0, ones: 1, "zero columns": 0, shift: 0 });
    const late = f.random(40, 40).scaled((_, j) => (j === 37 ? 0 : 1));
    const B = f.random(40, 2);
    const X = f.view(B);
    await expect(gesv(f.view(late), X)).rejects.toMatchObject({
      index: 37,
      message: "gesv: A is singular: pivot 37 (from 0) is zero.",
    });
    expect(await f.read(X)).toEqual(B);
  });

  test("reports NaN and ∞ wherever they are", async () => {
    const places = [
      [0, 0],
      [19, 0],
      [0, 19],
      [19, 19],
    ];
    for (const [value, [row, column]] of [Number.NaN, Infinity].flatMap((x) =>
      places.map((place) => [x, place] as const),
    )) {
      const A = f.random(20, 20).map((z, i, j) => (i === row && j === column ? value : z));
      await expect(getrf(f.view(A), f.vector(20, "i32"))).rejects.toThrow(/is not finite/);
    }
  });

  test("reports pivots that are not rows", async () => {
    const [A, B] = [f.view(Dense.identity(2)), f.view(Dense.identity(2))];
    const pivots = f.vector(2, "i32");
    for (const pivot of [2, -1, 2 ** 30]) {
      pivots.write([0, pivot]);
      const solve = async () => {
        getrs(A, pivots, B);
        await f.space.fence();
      };
      await expect(solve()).rejects.toThrow(BoundsError);
    }
  });

  test("solves in every mode and layout, for a matrix and for a vector", async () => {
    const [A, B] = [f.random(35, 35), f.random(35, 4)];
    for (const placement of f.placements) {
      const [LU, pivots] = [f.view(A, placement), f.vector(35, "i32")];
      await getrf(LU, pivots);
      for (const mode of placement === "right" && !f.onDevice
        ? (["N", "T", "C", "H"] as const)
        : (["H"] as const)) {
        const [X, x] = [f.view(B, placement), f.vector(35)];
        x.write(f.numbers(B.leading(35, 1)));
        getrs(LU, pivots, X, { mode });
        getrs(LU, pivots, x, { mode });
        f.expectSolution(A.op(mode), await f.read(X), B, `${placement} ${mode}`);
        f.expectSolution(A.op(mode), await f.read(x), B.leading(35, 1), `${placement} ${mode}`);
      }
    }
  });
});

describe("LU", () => {
  const f = new Fixture(serial(), "f64");

  it("solves a system of several blocks", async () => {
    const [A, b] = [f.random(530, 530), f.random(530, 1)];
    const x = f.view(b);
    await gesv(f.view(A), x);
    f.expectSolution(A, await f.read(x), b);
  });

  it("takes typed arrays, and fills the pivots of a singular matrix too", async () => {
    const [b, pivots] = [Float64Array.of(2, 12), new Int32Array(2)];
    await gesv(
      f.view(
        Dense.of([
          [0, 2],
          [4, 0],
        ]),
      ),
      b,
      { pivots },
    );
    expect([...b, ...pivots]).toEqual([3, 1, 1, 1]);
    pivots.fill(9);
    await expect(
      getrf(
        f.view(
          Dense.of([
            [1, 2],
            [2, 4],
          ]),
        ),
        pivots,
      ),
    ).rejects.toMatchObject({ index: 1 });
    expect([...pivots]).toEqual([1, 1]);
  });
});
