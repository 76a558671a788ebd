import { complex, dual, type FloatType, heapUsage, type Space, View } from "@sitos/core";
import { isComplexType } from "@sitos/core/internal";
import { describe, expect, it } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import {
  type Entry,
  expectMatrix,
  integers,
  op,
  POISON,
  place,
  product,
  STORAGES,
  type Storage,
  tabulate,
  testScope,
} from "./testing.ts";
import { type TriangularOptions, trmm, trsm } from "./trsm.ts";

interface Case extends TriangularOptions {
  dtype: FloatType;
  storages?: readonly Storage[];
}

/**
 * Checks both routines exactly: the diagonal holds powers of two, and the solution whole numbers.
 * Whatever must not be read holds NaN.
 */
async function check(space: Space | undefined, order: number, count: number, given: Case) {
  const { dtype, storages = [], ...options } = given;
  const { side = "left", triangle = "lower", mode = "N", unitDiagonal, alpha } = options;
  const values = integers(order, order, dtype, 1);
  const triangular = (outside: Entry, unit: Entry) =>
    tabulate(order, order, (i, j) => {
      if (i !== j) return j < i === (triangle === "lower") ? values.at(i, j) : outside;
      if (unitDiagonal) return unit;
      return i % 2 === 0 ? [2, 0] : isComplexType(dtype) ? [0, 1] : [-1, 0];
    });
  const T = op(triangular([0, 0], [1, 0]), mode);
  const X = side === "left" ? integers(order, count, dtype, 2) : integers(count, order, dtype, 2);
  const [left, right] = side === "left" ? [T, X] : [X, T];
  const A = place(triangular(POISON, POISON), dtype, space, storages[0]);
  const context = `${order} ${count} ${JSON.stringify(given)}`;

  const multiplied = place(X, dtype, space, storages[1]);
  trmm(A, multiplied, options);
  await expectMatrix(multiplied, product(left, right, alpha), `trmm ${context}`);

  const solved = place(product(left, right), dtype, space, storages[1]);
  trsm(A, solved, options);
  const identity = tabulate(X.rows, X.rows, (i, j) => [Number(i === j), 0]);
  await expectMatrix(solved, product(identity, X, alpha), `trsm ${context}`);
}

describe.for(spaces)("trsm and trmm on $name", ({ name, space, available }) => {
  const test = it.skipIf(!available);
  const onGpu = name === "webgpu";

  test("solve a system small enough to check by eye", async () => {
    const scope = testScope();
    const A = scope.use(View.from([2, 9, 1, 4], { dtype: "f32", space, shape: [2, 2] }));
    const B = scope.use(View.from([2, 4, 13, 18], { dtype: "f32", space, shape: [2, 2] }));
    trsm(A, B);
    expect([...(await B.read())]).toEqual([1, 2, 3, 4]);
  });

  test("take sizes around their blocks, packs and teams", async () => {
    const shapes = [
      [0, 3],
      [3, 0],
      [1, 1],
      [5, 17],
      [33, 8],
      [65, 3],
      [131, 16],
      [9, 131],
    ];
    for (const [order, count] of shapes) await check(space, order, count, { dtype: "f32" });
  });

  test("take either side, triangle and diagonal, transposed or not", async () => {
    for (const side of ["left", "right"] as const) {
      for (const triangle of ["lower", "upper"] as const) {
        for (const mode of onGpu ? (["N"] as const) : (["N", "T"] as const)) {
          for (const unitDiagonal of [false, true]) {
            const dtype = onGpu ? "f32" : "f64";
            await check(space, 70, 9, { dtype, side, triangle, mode, unitDiagonal, alpha: -2 });
          }
        }
      }
    }
  });

  test("conjugate complex matrices", async () => {
    await check(space, 67, 9, { dtype: "c64", mode: "H", side: "right", alpha: complex(1, -2) });
    await check(space, 37, 5, { dtype: onGpu ? "c64" : "c128", mode: "C", triangle: "upper" });
  });

  test("keep double precision", async () => {
    await check(space, 7, 5, { dtype: "f64", unitDiagonal: true, alpha: 1 + 2 ** -40 });
  });

  test("set B to zero, reading nothing, when alpha is 0", async () => {
    const poison = tabulate(3, 3, () => POISON);
    for (const routine of [trsm, trmm]) {
      const B = place(poison, "f32", space);
      routine(place(poison, "f32", space), B, { alpha: 0 });
      await expectMatrix(
        B,
        tabulate(3, 3, () => [0, 0]),
      );
    }
  });

  test("carry derivatives along", async () => {
    const scope = testScope();
    const options = { dtype: dual("f32"), space };
    const A = scope.use(View.from([2, 1, 0, 0, 1, 0, 1, 0], { ...options, shape: [2, 2] }));
    const B = scope.use(View.from([4, 0, 5, 0], { ...options, shape: [2, 1] }));
    trsm(A, B);
    expect([...(await B.read())]).toEqual([2, -1, 3, 1]);
    trmm(A, B);
    expect([...(await B.read())]).toEqual([4, 0, 5, 0]);
  });
});

describe("trsm and trmm", () => {
  it.for(STORAGES)("take %s matrices", async (storage) => {
    await check(undefined, 70, 11, { dtype: "f64", storages: [storage, storage] });
  });

  it("divide by a diagonal whose reciprocal overflows", async () => {
    const tiny = tabulate(1, 1, () => [2 ** -1070, 0]);
    const B = place(tiny, "f64");
    trsm(place(tiny, "f64"), B);
    expect([...(await B.read())]).toEqual([1]);
  });

  it("have a small backward error on an ill-conditioned, badly scaled matrix", async () => {
    const [n, count] = [150, 3];
    const L = tabulate(n, n, (i, j) => [j > i ? 0 : Math.sin(i * n + j + 1) * 1.5 ** (i % 40), 0]);
    const B = tabulate(n, count, (i, j) => [Math.cos(i + j), 0]);
    const view = place(B, "f64");
    trsm(place(L, "f64"), view);
    const X = await view.read();
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < count; j++) {
        const terms = Array.from({ length: n }, (_, k) => L.at(i, k)[0] * X[k * count + j]);
        const residual = terms.reduce((sum, term) => sum - term, B.at(i, j)[0]);
        const magnitude = terms.reduce((sum, term) => sum + Math.abs(term), 0);
        expect(Math.abs(residual) / magnitude).toBeLessThan(n * Number.EPSILON);
      }
    }
  });

  it("keep no hold on their operands", () => {
    const run = () => {
      const [A, B] = [View.full([100, 100], 1), View.zeros([100, 100])];
      trsm(A, B, { side: "right" });
      A.dispose();
      B.dispose();
      return heapUsage();
    };
    expect(run()).toEqual(run());
  });

  it("refuse operands that do not fit, and change nothing", async () => {
    const values = integers(3, 2, "f64", 1);
    const [A, B] = [place(integers(3, 3, "f64", 2), "f64"), place(values, "f64")];
    expect(() => trsm(B, A)).toThrow("trsm: A must be square, but is 3×2.");
    expect(() => trmm(A, B, { side: "right", alpha: 2 })).toThrow(
      "trmm: B must have shape [3, 3], as A is 3×3 and on its right, but has shape [3, 2].",
    );
    expect(() => trsm(A, A)).toThrow("B overlaps A");
    expect(() => trsm(A, B, { alpha: complex(0, 1) })).toThrow("trsm: alpha");
    expect(() => trsm(A, B, { triangle: "L" as "lower" })).toThrow("triangle");
    await expectMatrix(B, values);
  });
});
