import {
  addProfileListener,
  checkAllKernels,
  complex,
  dual,
  heapUsage,
  pack,
  serial,
  threads,
  View,
} from "@sitos/core";
import { deviceCounts, versionOf } from "@sitos/core/internal";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import {
  expectProduct,
  MODES,
  matrixOf,
  ragged,
  reference,
  tabulate,
} from "../../../../test/spmv-reference.ts";
import { CrsMatrix, spmv } from "../index.ts";

it("has a reference that is right on a matrix small enough to see", () => {
  const A = [
    [
      [0, [1, 1]],
      [2, [2, 0]],
    ],
    [[1, [0, 3]]],
  ];
  const zeros = (n) => tabulate(n, () => [0, 0]);
  expect(
    reference(
      A,
      [
        [1, 0],
        [2, 0],
        [3, 0],
      ],
      zeros(2),
      {},
    ),
  ).toEqual([
    [7, 1],
    [0, 6],
  ]);
  expect(
    reference(
      A,
      [
        [1, 0],
        [0, 1],
      ],
      zeros(3),
      { mode: "H" },
    ),
  ).toEqual([
    [1, -1],
    [3, 0],
    [2, 0],
  ]);
});

describe.for(spaces)("spmv on $name", ({ name, space, available }) => {
  const test = it.skipIf(!available);
  beforeAll(() => checkAllKernels(true));
  afterAll(() => checkAllKernels(false));

  const expectExact = (dtype, shape, cols, options, step = 1) =>
    expectProduct({ space, dtype, shape, cols, step, ...options });

  const typesAndModes = ["f32", "f64", "c64", "c128"].flatMap((dtype) =>
    MODES.map((mode) => [dtype, mode]),
  );

  test.for(typesAndModes)(
    "multiplies a rectangular %s matrix in mode %s",
    async ([dtype, mode]) => {
      const before = deviceCounts(space);
      const imaginary = dtype.startsWith("c") ? 1 : 0;
      await expectExact(dtype, ragged(23, 31, 2), 31, { mode });
      await expectExact(dtype, ragged(70, 45, 45), 45, {
        mode,
        alpha: [2, imaginary],
        beta: [-1, 0],
      });
      if (before)
        expect(deviceCounts(space).dispatches).toBeGreaterThanOrEqual(before.dispatches + 2);
    },
  );

  test.for([
    ["no rows", [], 4],
    ["no columns", [[], [], []], 0],
    ["no entries", [[], []], 3],
    ["one row with most entries", [[1], tabulate(20_000, (k) => k % 300), [], [0, 2]], 300],
  ])("takes a matrix with %s", async ([, shape, cols]) => {
    for (const mode of ["N", "T"]) {
      await expectExact("f32", shape, cols, { mode });
      await expectExact("f32", shape, cols, { mode, beta: [3, 0] });
    }
  });

  test("agrees with the reference on random patterns, coefficients and strides", () => {
    const problems = fc
      .tuple(fc.integer({ min: 1, max: 40 }), fc.constantFrom(3, 20, 70))
      .chain(([cols, longest]) =>
        fc.record({
          cols: fc.constant(cols),
          shape: fc.array(fc.array(fc.nat(cols - 1), { maxLength: longest, size: "max" }), {
            maxLength: 150,
          }),
          mode: fc.constantFrom("N", "T"),
          beta: fc.constantFrom(undefined, [1, 0], [-1, 0]),
          step: fc.constantFrom(1, 3),
        }),
      );
    const holds = ({ shape, cols, mode, beta, step }) =>
      expectExact("f32", shape, cols, { mode, beta }, step);
    return fc.assert(fc.asyncProperty(problems, holds), {
      seed: 7,
      numRuns: name === "webgpu" ? 15 : 60,
    });
  });

  test("overwrites NaN when β is a zero of any kind, and sees new values", async () => {
    const arrays = { rows: 1, cols: 1, rowOffsets: [0, 1], columns: [0], values: [2, 0] };
    const A = CrsMatrix.fromArrays(arrays, { dtype: "c64", space });
    const x = View.full([1], 3, { dtype: "c64", space });
    for (const [k, beta] of [-0, complex(0, 0), 1e-60].entries()) {
      const y = View.full([1], Number.NaN, { dtype: "c64", space });
      A.values.fill(k + 1);
      spmv(A, x, y, { beta, mode: "T" });
      expect([...(await y.read())]).toEqual([3 * (k + 1), 0]);
    }
  });

  const pattern = { rows: 2, cols: 3, rowOffsets: [0, 2, 3], columns: [0, 2, 1] };

  test("repeats a call with fresh results, and still notices disposal and listeners", async () => {
    const A = CrsMatrix.fromArrays({ ...pattern, values: [1, 2, 3] }, { dtype: "f32", space });
    const [x, y] = [3, 2].map((n) => View.zeros([n], { dtype: "f32", space }));
    for (let round = 1; round <= 4; round++) {
      x.fill(round);
      const before = versionOf(y);
      spmv(A, x, y, { beta: 1 });
      expect(versionOf(y)).toBeGreaterThan(before);
    }
    const labels = [];
    const stop = addProfileListener(
      ({ kind, activity }) => kind === "begin" && labels.push(activity.label),
    );
    spmv(A, x, y, { beta: 1 });
    stop();
    expect(labels).toEqual(["spmv.row"]);
    expect([...(await y.read())]).toEqual([42, 42]);
    A.dispose();
    expect(() => spmv(A, x, y, { beta: 1 })).toThrow(/has been disposed/);
  });

  test("multiplies an ensemble of matrices on packs", async () => {
    const dtype = pack("f32", 4);
    const values = [1, 2, 3, 4, 10, 20, 30, 40, 5, 6, 7, 8];
    const A = CrsMatrix.fromArrays({ ...pattern, values }, { dtype, space });
    const y = View.zeros([2], { dtype, space });
    spmv(A, View.from([1, 2, 3], { dtype: "f32", space }), y);
    expect([...(await y.read())]).toEqual([31, 62, 93, 124, 10, 12, 14, 16]);
    const back = View.zeros([3], { dtype, space });
    spmv(A, y, back, { mode: "T", alpha: 0.5 });
    expect([...(await back.subview(1).read())]).toEqual([25, 36, 49, 64]);
  });

  test("yields derivatives on duals", async () => {
    // A = [t 0 t²; 0 3 0] and x = (t, 1/t, 1) at t = 2, so A·x = (2t², 3/t).
    const dtype = dual("f64");
    const A = CrsMatrix.fromArrays({ ...pattern, values: [2, 1, 4, 4, 3, 0] }, { dtype, space });
    const y = View.zeros([2], { dtype, space });
    spmv(A, View.from([2, 1, 0.5, -0.25, 1, 0], { dtype, space }), y);
    expect([...(await y.read())]).toEqual([8, 8, 1.5, -0.75]);
  });

  test("refuses operands that do not fit, and leaves y alone", async () => {
    const A = CrsMatrix.fromArrays({ ...pattern, values: [1, 2, 3] }, { space });
    const vector = (n, dtype) => View.full([n], 7, { dtype, space });
    const [x, y] = [vector(3), vector(2)];
    expect(() => spmv(A, x, y, { mode: "T" })).toThrow(
      'spmv: x has 3 elements, but Aᵀ has 2 columns (A is 2×3, mode "T").',
    );
    expect(() => spmv(A, x, vector(5))).toThrow(/y has 5 elements, but A has 2 rows/);
    expect(() => spmv(A, vector(3, "f32"), y)).toThrow(/x holds f32, but y holds f64/);
    expect(() => spmv(A, x, x.subview([1, 3]))).toThrow(/y overlaps x/);
    expect(() => spmv(A, x, A.values.subview([0, 2]))).toThrow(/y overlaps A's values/);
    expect(() => spmv(A, x, y.readOnly())).toThrow(/y is read-only/);
    expect(() => spmv(A, View.zeros([3, 1], { space }), y)).toThrow(/x must have rank 1/);
    expect(() => spmv(A, x, y, { mode: "t" })).toThrow(/mode must be one of/);
    expect(() => spmv(A, x, y, { alpha: complex(0, 1) })).toThrow(/alpha must be a real number/);
    expect(() => spmv({}, x, y)).toThrow(/A must be a CrsMatrix/);
    if (name === "webgpu") expect(() => spmv(A, View.zeros([3]), y)).toThrow(/another memory/);
    x.dispose();
    expect(() => spmv(A, x, y)).toThrow(/has been disposed/);
    expect([...(await y.read())]).toEqual([7, 7]);
  });
});

describe("spmv on the host", () => {
  it("takes typed arrays, even one as both x and y, and keeps none of the heap", () => {
    const A = CrsMatrix.fromArrays({
      rows: 2,
      cols: 2,
      rowOffsets: [0, 1, 2],
      columns: [1, 0],
      values: [2, 3],
    });
    const x = Float64Array.of(1, 10);
    const { usedBytes } = heapUsage();
    spmv(A, x, x, { beta: 1 });
    expect([...x]).toEqual([21, 13]);
    expect(() => spmv(A, new Float32Array(2), x)).toThrow(
      "x must be a View or Float64Array of f64",
    );
    expect(heapUsage().usedBytes).toBeLessThanOrEqual(usedBytes);
  });

  it("gives the same bits on any number of threads, checked or not", async () => {
    const rows = tabulate(20_000, (i) =>
      tabulate(i % 50, (k) => [(i * 31 + k * 997) % 20_000, Math.sin(i + k)]),
    );
    const product = async (space, checked) => {
      const y = View.zeros([20_000], { space });
      const x = View.from(tabulate(20_000, Math.cos), { space });
      const A = matrixOf(rows, 20_000, (values) => values, { space });
      checkAllKernels(checked);
      for (let round = 0; round < 200; round++)
        spmv(A, x, y, { mode: round % 2 ? "N" : "T", beta: 0.5 });
      checkAllKernels(false);
      return Buffer.from((await y.read()).buffer);
    };
    const expected = await product(serial(), false);
    expect((await product(threads({ count: 2 }), true)).equals(expected)).toBe(true);
    expect((await product(threads({ count: 9 }), false)).equals(expected)).toBe(true);
  });
});
