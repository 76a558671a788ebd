import {
  ArgumentError,
  addProfileListener,
  complex,
  defineScalar,
  dual,
  type FloatType,
  heapUsage,
  pack,
  type Space,
  serial,
  threads,
  View,
} from "@sitos/core";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import { type GemmOptions, gemm, gemmAlgorithm } from "./gemm.ts";
import {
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

const DTYPES = ["f32", "f64", "c64", "c128"] as const;
const ALGORITHMS = ["packed", "tiled", "dot"] as const;
const MODES = ["N", "T", "C", "H"] as const;

interface Case extends GemmOptions {
  dtype: FloatType;
  storages?: readonly Storage[];
}

/** Checks one m×k by k×n product exactly. With β = 0, C starts as NaN. */
async function check(space: Space | undefined, [m, n, k]: number[], given: Case): Promise<void> {
  const { dtype, storages = [], ...options } = given;
  const { alpha, beta = 0, modeA = "N", modeB = "N" } = options;
  const [A, B] = [integers(m, k, dtype, 1), integers(k, n, dtype, 2)];
  const C = beta === 0 ? tabulate(m, n, () => POISON) : integers(m, n, dtype, 3);
  const [a, b, c] = [op(A, modeA), op(B, modeB), C].map((matrix, index) =>
    place(matrix, dtype, space, storages[index]),
  );
  gemm(a, b, c, options);
  await expectMatrix(c, product(A, B, alpha, beta, C), `${[m, n, k]} ${JSON.stringify(given)}`);
}

describe.for(spaces)("gemm on $name", ({ name, space, available }) => {
  const test = it.skipIf(!available);
  const onGpu = name === "webgpu";

  test("multiplies matrices small enough to check by eye", async () => {
    const scope = testScope();
    const options = { dtype: "f32", space } as const;
    const A = scope.use(View.from([1, 2, 3, 4, 5, 6], { ...options, shape: [2, 3] }));
    const B = scope.use(View.from([1, 0, 0, 1, 1, -1], { ...options, shape: [3, 2] }));
    const C = scope.use(View.zeros([2, 2], options));
    gemm(A, B, C);
    expect([...(await C.read())]).toEqual([4, -1, 10, -1]);
  });

  test.for(ALGORITHMS)("overwrites NaN at sizes around its tiles, by %s", async (algorithm) => {
    const shapes = [
      [1, 1, 1],
      [3, 5, 2],
      [4, 8, 16],
      [9, 7, 17],
      [33, 17, 5],
      [65, 63, 3],
      [5, 9, 515],
    ];
    for (const dtype of onGpu ? (["f32"] as const) : DTYPES) {
      for (const shape of shapes) await check(space, shape, { dtype, algorithm });
    }
  });

  test.for(ALGORITHMS)("conjugates, transposes and scales, by %s", async (algorithm) => {
    const [alpha, beta] = [complex(2, -1), complex(-1, 3)];
    const dtype = onGpu ? "c64" : "c128";
    await check(space, [7, 10, 301], { dtype, algorithm, alpha, beta, modeA: "H", modeB: "C" });
    await check(space, [7, 10, 301], { dtype, algorithm, beta: -1, modeA: "C", modeB: "H" });
  });

  test("keeps double precision", async () => {
    await check(space, [18, 35, 19], { dtype: "f64", alpha: 1 + 2 ** -40, beta: 1 });
    await check(space, [18, 17, 19], { dtype: "c128", alpha: 1 + 2 ** -40 });
  });

  test("sums long dot products over several slabs", async () => {
    for (const storage of ["right", "left"] as const) {
      const storages = [storage, storage];
      await check(space, [3, 8, 4_501], { dtype: "f32", modeA: "T", beta: 2, storages });
    }
  });

  test("takes a single row or column, conjugated or not", async () => {
    const options = { dtype: "c64", alpha: complex(0, 1), beta: 1, modeB: "H" } as const;
    await check(space, [1, 9, 13], options);
    await check(space, [9, 1, 13], options);
    await check(space, [9, 1, 13], { dtype: "f32" });
  });

  test("scales C when the inner dimension is empty, and accepts an empty C", async () => {
    for (const beta of [0, 1, -2]) await check(space, [5, 3, 0], { dtype: "f32", beta });
    await check(space, [0, 3, 4], { dtype: "f32" });
    await check(space, [3, 0, 4], { dtype: "f32" });
  });

  test("reads neither A nor B when alpha is 0", async () => {
    const poison = place(
      tabulate(3, 3, () => POISON),
      "f32",
      space,
    );
    const C = integers(3, 3, "f32", 1);
    const c = place(C, "f32", space);
    gemm(poison, poison, c, { alpha: 0, beta: 1 });
    await expectMatrix(c, C);
  });

  test("updates one block of a matrix from two others, and nothing else", async () => {
    const M = integers(21, 21, "f32", 4);
    const whole = place(M, "f32", space).unmanaged();
    const [head, tail] = [
      [0, 6],
      [6, 21],
    ] as const;
    const blocks = [
      whole.subview(tail, head),
      whole.subview(head, tail),
      whole.subview(tail, tail),
    ];
    gemm(blocks[0], blocks[1], blocks[2], { alpha: -1, beta: 1 });
    const L = tabulate(21, 6, (i, k) => (i < 6 ? [0, 0] : M.at(i, k)));
    const U = tabulate(6, 21, (k, j) => (j < 6 ? [0, 0] : M.at(k, j)));
    await expectMatrix(whole, product(L, U, -1, 1, M));
  });

  test.for(ALGORITHMS)("multiplies packs and duals, by %s", async (algorithm) => {
    const cases = [
      { dtype: pack("f32", 2), expected: [1 * 5 + 3 * 7, 2 * 6 + 4 * 8] },
      { dtype: dual("f32"), expected: [1 * 5 + 3 * 7, 1 * 6 + 2 * 5 + 3 * 8 + 4 * 7] },
    ];
    const scope = testScope();
    for (const { dtype, expected } of onGpu ? cases.slice(1) : cases) {
      const A = scope.use(View.from([1, 2, 3, 4], { dtype, space, shape: [1, 2] }));
      const B = scope.use(View.from([5, 6, 7, 8], { dtype, space, shape: [2, 1] }));
      const C = scope.use(View.from([1, 1], { dtype, space, shape: [1, 1] }));
      gemm(A, B, C, { algorithm, alpha: 2, beta: -1 });
      expect([...(await C.read())]).toEqual(expected.map((x) => 2 * x - 1));
    }
  });
});

describe("gemm", () => {
  it("agrees with the reference for any shape, layout, mode and algorithm", async () => {
    const extent = fc.integer({ min: 0, max: 21 });
    const storage = fc.constantFrom(...STORAGES);
    const cases = fc.record({
      dtype: fc.constantFrom(...DTYPES),
      storages: fc.tuple(storage, storage, storage),
      algorithm: fc.constantFrom(...ALGORITHMS),
      modeA: fc.constantFrom(...MODES),
      modeB: fc.constantFrom(...MODES),
      alpha: fc.constantFrom(1, -2),
      beta: fc.constantFrom(0, 1, -1),
    });
    const agrees = (shape: number[], given: Case) => check(serial(), shape, given);
    const property = fc.asyncProperty(fc.tuple(extent, extent, extent), cases, agrees);
    await fc.assert(property, { seed: 4, numRuns: 24 });
  });

  it("covers results of many blocks", async () => {
    await check(serial(), [1_030, 5, 3], { dtype: "f64" });
    await check(serial(), [5, 263, 256], { dtype: "f64" });
    await check(threads({ count: 3 }), [131, 127, 70], { dtype: "f64" });
  });

  it.for([
    [150, 140, 300],
    [7, 6, 30_001],
  ])("gives the same bits on any number of threads for %i×%i×%i", async ([m, n, k]) => {
    const scope = testScope();
    const results = [serial(), threads({ count: 2 }), threads({ count: 5 })].map((space) => {
      const [A, B, C] = [
        [m, k],
        [k, n],
        [m, n],
      ].map((shape) => {
        const data = Float64Array.from({ length: shape[0] * shape[1] }, (_, i) => Math.sin(i));
        return scope.use(View.from(data, { space, shape }));
      });
      gemm(A, B, C, { alpha: 0.3, beta: 0.7 });
      return C.read();
    });
    const [first, ...others] = await Promise.all(results);
    for (const other of others) expect(other).toEqual(first);
  });

  it("takes the dot path for tall, narrow AᵀB, says so, and frees its workspace", () => {
    const scope = testScope();
    const [tall, C] = [
      [10_000, 8],
      [8, 8],
    ].map((shape) => scope.use(View.zeros(shape)));
    const launched: string[] = [];
    const stop = addProfileListener((event) => {
      if (event.kind === "begin") launched.push(event.activity.label);
    });
    gemm(tall, tall, C, { modeA: "T", algorithm: "packed" });
    gemm(tall, tall, C, { modeA: "T" });
    stop();
    expect(launched).toEqual(["gemm.packed", "gemm.dot", "gemm.dot.join"]);
    expect(gemmAlgorithm(tall, tall, C, { modeA: "T" })).toBe("dot");
    expect(gemmAlgorithm(tall, C, scope.use(tall.mirror()))).toBe("packed");
    const [x, y] = [C, tall].map((view) => scope.use(View.zeros([view.shape[0], 1])));
    expect(gemmAlgorithm(tall, x, y)).toBe("gemv");
    const before = heapUsage();
    gemm(tall, tall, C, { modeA: "T" });
    expect(heapUsage()).toEqual(before);
  });

  it("compiles once for subviews of any size", () => {
    const [A, C] = [0, 1].map(() =>
      testScope()
        .use(View.zeros([300, 300]))
        .unmanaged(),
    );
    const run = (m: number, n: number, k: number) =>
      gemm(A.subview([0, m], [0, k]), A.subview([0, k], [0, n]), C.subview([0, m], [0, n]));
    run(8, 8, 8);
    const compile = vi.spyOn(WebAssembly, "Module");
    for (const size of [2, 7, 64, 298]) run(size, 300 - size, size);
    expect(compile).not.toHaveBeenCalled();
    compile.mockRestore();
  });

  it("takes one read-only view as both factors", async () => {
    const M = integers(9, 9, "f64", 1);
    const [A, C] = [0, 1].map(() => place(M, "f64").unmanaged());
    gemm(A.readOnly(), A.readOnly(), C, { beta: 1 });
    await expectMatrix(C, product(M, M, 1, 1, M));
  });

  it("multiplies a user's scalars", async () => {
    const dtype = defineScalar<{ x: number }>({
      name: "modulo7",
      fields: ["x"],
      operators: {
        from: (x) => ({ x }),
        add: (a, b) => ({ x: (a.x + b.x) % 7 }),
        multiply: (a, b) => ({ x: (a.x * b.x) % 7 }),
      },
    })("f64");
    const scope = testScope();
    const A = scope.use(View.from([1, 2, 3, 4], { dtype, shape: [2, 2] }));
    const C = scope.use(A.mirror());
    for (const algorithm of ALGORITHMS) {
      gemm(A, A, C, { algorithm });
      expect([...(await C.read())]).toEqual([0, 3, 1, 1]);
    }
  });

  it("refuses operands that do not fit, and changes nothing", async () => {
    const values = integers(2, 2, "f64", 1);
    const [A, C] = [place(integers(2, 3, "f64", 2), "f64"), place(values, "f64")];
    const D = place(values, "f64");
    expect(() => gemm(A, A, C)).toThrow(
      "gemm: A is 2×3 and B is 2×3, but their inner extents must be equal.",
    );
    expect(() => gemm(A, A, C, { modeA: "T" })).toThrow(
      "gemm: C must have shape [3, 3], as Aᵀ is 3×2 and B is 2×3, but has shape [2, 2].",
    );
    expect(() => gemm(D, C, C)).toThrow("C overlaps B");
    expect(() => gemm(D, place(values, "f32"), C)).toThrow("B holds f32, but A holds f64");
    expect(() => gemm(D, D, C.unmanaged().readOnly())).toThrow("C is read-only");
    expect(() => gemm(D, D, C, { beta: complex(0, 1) })).toThrow(ArgumentError);
    expect(() => gemm(D, D, C, { algorithm: "fast" as "dot" })).toThrow("algorithm");
    await expectMatrix(C, values);
  });
});
