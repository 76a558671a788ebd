import { checkAllKernels, type FloatType, heapUsage, serial, threads, View } from "@sitos/core";
import { deviceCounts, isComplexType, isHost, naturalOrder } from "@sitos/core/internal";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { spaces } from "../../../../../test/spaces.ts";
import { banded, grid, randomFrom, type Shape, scattered } from "../../sptrsv/testing.ts";
import { affordableBlocks } from "./blocks.ts";
import { type IncompleteCholesky, incompleteCholesky } from "./incomplete-cholesky.ts";
import type { IncompleteCholeskyOptions } from "./options.ts";
import { undivided } from "./ranges.ts";
import {
  changed,
  type Entry,
  entriesOf,
  factorOf,
  hermitianEntries,
  matrixOf,
  referenceFactor,
  solveError,
} from "./testing.ts";

/** A few dozen roundings of numbers near 1. */
const toleranceOf = (dtype: FloatType) =>
  64 * 2 ** (dtype === "f32" || dtype === "c64" ? -23 : -52);

async function expectReference(ic: IncompleteCholesky, entries: Entry[], level: number) {
  const expected = referenceFactor(entries, ic.order, level, ic.shift);
  if (typeof expected === "number") throw new Error(`The reference fails in row ${expected}.`);
  const L = await factorOf(ic);
  const patternOf = (list: Entry[]) => list.map(([i, j]) => `${i},${j}`).join(" ");
  expect(patternOf(L)).toBe(patternOf(expected));
  expect(ic.nnz).toBe(expected.length);
  const gaps = L.map(([, , re, im = 0], k) =>
    Math.hypot(re - expected[k][2], im - (expected[k][3] ?? 0)),
  );
  expect(gaps.filter((gap) => !(gap <= toleranceOf(ic.dtype)))).toEqual([]);
}

/** Solves for a vector, or for so many columns, and checks each against the factor. */
async function expectSolves(ic: IncompleteCholesky, columns?: number, mode: "N" | "T" = "N") {
  const { rows, dtype, space, order } = ic;
  const [count, parts] = [columns ?? 1, isComplexType(dtype) ? 2 : 1];
  const shape = columns ? [rows, columns] : [rows];
  using b = View.from(Array.from({ length: rows * count * parts }, randomFrom(3)), {
    ...{ shape, dtype, space },
  });
  using x = View.full(shape, Number.NaN, { dtype, space });
  ic.solve(b, x, { mode });
  const [right, solution] = [await b.read(), await x.read()];
  const sign = mode === "T" ? -1 : 1;
  const L = (await factorOf(ic)).map(([i, j, re, im = 0]): Entry => [i, j, re, sign * im]);
  for (let c = 0; c < count; c++) {
    const column = (all: ArrayLike<number>) =>
      Array.from({ length: rows }, (_, i) => {
        const at = (i * count + c) * parts;
        return [all[at], parts === 2 ? all[at + 1] : 0];
      });
    expect(solveError(L, order, column(right), column(solution))).toBeLessThan(toleranceOf(dtype));
  }
  ic.solve(b, b, { mode });
  expect(await b.read()).toEqual(solution);
}

/** One vertex is joined to all others, which form a path. */
const withHub = (n: number, hub: number): Shape =>
  banded(n, 1).map((row, i) => (i === hub ? [...Array(i).keys()] : i > hub ? [...row, hub] : row));

/** Kershaw's matrix is positive definite, but IC(0) fails in its last row. */
const KERSHAW = [
  [3, -2, 0, 2],
  [-2, 3, -2, 0],
  [0, -2, 3, -2],
  [2, 0, -2, 3],
].flatMap((row, i) => row.flatMap((value, j): Entry[] => (value ? [[i, j, value]] : [])));

describe.for(spaces)("incompleteCholesky on $name", ({ space = serial(), available }) => {
  const test = it.skipIf(!available);
  const onHost = isHost(space);
  /** Shaders for f64 take long to compile, so the device has one test of them. */
  const real = onHost ? "f64" : "f32";
  const dtypes: FloatType[] = onHost ? ["f32", "f64", "c128"] : ["f32", "f64", "c64"];

  test("factors a matrix that can be checked by eye, and drops its fill", async () => {
    const lower: Entry[] = [
      [0, 0, 4],
      [1, 0, 2],
      [1, 1, 10],
      [2, 0, 4],
      [2, 2, 20],
    ];
    const mirrored: Entry[] = [
      [0, 1, 2],
      [0, 2, 4],
    ];
    using A = matrixOf(3, [...lower, ...mirrored], real, space);
    using ic = await incompleteCholesky(A);
    expect((await factorOf(ic)).map(([, , value]) => value)).toEqual([2, 1, 3, 2, 4]);
    using x = View.from([10, 14, 26], { dtype: real, space });
    ic.solve(x, x);
    expect([...(await x.read())]).toEqual([1, 1, 1]);
  });

  test.for(dtypes)("agrees with the textbook by blocks, and solves, in %s", async (dtype) => {
    const entries = hermitianEntries(grid(9), dtype);
    using A = matrixOf(81, entries, dtype, space);
    using ic = await incompleteCholesky(A, { level: 2, blockSize: 12, shift: 0.125 });
    expect(ic.tasks).toBeGreaterThan(40);
    await expectReference(ic, entries, 2);
    await expectSolves(ic);
    if (isComplexType(dtype)) await expectSolves(ic, undefined, "T");
  });

  test("agrees with the textbook for any pattern, level, ordering and blocks", async () => {
    const problems = fc.record({
      n: fc.integer({ min: 1, max: 48 }),
      longest: fc.integer({ min: 0, max: 5 }),
      seed: fc.nat(),
      level: fc.constantFrom(0, 1, 2, 3, 100),
      blockSize: fc.option(fc.integer({ min: onHost ? 1 : 6, max: 20 }), { nil: undefined }),
      ordering: fc.constantFrom("auto", "natural", "minimum-degree"),
    });
    const agrees = fc.asyncProperty(problems, async ({ n, longest, seed, ...options }) => {
      const entries = hermitianEntries(scattered(n, longest, seed), real, seed);
      using A = matrixOf(n, entries, real, space);
      using ic = await incompleteCholesky(A, options);
      await expectReference(ic, entries, options.level);
    });
    await fc.assert(agrees, { seed: 8, numRuns: onHost ? 50 : 6 });
  });

  test("is the exact factorisation at a high level, for several right-hand sides", async () => {
    const entries = hermitianEntries(grid(7), real);
    using A = matrixOf(49, entries, real, space);
    using ic = await incompleteCholesky(A, { level: 49, blockSize: 10 });
    const sums = new Array<number>(49).fill(0);
    for (const [i, , value] of entries) sums[i] += value;
    using x = View.from(sums, { dtype: real, space });
    ic.solve(x, x);
    for (const value of await x.read()) expect(value).toBeCloseTo(1, onHost ? 12 : 4);
    await expectSolves(ic, 3);
  });

  test.for([0, 40, 119])("is right when row %i holds most entries", async (hub) => {
    const entries = hermitianEntries(withHub(120, hub), real);
    using A = matrixOf(120, entries, real, space);
    using ic = await incompleteCholesky(A, { ordering: "natural", blockSize: 100 });
    await expectReference(ic, entries, 0);
  });

  test("sums duplicates, and keeps a given order", async () => {
    const entries = hermitianEntries(grid(5), real);
    const halves = entries.map(([i, j, value]): Entry => [i, j, value / 2]);
    const ordering = Array.from({ length: 25 }, (_, k) => (7 * k) % 25);
    using A = matrixOf(25, [...halves, ...halves.toReversed()], real, space);
    using ic = await incompleteCholesky(A, { ordering, level: 1, blockSize: 8 });
    expect([...ic.order]).toEqual(ordering);
    await expectReference(ic, entries, 1);
    await expectSolves(ic);
  });

  test.for(["lower", "upper"] as const)("reads only the %s triangle if told", async (triangle) => {
    const dtype = dtypes[2];
    const entries = hermitianEntries(grid(6), dtype);
    const side = triangle === "lower" ? 1 : -1;
    const stray: Entry = triangle === "lower" ? [0, 35, Number.NaN] : [35, 0, Number.NaN];
    using A = matrixOf(
      36,
      [...entries.filter(([i, j]) => side * (i - j) >= 0), stray],
      dtype,
      space,
    );
    using ic = await incompleteCholesky(A, { triangle, level: 1, blockSize: 8 });
    await expectReference(ic, entries, 1);
  });

  test("factors a matrix without rows", async () => {
    using A = matrixOf(0, [], real, space);
    using ic = await incompleteCholesky(A);
    using x = View.zeros([0], { dtype: real, space });
    ic.solve(x, x);
    expect([ic.nnz, ic.order.length, await factorOf(ic)]).toEqual([0, 0, []]);
  });

  test("refactors in its own space, and leaves nothing stale or allocated", async () => {
    using A = matrixOf(64, hermitianEntries(grid(8), real), real, space);
    using B = await changed(A, ([i, j, value]) => (i === j ? 2 * value : -value));
    using ic = await incompleteCholesky(A, { level: 1, blockSize: 12 });
    using x = View.full([64], 1, { dtype: real, space });
    ic.solve(x, x);
    const [used, dispatched] = [heapUsage().usedBytes, deviceCounts(space)?.dispatches ?? 0];
    await ic.refactor(B);
    // A wave for each of CHOL, TRSM and HERK, on each of at least three levels of the tree.
    if (!onHost) expect(deviceCounts(space)?.dispatches).toBeGreaterThan(dispatched + 7);
    ic.solve(x, x);
    expect(heapUsage().usedBytes).toBe(used);
    await expectReference(ic, await entriesOf(B), 1);
    await expectSolves(ic);
  });

  test("names the first pivot that fails, and then refuses to solve", async () => {
    using A = matrixOf(81, hermitianEntries(grid(9), real), real, space);
    using B = await changed(A, ([i, j, value]) => (i === j && i % 7 === 3 ? value / 50 : value));
    using ic = await incompleteCholesky(A, { level: 1, blockSize: 12 });
    const index = referenceFactor(await entriesOf(B), ic.order, 1);
    const message = expect.stringMatching(`row ${index} is not positive.*shift: "auto"`);
    await expect(ic.refactor(B)).rejects.toMatchObject({ code: "numerical", index, message });
    using x = View.zeros([81], { dtype: real, space });
    expect(() => ic.solve(x, x)).toThrow("the last refactor failed");
    expect(() => ic.factors()).toThrow("the last refactor failed");
    await ic.refactor(A);
    await expectReference(ic, await entriesOf(A), 1);
  });

  test("finds a shift where one is needed, and none where not", async () => {
    using A = matrixOf(4, KERSHAW, real, space);
    await expect(incompleteCholesky(A)).rejects.toMatchObject({ index: 3 });
    using ic = await incompleteCholesky(A, { shift: "auto" });
    expect(ic.shift).toBeGreaterThan(0);
    await expectReference(ic, KERSHAW, 0);
    using B = await changed(A, ([i, j, value]) => (i === j ? 9 : value));
    await ic.refactor(B);
    expect(ic.shift).toBe(0);
  });

  const grid4 = hermitianEntries(grid(4), real);
  const withEntry = (...[row, column, ...value]: [number, number, number?]): Entry[] => [
    ...grid4.filter(([i, j]) => i !== row || j !== column),
    ...value.map((re): Entry => [row, column, re ?? 0]),
  ];
  test.for<[string, Entry[], number | undefined, RegExp]>([
    ["a missing pivot", withEntry(6, 6), 6, /row 6 is missing.*positive diagonal/],
    ["no entries", [], 0, /row 0 is missing/],
    ["a zero pivot", withEntry(9, 9, 0), 9, /A\[9\]\[9\] is 0/],
    ["a negative pivot", withEntry(2, 2, -1), 2, /A\[2\]\[2\] is -1/],
    ["a NaN pivot", withEntry(5, 5, Number.NaN), 5, /row 5 .* not finite/],
    ["an infinite pivot", withEntry(5, 5, Infinity), 5, /row 5 .* not finite/],
    ["NaN beside the diagonal", withEntry(7, 3, Number.NaN), 7, /A\[7\]\[3\] is NaN/],
    ["unsymmetric values", withEntry(7, 3, 0.5), undefined, /must be symmetric/],
    ["an unsymmetric pattern", withEntry(15, 0, 0.5), undefined, /must be symmetric/],
  ])("refuses %s whatever the shift", async ([, entries, index, message]) => {
    using A = matrixOf(16, entries, real, space);
    const error = await incompleteCholesky(A, { shift: "auto", blockSize: 5 }).catch((e) => e);
    expect(error.message).toMatch(message);
    expect(error.index).toBe(index);
  });
});

describe("incompleteCholesky", () => {
  const space = serial();

  it("has the same bits on any schedule, and for any blocks", async () => {
    const entries = hermitianEntries(grid(150), "f64");
    const valuesOf = async (count: number, options: IncompleteCholeskyOptions) => {
      using A = matrixOf(150 ** 2, entries, "f64", count > 1 ? threads({ count }) : space);
      using ic = await incompleteCholesky(A, { level: 3, ...options });
      for (let k = 0; k < 3; k++) await ic.refactor(A);
      using L = ic.factors().L;
      const bits = Buffer.from((await L.values.read()).buffer).toString("base64");
      return { bits, order: ic.order, tasks: ic.tasks };
    };
    const { bits, order, tasks } = await valuesOf(1, {});
    expect(tasks).toBeGreaterThan(10);
    for (const count of [2, 8]) {
      const result = await valuesOf(count, {});
      expect([result.bits === bits, result.tasks]).toEqual([true, tasks]);
    }
    const recut = await valuesOf(3, { ordering: order, blockSize: 300 });
    expect(recut.bits === bits).toBe(true);
  });

  it("stays within bounds", async () => {
    const entries = hermitianEntries(withHub(90, 30), "f64");
    using A = matrixOf(90, entries, "f64", space);
    checkAllKernels(true);
    try {
      using ic = await incompleteCholesky(A, { ordering: "natural", level: 1, blockSize: 40 });
      await expectReference(ic, entries, 1);
    } finally {
      checkAllKernels(false);
    }
  });

  it("takes larger blocks where every block row reaches most ranges", async () => {
    const rangesFor = async (shape: Shape) => {
      const upper = hermitianEntries(shape, "f64").filter(([i, j]) => i <= j);
      const sorted = upper.toSorted((a, b) => a[1] - b[1]);
      using U = matrixOf(shape.length, sorted, "f64", space);
      const { tree } = undivided(naturalOrder(shape.length));
      return affordableBlocks(await U.graph.read(), tree, 100).starts.length - 1;
    };
    expect(await rangesFor(banded(3_200, 3))).toBe(32);
    expect(await rangesFor(scattered(3_200, 6, 1))).toBeLessThanOrEqual(16);
  });

  it("admits the asymmetry of rounding, but no diagonal that is not real", async () => {
    using A = matrixOf(
      2,
      [
        [0, 0, 4],
        [0, 1, 1],
        [1, 0, 1 + 2 ** -50],
        [1, 1, 4],
      ],
      "f64",
      space,
    );
    using ic = await incompleteCholesky(A);
    expect(ic.nnz).toBe(3);
    using Z = matrixOf(1, [[0, 0, 4, 1]], "c128", space);
    await expect(incompleteCholesky(Z, { triangle: "lower" })).rejects.toThrow("not real");
  });

  it("gives up on shifts that would do for any positive definite matrix", async () => {
    using A = matrixOf(
      2,
      [
        [0, 0, 1],
        [0, 1, 100],
        [1, 0, 100],
        [1, 1, 1],
      ],
      "f64",
      space,
    );
    await expect(incompleteCholesky(A, { shift: "auto" })).rejects.toThrow(
      /row 1 .* A is not positive definite/,
    );
  });

  it("uses the values that A had at the call", async () => {
    using A = matrixOf(4, KERSHAW, "f64", space);
    const pending = incompleteCholesky(A, { shift: "auto" });
    A.values.fill(Number.NaN);
    using ic = await pending;
    await expectReference(ic, KERSHAW, 0);
  });

  it("refuses a factor that does not fit, with its size, and frees what it took", async () => {
    using A = matrixOf(24_000, hermitianEntries(withHub(24_000, 0), "c128"), "c128", space);
    const attempt = (level: number) => incompleteCholesky(A, { ordering: "natural", level });
    (await attempt(0)).dispose();
    const used = heapUsage().usedBytes;
    const message = expect.stringMatching(/288,012,000 entries and needs 4\.\d+ GiB.*the level/);
    await expect(attempt(1)).rejects.toMatchObject({ code: "memory", message });
    expect(heapUsage().usedBytes).toBe(used);
  });

  it("refuses another graph, unfit vectors, and use after disposal", async () => {
    using A = matrixOf(4, KERSHAW, "f64", space);
    using B = matrixOf(4, KERSHAW, "f64", space);
    const ic = await incompleteCholesky(A, { level: 1 });
    await expect(ic.refactor(B)).rejects.toThrow("A has another");
    const x = Float64Array.of(3, -1, -1, 3);
    ic.solve(x, x);
    for (const value of x) expect(value).toBeCloseTo(1, 12);
    expect(() => ic.solve(new Float64Array(3), new Float64Array(3))).toThrow("4×4");
    ic.dispose();
    expect(() => ic.solve(new Float64Array(4), new Float64Array(4))).toThrow("disposed");
  });

  it.for<Record<string, unknown>>([
    { level: -1 },
    { level: 0.5 },
    { shift: -0.1 },
    { shift: Number.NaN },
    { shift: "yes" },
    { ordering: "metis" },
    { ordering: [0, 1, 1, 2] },
    { triangle: "both" },
    { blockSize: 0 },
  ])("refuses the option %o", async (options) => {
    using A = matrixOf(4, KERSHAW, "f64", space);
    await expect(incompleteCholesky(A, options)).rejects.toThrow(`${Object.keys(options)} must be`);
  });
});
