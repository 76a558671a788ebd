import {
  Autotuner,
  addProfileListener,
  checkAllKernels,
  heapUsage,
  serial,
  threads,
  View,
} from "@sitos/core";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import {
  expectProduct,
  inBlocks,
  matrixOf,
  ragged,
  stencilShape,
  tabulate,
} from "../../../../test/spmv-reference.ts";
import { planSpmv, spmv, toBsr } from "../index.ts";

const withValues = (shape, valueAt, options, cols = shape.length) =>
  matrixOf(
    shape.map((row, i) => row.map((j) => [j, valueAt(i, j)])),
    cols,
    (values) => values,
    options,
  );

function eventsDuring(work) {
  const events = [];
  const stop = addProfileListener(({ kind, activity }) => {
    if (kind !== "end") events.push(activity?.label ?? kind);
  });
  work();
  stop();
  return events;
}

describe.for(spaces)("planSpmv on $name", ({ name, space, available }) => {
  const test = it.skipIf(!available);
  beforeAll(() => checkAllKernels(true));
  afterAll(() => checkAllKernels(false));
  const f32 = { dtype: "f32", space };

  const holds = (problem, expected = problem.algorithm) =>
    expectProduct({ space, ...problem }, async (A, x, y, { alpha, beta, ...options }) => {
      const plan = await planSpmv(A, options);
      expect(plan.algorithm).toBe(expected);
      plan.multiply(A, x, y, { alpha, beta });
      plan.dispose();
    });

  const KINDS = {
    stencil: { shape: stencilShape([40, 16], 5), cols: 640 },
    blocks: { shape: inBlocks(ragged(20, 20, 1), 3), cols: 60 },
    sliced: { shape: ragged(300, 70, 1), cols: 70 },
    "merge-path": { shape: [[1], tabulate(20_000, (k) => k % 9), []], cols: 9 },
  };

  test.for(Object.keys(KINDS))("finds by itself where %s suits", (kind) =>
    holds(KINDS[kind], kind),
  );

  test.for([
    ["sliced", "f64", "T"],
    ["sliced", "c128", "C"],
    ["stencil", "c64", "H"],
    ["blocks", "c64", "C"],
  ])("multiplies by %s in %s and mode %s", ([algorithm, dtype, mode]) =>
    holds({ ...KINDS[algorithm], algorithm, dtype, mode, alpha: [2, 0], beta: [-1, 0], step: 2 }),
  );

  test.for([
    ["narrow offsets from a base", 300],
    ["whole indices", 69_000],
  ])("slices a matrix of over 2¹⁶ columns with %s", ([, reach]) => {
    const shape = tabulate(100, (i) => (i % 3 ? [69_900 + i, 69_900 - reach] : []));
    return holds({ shape, cols: 70_000, algorithm: "sliced" });
  });

  test("slices random patterns, empty ones too", () => {
    const row = fc.oneof(
      { weight: 9, arbitrary: fc.array(fc.nat(29), { maxLength: 3 }) },
      fc.array(fc.nat(29), { maxLength: 150, size: "max" }),
    );
    const property = fc.asyncProperty(fc.array(row, { maxLength: 300, size: "max" }), (shape) =>
      holds({ shape, cols: 30, algorithm: "sliced" }),
    );
    return fc.assert(property, { seed: 3, numRuns: 20, examples: [[[]], [[[], []]]] });
  });

  /** Rows whose columns leap about a long x, with empty rows and repeated columns among them. */
  const scattered = (rows, cols) =>
    tabulate(rows, (i) => tabulate(i % 7, (k) => ((i * 7 + (k % 5)) * 40_503) % cols));

  test.for([
    ["f64", "N", { beta: [0, 0] }],
    ["c64", "H", { alpha: [2, 1], beta: [-1, 0], step: 2 }],
  ])("multiplies by tiles in %s and mode %s", ([dtype, mode, coefficients]) => {
    const problem = { shape: scattered(300, 140_000), cols: 140_000, ...coefficients };
    return holds({ ...problem, algorithm: "tiled", dtype, mode });
  });

  test("tiles patterns with no rows, no columns or no entries", async () => {
    for (const shape of [[], [[], []]]) {
      for (const cols of [0, 3]) await holds({ shape, cols, algorithm: "tiled" });
    }
  });

  test("takes tiles by itself only on CPUs, and if columns are scattered", async () => {
    const leaping = { shape: scattered(50_000, 140_000), cols: 140_000 };
    await holds(leaping, name === "webgpu" ? "sliced" : "tiled");
    const banded = tabulate(50_000, (i) => tabulate(i % 7, (k) => 2 * i + k));
    await holds({ shape: banded, cols: 140_000 }, "sliced");
  });

  test("takes multivectors", async () => {
    await holds({ ...KINDS.sliced, width: 8 }, "sliced");
    await holds({ ...KINDS.blocks, width: 2 }, "blocks");
  });

  test("keeps an infinity in x to the rows that meet it", async () => {
    const A = withValues(
      tabulate(70, (i) => (i === 5 ? [0, 1] : [1])),
      () => 1,
      { space },
      2,
    );
    const y = View.zeros([70], { space });
    (await planSpmv(A)).multiply(A, View.from([Infinity, 2], { space }), y);
    expect([...(await y.read())]).toEqual(tabulate(70, (i) => (i === 5 ? Infinity : 2)));
  });

  test.for([
    ["sliced", "N"],
    ["rows", "T"],
  ])("never reads stale values under %s in mode %s", async ([algorithm, mode]) => {
    const A = withValues(
      tabulate(40, (i) => [i]),
      () => 1,
      f32,
    );
    const plan = await planSpmv(A, { algorithm, mode });
    const [x, y] = [1, 0].map((value) => View.full([40], value, f32));
    const product = async (M) => {
      for (let round = 0; round < 3; round++) plan.multiply(M, x, y);
      return (await y.read())[39];
    };
    expect(await product(A)).toBe(1);
    A.values.subview([39, 40]).fill(2);
    expect(await product(A)).toBe(2);
    const B = A.withValues(View.full([40], 3, f32));
    expect([await product(B), await product(A)]).toEqual([3, 2]);
    expect(eventsDuring(() => plan.multiply(A, x, y))).toEqual([
      algorithm === "rows" ? "spmv.row" : name === "webgpu" ? "spmv.slicedLanes" : "spmv.sliced",
    ]);
    A.dispose();
    expect(() => plan.multiply(A, x, y)).toThrow(/has been disposed/);
    expect(await product(B)).toBe(3);
  });

  test("refuses another graph, another mode, a misfit algorithm, and use after disposal", async () => {
    const [A, twin] = [0, 1].map(() => withValues([[0], [0, 1]], () => 1, f32));
    const [x, y] = [0, 1].map(() => View.zeros([2], f32));
    const plan = await planSpmv(A);
    expect(() => plan.multiply(twin, x, y)).toThrow(/does not have the graph that was planned/);
    plan.multiply(A, x, y);
    expect(() => plan.multiply(A, x, y, { mode: "T" })).toThrow(/the plan is for mode "N"/);
    expect(() => plan.multiply(A, x, x)).toThrow(/y overlaps x/);
    expect(() => plan.multiply(A, x, y, null)).toThrow(/options must be/);
    await expect(planSpmv(A, { algorithm: "blocks" })).rejects.toThrow(/Pad it with toBsr/);
    await expect(planSpmv(A, { algorithm: "fast" })).rejects.toThrow(/algorithm must be one of/);
    await expect(planSpmv(A, { tuner: true })).rejects.toThrow(/must be an Autotuner/);
    await expect(
      planSpmv(await toBsr(A, { blockSize: 2 }), { algorithm: "sliced" }),
    ).rejects.toThrow(/algorithm for a BsrMatrix/);
    expect(() => spmv(A, x, y, { algorithm: "sliced" })).toThrow(/algorithm must be one of/);
    plan.dispose();
    expect(() => plan.multiply(A, x, y)).toThrow(/plan has been disposed/);
  });

  test("lets a tuner try each algorithm, keeps the fastest, and starts from a saved choice", async () => {
    const A = withValues(KINDS.stencil.shape, (i, j) => (i + j) % 5, f32);
    const [x, y, expected] = [1, 0, 0].map((value) => View.full([640], value, f32));
    spmv(A, x, expected);
    let now = 0;
    const stop = addProfileListener(({ kind, activity }) => {
      if (kind === "begin") now += activity.label === "spmv.row" ? 1 : 5;
    });
    const tuner = new Autotuner({ clock: () => now, warmUp: 0, samples: 2 });
    const plan = await planSpmv(A, { tuner });
    expect(plan.algorithm).toBe("stencil");
    for (let call = 0; call < 30; call++) {
      y.fill(0);
      await space.fence();
      plan.multiply(A, x, y);
      expect(await y.read()).toEqual(await expected.read());
    }
    stop();
    expect(plan.algorithm).toBe("rows");
    const reloaded = new Autotuner().load(JSON.stringify(tuner));
    expect((await planSpmv(A, { tuner: reloaded })).algorithm).toBe("rows");
  });
});

describe("planSpmv on the host", () => {
  it("takes typed arrays, and gives all its memory back", async () => {
    const { usedBytes } = heapUsage();
    const A = withValues(
      tabulate(9, (i) => [8 - i]),
      (i) => i,
    );
    const plan = await planSpmv(A, { mode: "T" });
    const x = new Float64Array(9).fill(2);
    plan.multiply(A, x, x);
    expect([...x]).toEqual([16, 14, 12, 10, 8, 6, 4, 2, 0]);
    A.dispose();
    plan.dispose();
    expect(heapUsage().usedBytes).toBeLessThanOrEqual(usedBytes);
  });

  it.for(["sliced", "merge-path"])(
    "gives the same bits under %s on any number of threads",
    async (algorithm) => {
      const shape = tabulate(20_000, (i) =>
        tabulate(i === 77 ? 60_000 : i % 20, (k) => (i * 31 + k * 997) % 20_000),
      );
      const product = async (space) => {
        const A = withValues(shape, (i, j) => Math.sin(i + j), { space });
        const [x, y] = [
          View.from(tabulate(20_000, Math.cos), { space }),
          View.zeros([20_000], { space }),
        ];
        const plan = await planSpmv(A, { algorithm });
        for (let round = 0; round < 200; round++) plan.multiply(A, x, y, { beta: 0.5 });
        return Buffer.from((await y.read()).buffer);
      };
      expect((await product(threads({ count: 8 }))).equals(await product(serial()))).toBe(true);
    },
  );
});
