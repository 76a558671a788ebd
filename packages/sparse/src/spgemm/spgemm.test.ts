import { checkAllKernels, complex, heapUsage, Scope, serial, threads, View } from "@sitos/core";
import { deviceCounts } from "@sitos/core/internal";
import fc from "fast-check";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import {
  CrsMatrix,
  galerkin,
  planGalerkin,
  planSpgemm,
  spgemm,
  spgemmJacobi,
  toBsr,
  toCrs,
} from "../index.ts";
import { meetsScatteredRows } from "./sample.ts";
import {
  dominant,
  eventsIn,
  expectMatrix,
  masked,
  matrixOf,
  operator,
  plainOf,
  run,
  scattered,
  smoother,
  times,
  withColumns,
} from "./testing.ts";

let scope = new Scope();
afterAll(() => checkAllKernels(false));
afterEach(() => {
  scope.dispose();
  scope = new Scope();
});

const HASHED = ["linked-list", "linear-probing"];
const FLAT = { partitioning: "flat-parallel", compression: false, sorted: false };

/** Every variant on CPUs. Each costs a GPU a shader, so there every choice is tried once. */
const HOST_VARIANTS = [true, false].flatMap((compression) => [
  ...["dense", ...HASHED].map((algorithm) => ({ algorithm, compression })),
  { algorithm: "dense", compression, sorted: false },
  { algorithm: HASHED[Number(compression)], compression, partitioning: "flat-parallel" },
]);
const DEVICE_VARIANTS = [
  { ...FLAT, algorithm: "linear-probing" },
  { ...FLAT, algorithm: "linked-list", compression: true, sorted: true },
];

const drawnProducts = fc
  .tuple(fc.nat(12), fc.nat(12), fc.constantFrom(0, 1, 31, 33, 200, 5000), fc.nat(9), fc.nat(999))
  .map(([m, n, k, length, seed]) => [
    scattered(m, n, (i) => (i * seed) % (length + 1), { seed: seed + 1 }),
    scattered(n, k, (i) => (i * 7 + seed) % (4 * length + 1), { seed: seed + 2 }),
  ]);

it("has a reference that is right on matrices small enough to see", () => {
  // [1 i]   [2  3]   [2 + i²  3]
  // [0 0] · [i  ·] = [  ·     ·]
  const row = (...entries) => entries;
  const A = { cols: 2, rows: [row([1, 0, 1], [0, 1, 0]), row()] };
  const B = { cols: 2, rows: [row([1, 3, 0], [0, 2, 0]), row([0, 0, 1])] };
  expect(times(A, B).rows).toEqual([row([0, 1, 0], [1, 3, 0]), row()]);
  expect(operator(B, "H").rows).toEqual([row([0, 2, -0], [1, 0, -1]), row([0, 3, -0])]);
});

describe.for(spaces)("spgemm on $name", ({ name, space, available }) => {
  const test = it.skipIf(!available);
  const onDevice = name === "webgpu";
  // A software adapter takes twice as long to compile a checked shader.
  beforeAll(() => checkAllKernels(!onDevice));
  const real = onDevice ? "f32" : "f64";
  const variants = onDevice ? DEVICE_VARIANTS : HOST_VARIANTS;
  const usual = onDevice ? FLAT : { sorted: false };
  const load = (A, dtype = real) => scope.use(matrixOf(A, space, dtype));

  /** Checks the one-call form and a plan against the reference, and returns the plan. */
  async function check(a, b, options, dtype = real) {
    const [A, B] = [load(a, dtype), load(b, dtype)];
    const full = times(operator(a, options.modeA), operator(b, options.modeB));
    const expected = options.mask ? masked(full, options.mask) : full;
    const given = { ...options, mask: options.mask && load(options.mask).graph };
    await expectMatrix(scope.use(await spgemm(A, B, given)), expected, options.sorted);
    const plan = scope.use(await planSpgemm(A, B, given));
    const C = scope.use(plan.createResult());
    C.values.fill(Number.NaN);
    const before = onDevice && deviceCounts(space).dispatches;
    plan.multiply(A, B, C);
    await expectMatrix(C, expected, options.sorted);
    if (onDevice && C.nnz > 0) expect(deviceCounts(space).dispatches).toBeGreaterThan(before);
    return plan;
  }

  test.for(variants)("multiplies unsorted rows with duplicates under %o", async (options) => {
    const property = fc.asyncProperty(drawnProducts, async ([a, b]) => {
      const { algorithm, report } = await check(a, b, options);
      expect([algorithm, report.symbolicAlgorithm]).toEqual([options.algorithm, options.algorithm]);
      expect(report.compression).toBe(options.compression);
      expect(report.partitioning).toBe(options.partitioning ?? "thread-sequential");
    });
    await fc.assert(property, { seed: 6, numRuns: onDevice ? 6 : 15 });
  });

  test("gives ordinary results without rows, columns, inner dimension or entries", async () => {
    for (const shape of ["0 3 4", "3 0 4", "3 4 0", "0 0 0"]) {
      const [m, n, k] = shape.split(" ").map(Number);
      await check(
        scattered(m, n, () => 2),
        scattered(n, k, () => 2),
        usual,
      );
    }
    const plan = await check(withColumns(2, [[0], [], []]), withColumns(2, [[], [1]]), usual);
    expect(plan.report).toMatchObject({ entries: 0, longestRow: 0, multiplications: 0 });
  });

  test("takes a B with one entry in each row, or only on average", async () => {
    const a = scattered(9, 4, (i) => i % 4);
    await check(a, withColumns(2, [[1], [0], [1], [1]]), usual);
    await check(a, withColumns(2, [[1], [], [0, 1], [1]]), usual);
  });

  test("keeps entries that cancel", async () => {
    const a = withColumns(2, [[0, 1]]);
    const b = { cols: 1, rows: [[[0, 2, 0]], [[0, -1, 0]]] };
    expect(times(a, b).rows).toEqual([[[0, 0, 0]]]);
    await check(a, b, usual);
  });

  test.for(variants)("takes rows that repeat the pattern before under %o", async (options) => {
    const nodes = run(30).map((i) => run(6, 3 * Math.floor(i / 3)).map((j) => j % 30));
    nodes[4] = [...nodes[4].slice(0, 5), 20];
    await check(
      withColumns(30, nodes),
      scattered(30, 100, () => 9),
      options,
    );
    const twins = run(30).map((j) => run(5, 9 * Math.floor(Math.sqrt(2 * j)), 7));
    await check(
      withColumns(30, [...nodes, run(30), [8, 9, 9, 11]]),
      withColumns(99, twins),
      options,
    );
  });

  const spilling = {
    serial: [{ ...FLAT, algorithm: "linked-list" }],
    threads: DEVICE_VARIANTS.map((options) => ({ ...options, partitioning: "auto" })),
    webgpu: DEVICE_VARIANTS,
  };
  test.for(spilling[name])("spills long rows under %o", async (options) => {
    // Every 32nd column makes compression useless, so that the symbolic phase spills as well.
    const length = onDevice ? 700 : 9_000;
    const b = withColumns(64 * length, [run(length, 0, 64), run(length, 32, 64), [64, 5]]);
    const a = withColumns(3, [[2], [0, 1, 2], [], [1], [1, 0], [2, 0]]);
    expect((await check(a, b, options)).report.spills).toBe(true);
  });

  test("takes a row that is long only until it is compressed", async () => {
    const b = withColumns(2_000_000, [run(onDevice ? 1_500 : 17_000, 7), [3]]);
    await check(withColumns(2, [[1], [0, 1]]), b, DEVICE_VARIANTS[1]);
  });

  test("gives each thread a row of its own", async () => {
    const a = scattered(70, 40, (i) => (i === 33 ? 30 : i % 5));
    const options = { compression: false, partitioning: "thread-sequential", sorted: false };
    const { report } = await check(
      a,
      scattered(40, 3000, (i) => i % 9),
      options,
    );
    expect(report).toMatchObject({ lanes: onDevice ? 4 : 1, spills: onDevice });
  });

  test.for(onDevice ? ["c128"] : ["f32", "c64", "c128"])("multiplies %s", async (dtype) => {
    const isComplex = dtype.startsWith("c");
    const draw = (seed) => scattered(20, 20, (i) => i % 6, { seed, complex: isComplex });
    await check(draw(1), draw(2), usual, dtype);
  });

  test("reads either factor transposed, conjugated or both", async () => {
    const a = scattered(7, 11, (i) => i % 4, { complex: true });
    const b = scattered(11, 5, () => 3, { complex: true });
    for (const [modeA, modeB] of ["NT", "TN", "HC", "CH", "TT"]) {
      const stored = (X, mode) => operator(X, mode === "T" || mode === "H" ? "T" : "N");
      await check(stored(a, modeA), stored(b, modeB), { ...usual, modeA, modeB }, "c64");
    }
  });

  const maskable = variants.filter(({ compression }) => !compression);
  test.for(maskable)("keeps what an unsorted mask with duplicates has, %o", async (options) => {
    const [a, b] = [scattered(15, 12, (i) => i % 5), scattered(12, 20, (i) => i % 7)];
    await check(a, b, { ...options, mask: scattered(15, 20, (i) => (3 * i) % 17, { seed: 5 }) });
    await check(a, b, {
      ...options,
      mask: withColumns(
        20,
        run(15).map((i) => run(i)),
      ),
    });
    await check(a, b, { ...options, mask: scattered(15, 20, () => 0) });
  });

  const blockVariants = onDevice ? [FLAT] : [{}, { algorithm: "linear-probing" }, FLAT];
  test.for(blockVariants)("multiplies BSR matrices under %o", async (options) => {
    const blocksOf = async (X) => scope.use(await toBsr(load(X), { blockSize: 3 }));
    const scalarsOf = async (X) => plainOf(scope.use(await toCrs(X)));
    const A = await blocksOf(scattered(12, 18, (i) => i % 3));
    const B = await blocksOf(scattered(15, 18, (i) => i % 2, { seed: 4 }));
    const mask = await blocksOf(scattered(12, 15, () => 1, { seed: 9 }));
    const full = times(await scalarsOf(A), operator(await scalarsOf(B), "T"));
    const C = scope.use(await spgemm(A, B, { ...options, modeB: "T" }));
    expect(C.blockSize).toBe(3);
    await expectMatrix(scope.use(await toCrs(C)), full);

    const plan = scope.use(await planSpgemm(A, B, { ...options, modeB: "T", mask }));
    const part = scope.use(plan.createResult());
    part.values.fill(Number.NaN);
    plan.multiply(A, B, part);
    await expectMatrix(scope.use(await toCrs(part)), masked(full, await scalarsOf(mask)));
  });

  test("follows new values through a plan, and lets its result outlive it", async () => {
    const a = scattered(9, 9, () => 3);
    const A = load(a);
    const plan = await planSpgemm(A, A, { ...usual, modeB: "T" });
    const C = scope.use(plan.createResult());
    plan.multiply(A, A, C);
    A.values.fill(2);
    const values = scope.use(View.full([A.nnz], -1, { space, dtype: real }));
    const filled = (x) => ({ cols: 9, rows: a.rows.map((row) => row.map(([j]) => [j, x, 0])) });
    plan.multiply(A, A, C);
    await expectMatrix(C, times(filled(2), operator(filled(2), "T")), false);
    plan.multiply(A, scope.use(A.withValues(values)), C);
    plan.dispose();
    await expectMatrix(C, times(filled(2), operator(filled(-1), "T")), false);
  });

  const smoothings = [FLAT, {}, { compression: true }, { algorithm: "linked-list" }];
  test.for(smoothings.slice(0, onDevice ? 1 : 4))(
    "Jacobi is (I − ωD⁻¹A)·B, %o",
    async (options) => {
      const [a, b] = [dominant(30), scattered(30, 12, (i) => i % 4)];
      const [A, B] = [load(a), load(b)];
      const C = scope.use(await spgemmJacobi(A, B, { ...options, omega: 0.75 }));
      await expectMatrix(C, times(smoother(a, [0.75, 0]), b), options.sorted);

      const plan = scope.use(await planSpgemm(A, B, options));
      const planned = scope.use(plan.createResult());
      await plan.jacobi(A, B, planned, { omega: 0.5 });
      expect(await eventsIn(() => plan.jacobi(A, B, planned))).toEqual(["spgemm.values"]);
      await expectMatrix(planned, times(smoother(a, [1, 0]), b), options.sorted);
    },
  );

  test("Jacobi takes a complex ω, a mode and a mask", async () => {
    const [a, b] = [dominant(9, { complex: true }), scattered(9, 7, () => 2, { complex: true })];
    const mask = scattered(9, 7, () => 4, { seed: 3 });
    const options = { ...usual, omega: complex(0.5, -1), modeA: "H", mask: load(mask) };
    const C = scope.use(await spgemmJacobi(load(a, "c64"), load(b, "c64"), options));
    const expected = masked(times(smoother(operator(a, "H"), [0.5, -1]), b), mask);
    await expectMatrix(C, expected, usual.sorted);
  });

  test("Jacobi names the first row whose diagonal is missing, zero or not finite", async () => {
    const [a, B] = [dominant(40), load(scattered(40, 5, () => 1))];
    a.rows[31] = [[3, 1, 0]];
    await expect(spgemmJacobi(load(a), B, usual)).rejects.toThrow(/is missing in row 31,/);
    a.rows[17].push([17, -4, 0]);
    const A = load(a);
    const plan = scope.use(await planSpgemm(A, B, usual));
    await expect(plan.jacobi(A, B, scope.use(plan.createResult()))).rejects.toMatchObject({
      code: "numerical",
      index: 17,
      message: expect.stringMatching(/is zero or not finite in row 17,/),
    });
    for (const value of [Number.NaN, -Infinity]) {
      a.rows[9] = [[9, value, 0]];
      const faulty = load(a);
      const fault = { code: "numerical", index: 9 };
      await expect(spgemmJacobi(faulty, B, usual)).rejects.toMatchObject(fault);
      const plan = scope.use(await planSpgemm(faulty, B, usual));
      await expect(plan.jacobi(faulty, B, scope.use(plan.createResult()))).rejects.toMatchObject(
        fault,
      );
    }
  });

  test("Galerkin is R·A·P, with R given or as Pᴴ", async () => {
    const draw = (m, n, seed) => scattered(m, n, (i) => 1 + (i % 3), { seed, complex: true });
    const [r, a, p] = [draw(4, 14, 1), draw(14, 14, 2), draw(14, 6, 3)];
    const [R, A, P] = [r, a, p].map((X) => load(X, "c64"));
    const C = scope.use(await galerkin(R, A, P, usual));
    await expectMatrix(C, times(r, times(a, p)), usual.sorted);

    const plan = scope.use(await planGalerkin(P, A, P, { ...usual, modeR: "H" }));
    const coarse = scope.use(plan.createResult());
    plan.multiply(P, A, P, coarse);
    P.values.fill(complex(1, 2));
    expect(await eventsIn(() => plan.multiply(P, A, P, coarse))).not.toContain("allocate");
    const q = { cols: 6, rows: p.rows.map((row) => row.map(([j]) => [j, 1, 2])) };
    await expectMatrix(coarse, times(operator(q, "H"), times(a, q)), usual.sorted);
    expect(plan.report.RAP.entries).toBe(coarse.nnz);
    expect(() => plan.multiply(R, A, P, coarse)).toThrow(/R does not have the plan's graph/);
  });

  test("Galerkin refuses its result's options before it multiplies", async () => {
    const [A, P] = [load(dominant(14)), load(scattered(14, 6, () => 2))];
    const mask = load(dominant(6));
    for (const [options, message] of [
      [{ mask: A }, "mask is 14×14, but the product is 6×6"],
      [{ mask: "all" }, "mask must be a CrsGraph or a matrix"],
      [{ mask, compression: true }, "a masked product has no compression"],
      [{ sorted: 1 }, "sorted must be true or false"],
    ]) {
      for (const call of [galerkin, planGalerkin]) {
        const refusal = () =>
          expect(call(P, A, P, { modeR: "T", ...options })).rejects.toThrow(message);
        expect(await eventsIn(refusal)).toEqual([]);
      }
    }
  });

  test("auto follows the structure, on both sides of each threshold", async () => {
    const planOf = async (a, b) => scope.use(await planSpgemm(load(a), load(b), { sorted: false }));
    const square = (n) =>
      withColumns(
        n,
        run(n).map(() => run(n)),
      );
    if (onDevice) {
      const [a, b] = [
        withColumns(64, [run(64)]),
        withColumns(
          999,
          run(64).map(() => run(4, 0, 32)),
        ),
      ];
      const heavy = await planOf(a, b);
      expect([heavy.algorithm, heavy.report.partitioning]).toEqual([
        "linear-probing",
        "flat-parallel",
      ]);
      const light = await planOf(withColumns(64, [run(63)]), b);
      expect([light.algorithm, light.report.lanes]).toEqual(["linked-list", 4]);
      return;
    }
    const clustered = await planOf(square(40), square(40));
    expect(clustered.algorithm).toBe("dense");
    expect(clustered.report).toMatchObject({ compression: true, multiplications: 64_000 });
    const wide = await planOf(
      square(40),
      scattered(40, 10_000_000, () => 5),
    );
    expect([wide.algorithm === "dense", wide.report.compression]).toEqual([false, false]);
  });
});

describe("spgemm on CPUs", () => {
  beforeAll(() => checkAllKernels(true));

  it("gives the same bits at any thread count, planned or not, in every accumulator", async () => {
    const a = scattered(2000, 2000, (i) => (i === 7 ? 1500 : i % 9));
    for (const row of a.rows) for (const entry of row) entry[1] = Math.sin(entry[0] + row.length);
    const bits = async (C) => {
      const { rowOffsets, columns, values } = await scope.use(C).read();
      return [rowOffsets, columns, values].map((x) => Buffer.from(x.buffer).toString("hex")).join();
    };
    const results = new Set();
    for (const space of [serial(), threads({ count: 2 }), threads({ count: 9 })]) {
      const A = scope.use(matrixOf(a, space));
      for (const algorithm of ["dense", ...HASHED]) {
        const options = { algorithm, sorted: false, compression: false };
        const plan = scope.use(await planSpgemm(A, A, options));
        const C = plan.createResult();
        plan.multiply(A, A, C);
        results.add(await bits(C)).add(await bits(await spgemm(A, A, options)));
      }
    }
    expect(results.size).toBe(1);
  });

  /** The few entries that meet B's long row hide from the sample by which C's size is guessed. */
  const underrated = [
    withColumns(
      900,
      run(900).map((i) => (i % 450 > 447 ? [0] : run(24, 1 + ((i >> 1) % 875)))),
    ),
    withColumns(30_000, [run(30_000), ...run(899).map((j) => [j])]),
  ];

  it("finishes the rows that its draft has no room for", async () => {
    const [A, B] = underrated.map((X) => scope.use(matrixOf(X, threads({ count: 3 }))));
    const expected = times(...underrated);
    for (const options of [{}, { sorted: false }]) {
      const C = spgemm(A, B, options);
      expect(await eventsIn(() => C)).toContain("spgemm.fill");
      await expectMatrix(scope.use(await C), expected, options.sorted);
    }
  });

  it("enlarges a lone thread's room for C, and keeps no more than C needs", async () => {
    const [A, B] = underrated.map((X) => scope.use(matrixOf(X, serial())));
    const expected = times(...underrated);
    for (const options of [{}, { sorted: false }]) {
      const before = heapUsage().usedBytes;
      let C = A;
      const events = await eventsIn(async () => {
        C = scope.use(await spgemm(A, B, options));
      });
      expect(events.filter((event) => event === "spgemm.onePass").length).toBeGreaterThan(1);
      expect(heapUsage().usedBytes - before).toBeLessThanOrEqual(12 * C.nnz + 4 * (C.rows + 1));
      await expectMatrix(C, expected, options.sorted);
    }
  });

  it("writes a product that is larger than any draft", async () => {
    const A = scope.use(
      matrixOf(
        withColumns(
          1,
          run(1500).map(() => [0]),
        ),
        threads({ count: 3 }),
      ),
    );
    for (const options of [{ compression: true }, { compression: false, algorithm: HASHED[0] }]) {
      const C = scope.use(await spgemm(A, A, { ...options, modeB: "T" }));
      const { rowOffsets, columns, values } = await C.read();
      const factor = (i) => 1 + (i % 3);
      const isRight = (x, k) => x === factor(Math.floor(k / 1500)) * factor(k % 1500);
      expect([...rowOffsets]).toEqual(run(1501, 0, 1500));
      expect(columns.every((j, k) => j === k % 1500) && values.every(isRight)).toBe(true);
    }
  });

  it("multiplies a matrix with more columns than any array could have", async () => {
    const cols = 2 ** 31 - 1;
    const [a, b] = [
      withColumns(2, [[0, 1]]),
      withColumns(cols, [
        [cols - 1, 0],
        [cols - 1, 9],
      ]),
    ];
    const [A, B] = [a, b].map((X) => scope.use(matrixOf(X, serial())));
    for (const compression of [true, false]) {
      await expectMatrix(scope.use(await spgemm(A, B, { compression })), times(a, b));
    }
  });

  it("takes values that are a strided subview", async () => {
    const a = scattered(8, 8, () => 3);
    const A = scope.use(matrixOf(a, serial()));
    const numbers = a.rows.flat().flatMap(([, value]) => [Number.NaN, value]);
    const values = scope.use(scope.use(View.from(numbers)).subview([1, numbers.length, 2]));
    const B = scope.use(A.withValues(values));
    await expectMatrix(scope.use(await spgemm(B, B)), times(a, a));
  });

  it("prefetches within bounds from a large B whose last row is empty", async () => {
    const b = withColumns(400, [...run(900).map((j) => run(300, j % 100)), []]);
    const a = withColumns(
      901,
      run(40).map((i) => [900, (i * 337) % 900, 0]),
    );
    const [A, B, stream] = [
      a,
      b,
      withColumns(
        901,
        run(40).map((i) => [i]),
      ),
    ].map((plain) => scope.use(matrixOf(plain, serial())));
    expect([A, stream].map(({ graph }) => meetsScatteredRows(graph, B.graph))).toEqual([
      true,
      false,
    ]);
    for (const compression of [true, false]) {
      await expectMatrix(scope.use(await spgemm(A, B, { compression })), times(a, b));
    }
  });

  it("frees all that it allocates", async () => {
    const before = heapUsage().usedBytes;
    const A = CrsMatrix.fromTriplets({
      rows: 2,
      cols: 2,
      rowIndices: [0, 1],
      columnIndices: [1, 0],
      values: [1, 2],
    });
    for (const options of [{ modeA: "T" }, { compression: true }, { mask: A }, FLAT]) {
      (await spgemm(A, A, options)).dispose();
      const plan = await planSpgemm(A, A, options);
      plan.createResult().dispose();
      plan.dispose();
    }
    A.dispose();
    expect(heapUsage().usedBytes).toBe(before);
  });
});
