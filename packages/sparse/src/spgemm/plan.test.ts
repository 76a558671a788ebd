import { addProfileListener, complex, heapUsage, Scope, serial, threads, View } from "@sitos/core";
import { afterEach, describe, expect, it } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import {
  CrsMatrix,
  galerkin,
  planGalerkin,
  planSpgemm,
  spgemm,
  spgemmJacobi,
  toBsr,
} from "../index.ts";
import { productOf } from "./product.ts";
import { allocatePattern } from "./result.ts";
import { matrixOf, run, withColumns } from "./testing.ts";

let scope = new Scope();
afterEach(() => {
  scope.dispose();
  scope = new Scope();
});

const FLAT = { partitioning: "flat-parallel", compression: false, sorted: false };
const onHost = (A, dtype?) => scope.use(matrixOf(A, serial(), dtype));

it("compresses for a hash accumulator only if that saves more than 15%", async () => {
  const A = onHost(withColumns(1, [[0], [0], [0]]));
  const compresses = async (paired) => {
    const B = onHost(withColumns(999, [[...run(paired + 1), ...run(19 - paired, 32, 32)]]));
    return scope.use(await planSpgemm(A, B, { algorithm: "linked-list" })).report.compression;
  };
  expect([await compresses(3), await compresses(4)]).toEqual([false, true]);
});

it("hashes where many threads' dense accumulators would crowd the heap", async () => {
  const [a, b] = [
    withColumns(
      1,
      run(500).map(() => [0]),
    ),
    withColumns(2 ** 20, [run(600, 0, 99)]),
  ];
  const algorithms = [];
  for (const count of [2, 33]) {
    const [A, B] = [a, b].map((X) => scope.use(matrixOf(X, threads({ count }))));
    algorithms.push(scope.use(await planSpgemm(A, B, { sorted: false })).algorithm);
  }
  expect(algorithms).toEqual(["dense", "linear-probing"]);
});

it("counts more than 2³¹ multiplications without wrapping", async () => {
  const n = 48_000;
  const A = onHost(
    withColumns(
      1,
      run(n).map(() => [0, 0]),
    ),
  );
  const plan = scope.use(await planSpgemm(A, onHost(withColumns(1, [run(n).fill(0)]))));
  expect(plan.report).toMatchObject({ multiplications: 2 * n * n, entries: n, compression: true });
});

it.for([
  [50_000, /has 2500000000 entries, which need 27.94 GiB, beyond the limit of 2147483647/],
  [20_000, /has 400000000 entries, which need 4.47 GiB, but the heap has .* left/],
])("refuses the square of a column of %i with its size", async ([n, message]) => {
  const A = onHost(
    withColumns(
      1,
      run(n).map(() => [0]),
    ),
  );
  const B = scope.use(await A.transpose());
  const before = heapUsage().usedBytes;
  await expect(spgemm(A, B)).rejects.toMatchObject({ code: "memory" });
  await expect(planSpgemm(A, B)).rejects.toThrow(message);
  expect(heapUsage().usedBytes).toBe(before);
  expect(scope.use(await spgemm(B, A)).nnz).toBe(1);
});

it("keeps its workspace in proportion to the factors, not the multiplications", async () => {
  const A = onHost(
    withColumns(
      400,
      run(400).map(() => run(400)),
    ),
  );
  let [held, peak] = [0, 0];
  const stop = addProfileListener(({ kind, bytes }) => {
    if (kind === "allocate" || kind === "free") held += kind === "free" ? -bytes : bytes;
    peak = Math.max(peak, held);
  });
  const plan = scope.use(await planSpgemm(A, A).finally(stop));
  expect(plan.report.multiplications).toBe(400 ** 3);
  expect(peak).toBeLessThan(16 * A.nnz);
});

it("does not reserve room for all rows by the measure of a few heavy first ones", async () => {
  const meets = run(1180).map((i) => [i < 80 ? 0 : 1]);
  const [a, b] = [withColumns(2, meets), withColumns(30_000, [run(30_000), [0]])];
  const [A, B] = [a, b].map((X) => scope.use(matrixOf(X, serial())));
  let largest = 0;
  const stop = addProfileListener(({ kind, bytes }) => {
    if (kind === "allocate") largest = Math.max(largest, bytes);
  });
  const C = scope.use(await spgemm(A, B, { compression: false }).finally(stop));
  expect(C.nnz).toBe(80 * 30_000 + 1100);
  expect(largest).toBeLessThan(3 * 8 * C.nnz);
});

describe("a call is refused", () => {
  const square = () => onHost(withColumns(2, [[0, 1], [1]]));
  const wide = () => onHost(withColumns(3, [[0], [2]]));

  it("for factors or options that do not fit", async () => {
    const [A, W] = [square(), wide()];
    const blocks = scope.use(await toBsr(A, { blockSize: 2 }));
    const integers = scope.use(A.withValues(scope.use(View.zeros([3], { dtype: "i32" }))));
    const refusals = [
      [() => spgemm(W, A), "spgemm: A has 3 columns, but B has 2 rows (A is 2×3, and B is 2×2)."],
      [() => spgemm(A, W, { modeB: "T" }), "but Bᵀ has 3 rows"],
      [() => spgemm(A, A.graph), "B must be a CrsMatrix or a BsrMatrix"],
      [() => spgemm(A, blocks), "A is a CrsMatrix, but B is a BsrMatrix of 2×2 blocks"],
      [() => spgemm(A, onHost(withColumns(1, [[], []]), "f32")), "B holds f32, but A holds f64"],
      [() => spgemm(integers, integers), "must hold floating-point elements"],
      [() => spgemm(A, A, A), "options must be an object of options"],
      [() => spgemm(A, A, { algorithm: "hash" }), "algorithm must be one of"],
      [() => spgemm(A, A, { sorted: 1 }), "sorted must be true or false"],
      [() => spgemm(A, A, { mask: W }), "mask is 2×3, but the product is 2×2"],
      [() => spgemm(A, A, { mask: [] }), "mask must be a CrsGraph or a matrix"],
      [() => spgemm(A, A, { mask: A, compression: true }), "has no compression"],
      [() => spgemm(A, A, { ...FLAT, algorithm: "dense" }), 'has no "flat-parallel"'],
      [() => spgemmJacobi(W, W, { modeB: "T" }), "A must be square, but is 2×3"],
      [() => spgemmJacobi(A, A, { omega: complex(0, 1) }), "omega"],
      [() => spgemmJacobi(blocks, blocks), "needs CRS matrices"],
      [() => galerkin(W, A, W), "galerkin: R has 3 columns, but A has 2 rows"],
      [() => planGalerkin(A, W, A), "planGalerkin: A has 3 columns, but P has 2 rows"],
    ];
    for (const [call, message] of refusals) await expect(call()).rejects.toThrow(message);
  });

  it("by a plan, for anything but what it was made for", async () => {
    const [A, other] = [square(), square()];
    const plan = await planSpgemm(A, A);
    const C = scope.use(plan.createResult());
    const single = scope.use(A.withValues(scope.use(View.zeros([3], { dtype: "f32" }))));
    expect(() => plan.multiply(A, other, C)).toThrow("B does not have the plan's graph");
    expect(() => plan.multiply(A, A, other)).toThrow("Make it with createResult()");
    expect(() => plan.multiply(single, A, C)).toThrow("holds f32, but the plan is for");
    expect(() => plan.multiply(A, A, scope.use(C.withValues(A.values)))).toThrow("C overlaps A");
    plan.dispose();
    expect(() => plan.multiply(A, A, C)).toThrow("the plan has been disposed");
    expect(C).toBeInstanceOf(CrsMatrix);
  });

  const { space, available } = spaces[2];
  it.skipIf(!available)("on a GPU, for a product beyond its largest buffer", async () => {
    // Counting such a product would take a software adapter minutes, so this starts from its size.
    const A = scope.use(await square().to(space));
    const { maxBufferSize, maxStorageBufferBindingSize } = space.device.limits;
    const entries = Math.ceil(Math.min(maxBufferSize, maxStorageBufferBindingSize) / 8) + 1;
    expect(() => allocatePattern(productOf("spgemm", A, A, {}), entries)).toThrow(
      new RegExp(`the product has ${entries} entries, which need`),
    );
  });

  it.skipIf(!available)("on a GPU, for the dense accumulator or mixed memories", async () => {
    const A = scope.use(await square().to(space));
    await expect(spgemm(A, A, { algorithm: "dense" })).rejects.toThrow("is for CPUs");
    await expect(spgemm(A, square())).rejects.toThrow("in another memory");
    await expect(spgemm(A, A, { mask: square() })).rejects.toThrow("mask is on serial");
  });
});
