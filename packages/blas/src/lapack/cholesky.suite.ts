import { serial } from "@sitos/core";
import { describe, expect, it } from "vitest";
import { potrf, potrs } from "./cholesky.ts";
import { Dense } from "./testing/dense.ts";
import { Fixture, fixtures, type Placement } from "./testing/fixture.ts";

async function check(f: Fixture, A: Dense, triangle: "lower" | "upper", placement?: Placement) {
  const view = f.view(A.triangle(triangle, Number.NaN), placement);
  await potrf(view, { triangle });
  const stored = await f.read(view);
  expect(stored.data).toEqual(stored.triangle(triangle, Number.NaN).data);
  const L = stored.triangle(triangle).op(triangle === "lower" ? "N" : "H");
  // Cholesky's error is small even next to a badly scaled matrix's own rows and columns.
  const unit = (i: number, j: number) => 1 / Math.sqrt(A.at(i, i)[0]) / Math.sqrt(A.at(j, j)[0]);
  f.expectClose(L.times(L.op("H")).scaled(unit), A.scaled(unit));
  const B = f.random(A.m, 2);
  const X = f.view(B, placement);
  potrs(view, X, { triangle });
  f.expectSolution(A, await f.read(X), B);
}

describe.for(fixtures("c64"))("Cholesky on $name", (f) => {
  const test = it.skipIf(!f.available);

  test("finds the factor of a small matrix", async () => {
    const A = f.view(
      Dense.of([
        [4, 7],
        [2, 17],
      ]),
    );
    await potrf(A);
    f.expectClose(
      await f.read(A),
      Dense.of([
        [2, 7],
        [1, 4],
      ]),
    );
  });

  test("factors and solves at every size, in both triangles and every layout", async () => {
    for (const n of [0, 1, 2, 32, 33, 70])
      await check(f, f.withEigenvalues(f.graded(n, 0.1)), "lower");
    for (const placement of f.transposedPlacements) {
      await check(f, f.withEigenvalues(f.graded(41, 0.1)), "upper", placement);
    }
  });

  test("is backward stable on ill-conditioned and badly scaled matrices", async () => {
    const [A, scales] = [f.withEigenvalues(f.graded(40, 0.1)), f.graded(40, f.epsilon)];
    await check(f, f.withEigenvalues(f.graded(40, 100 * f.epsilon)), "lower");
    await check(f, f.hermitian(A.scaled((i, j) => scales[i] * scales[j])), "lower");
    for (const scale of [f.huge, 1 / f.huge])
      await check(
        f,
        A.scaled(() => scale),
        "lower",
      );
  });

  test("names the first pivot that is negative, zero or NaN", async () => {
    const A = f.withEigenvalues(f.graded(40, 0.1));
    for (const [index, value] of [
      [0, 0],
      [5, -1],
      [36, 0],
      [39, Number.NaN],
      [33, Infinity],
    ]) {
      const spoilt = A.map((z, i, j) => (i === index && j === index ? value : z));
      await expect(potrf(f.view(spoilt))).rejects.toMatchObject({ code: "numerical", index });
    }
    await expect(potrf(f.view(new Dense(3, 3, () => 1)))).rejects.toThrow(
      "potrf: A is not positive definite: pivot 1 (from 0) is not positive.",
    );
  });
});

describe("Cholesky", () => {
  const f = new Fixture(serial(), "f64");

  it("solves a system of several blocks, for a typed array", async () => {
    const A = f.hermitian(f.random(530, 530).map((z, i, j) => (i === j ? 40 : z)));
    const [L, b] = [f.view(A), f.random(530, 1)];
    const x = f.numbers(b);
    await potrf(L);
    potrs(L, x);
    f.expectSolution(A, new Dense(530, 1, (i) => x[i]), b);
  });
});
