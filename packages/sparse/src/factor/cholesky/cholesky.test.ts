import { heapUsage, serial, threads, View } from "@sitos/core";
import { deviceCounts, isHost } from "@sitos/core/internal";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { spaces } from "../../../../../test/spaces.ts";
import { CrsMatrix, sparseCholesky } from "../../index.ts";
import {
  A_FEW_EPSILONS,
  banded,
  dissected,
  grid,
  scattered,
  vectorsFor,
} from "../../sptrsv/testing.ts";
import {
  definite,
  type Entry,
  errorOfSolve,
  fromEntries,
  fromRows,
  productError,
  revalued,
  tableOf,
} from "../testing.ts";
import { analyse } from "./symbolic.ts";
import { cutIntoTasks } from "./tasks.ts";

const natural = { ordering: "natural" } as const;
const SMALL = [
  [4, 2, 0],
  [2, 10, 3],
  [0, 3, 5],
];

/** Its root is cut into two supernodes, and those below it into several blocks of rows. */
const WIDE = dissected([200, 90, 5]);

describe.for(spaces)("sparseCholesky on $name", ({ space, available }) => {
  // Shaders in f64 are slow to compile.
  const dtype = space && isHost(space) ? "f64" : "f32";

  it.skipIf(!available)("solves, refactors, and refuses to solve after a failure", async () => {
    using A = definite(grid(9), { space, dtype });
    using factors = await sparseCholesky(A);
    const dispatches = () => (isHost(A.space) ? Number.NaN : deviceCounts(A.space).dispatches);
    const before = dispatches();
    expect(await errorOfSolve(A, factors)).toBeLessThan(A_FEW_EPSILONS);
    expect(dispatches() > before).toBe(!isHost(A.space));
    using L = factors.factors().L;
    expect([L.space, L.nnz]).toEqual([A.space, factors.nnz]);

    const { values } = await A.read();
    using negative = revalued(
      A,
      values.map((value) => -value),
    );
    await expect(factors.refactor(negative)).rejects.toMatchObject({ index: factors.order[0] });
    await expect(errorOfSolve(A, factors)).rejects.toThrow(/last refactor failed/);
    expect(() => factors.factors()).toThrow(/last refactor failed/);

    using tripled = revalued(
      A,
      values.map((value) => 3 * value),
    );
    await factors.refactor(tripled);
    expect(await errorOfSolve(tripled, factors)).toBeLessThan(A_FEW_EPSILONS);
  });

  it.skipIf(!available)("takes a matrix without rows", async () => {
    using A = fromRows([], { space, dtype });
    using factors = await sparseCholesky(A);
    expect([factors.nnz, await errorOfSolve(A, factors)]).toEqual([0, 0]);
  });
});

describe("sparseCholesky", () => {
  it("gives the factor that can be found by hand, and solves typed arrays in place", async () => {
    using factors = await sparseCholesky(fromRows(SMALL), natural);
    expect(await tableOf(factors.factors().L)).toEqual([
      [2, 0, 0],
      [1, 3, 0],
      [0, 1, 2],
    ]);
    const x = Float64Array.of(8, 31, 21);
    factors.solve(x, x);
    expect([...x]).toEqual([1, 2, 3]);
  });

  it("gives L·Lᵀ = P·A·Pᵀ for any pattern and ordering, duplicates included", async () => {
    const orderings = fc.constantFrom("auto", "nested-dissection", "natural", "reversed");
    const drawn = [fc.integer({ min: 1, max: 60 }), fc.nat(9), fc.nat(), orderings] as const;
    const holds = fc.asyncProperty(...drawn, async (n, longest, seed, name) => {
      using A = definite(scattered(n, longest, seed));
      const reversed = Array.from({ length: n }, (_, k) => n - 1 - k);
      using factors = await sparseCholesky(A, { ordering: name === "reversed" ? reversed : name });
      if (name === "reversed") expect([...factors.order]).toEqual(reversed);
      const L = await tableOf(factors.factors().L);
      const tables = [await tableOf(A), L, L.map((row, i) => row.map((_, j) => L[j][i]))];
      expect(productError(tables, factors.order, factors.order)).toBeLessThan(1e-13);
    });
    await fc.assert(holds, { seed: 1, numRuns: 60 });
  });

  it("gives the same bits on any number of threads, with wide and tall supernodes", async () => {
    for (const shape of [WIDE, banded(400, 380)]) {
      const results = [];
      for (const space of [serial(), threads({ count: 8 })]) {
        using A = definite(shape, { space });
        using factors = await sparseCholesky(A, natural);
        const { b, x } = vectorsFor(A);
        factors.solve(b, x);
        if (results.push(await x.read()) > 1) continue;
        expect(await errorOfSolve(A, factors)).toBeLessThan(A_FEW_EPSILONS);
      }
      expect(results[1]).toEqual(results[0]);
    }
  });

  it("lets no task start before those of its children, in an order that parts subtrees", async () => {
    using A = definite(grid(50), { space: serial() });
    const order = Int32Array.from({ length: A.rows }, (_, k) => (k * 773) % A.rows);
    const analysis = await analyse("test", A, order, undefined);
    const { tasks, offsets, successors } = cutIntoTasks(analysis);
    const all = tasks.firsts.map((_, t) => t);
    const later = all.map((t) => new Set([t]));
    for (const t of all.toReversed()) {
      for (const next of successors.subarray(offsets[t], offsets[t + 1])) {
        for (const each of later[next]) later[t].add(each);
      }
    }
    const tasksOf = (s: number) => all.filter((t) => tasks.firsts[t] <= s && s < tasks.lasts[t]);
    const pairs = [...analysis.parents].flatMap((parent, s) =>
      tasksOf(s).flatMap((t) => tasksOf(parent).map((u) => [t, u])),
    );
    expect(pairs.some(([t, u]) => t !== u && tasks.lasts[u] > tasks.firsts[u] + 1)).toBe(true);
    expect(pairs.filter(([t, u]) => !later[t].has(u))).toEqual([]);
  });

  it.for([
    ["f32", "N", 5],
    ["c128", "T", undefined],
  ] as const)("solves in any type and mode: %j", async ([dtype, mode, columns]) => {
    using A = definite(dissected([37, 13, 6, 1]), { dtype });
    using factors = await sparseCholesky(A);
    expect(await errorOfSolve(A, factors, { mode, columns })).toBeLessThan(A_FEW_EPSILONS);
  });

  it("refuses an unsymmetric matrix, unless one triangle is named", async () => {
    using A = fromRows([
      [4, 7, Number.NaN],
      [2, 10, 0],
      [0, 3, 5],
    ]);
    using lower = fromRows([
      [4, 0],
      [2, 10],
    ]);
    await expect(sparseCholesky(A)).rejects.toThrow(
      /symmetric, but A\[0\]\[1\] is 7 and A\[1\]\[0\] is 2/,
    );
    await expect(sparseCholesky(lower)).rejects.toMatchObject({ code: "argument" });
    using fromLower = await sparseCholesky(A, { triangle: "lower" });
    using fromUpper = await sparseCholesky(await A.transpose(), { triangle: "upper" });
    for (const factors of [fromLower, fromUpper]) {
      expect(await errorOfSolve(fromRows(SMALL), factors)).toBeLessThan(A_FEW_EPSILONS);
    }
  });

  it("admits the asymmetry of rounding, but not a complex symmetric matrix", async () => {
    using A = fromRows([
      [4, 1e-17],
      [0, 1],
    ]);
    expect(await errorOfSolve(A, await sparseCholesky(A))).toBeLessThan(A_FEW_EPSILONS);
    const complex = (entries: Entry[]) =>
      sparseCholesky(fromEntries(2, entries, { dtype: "c128" }));
    await expect(
      complex([
        [0, 0, 4],
        [0, 1, 0, 1],
        [1, 0, 0, 1],
        [1, 1, 4],
      ]),
    ).rejects.toThrow(/Hermitian/);
    await expect(
      complex([
        [0, 0, 4],
        [1, 1, 4, 1],
      ]),
    ).rejects.toThrow(/is 4 \+ 1i, which is not real/);
  });

  it.for([
    [-1, /pivot of row 2 is -1.*sparseLu/],
    [0, /row 2 has no diagonal entry/],
    [Number.NaN, /row 2 has an entry that is not finite/],
    [Infinity, /row 2 has an entry that is not finite/],
  ] as const)(
    "names the user's row for the pivot %s, and frees everything",
    async ([pivot, message]) => {
      using A = fromRows([
        [4, 2, 0],
        [2, 10, 0],
        [0, 0, pivot],
      ]);
      const used = heapUsage().usedBytes;
      const refusal = expect(sparseCholesky(A, { ordering: [2, 0, 1] })).rejects;
      await refusal.toMatchObject({
        code: "numerical",
        index: 2,
        message: expect.stringMatching(message),
      });
      expect(heapUsage().usedBytes).toBeLessThanOrEqual(used);
    },
  );

  it("refuses a factor that cannot fit with its size, and orders the same matrix well", async () => {
    using arrow = definite(Array.from({ length: 70_000 }, (_, i) => (i > 0 ? [0] : [])));
    await expect(sparseCholesky(arrow, natural)).rejects.toThrow(
      /2,450,035,000 entries.*18\.25 GiB/,
    );
    using factors = await sparseCholesky(arrow);
    expect(factors.nnz).toBeLessThan(140_010);
  });

  it("refuses wrong arguments, and keeps its factors when it refuses another graph", async () => {
    using A = fromRows(SMALL);
    const wide = CrsMatrix.fromArrays({
      rows: 1,
      cols: 2,
      rowOffsets: [0, 1],
      columns: [0],
      values: [1],
    });
    await expect(sparseCholesky(wide)).rejects.toThrow(/must be square/);
    for (const ordering of [[0, 1], [0, 1, 1], [0, 1, 3], [0, 1, 1.5], "best", 3, null]) {
      await expect(sparseCholesky(A, { ordering } as never)).rejects.toThrow(/ordering/);
    }
    using factors = await sparseCholesky(A);
    await expect(factors.refactor(fromRows(SMALL))).rejects.toThrow(/graph that was analysed/);
    const single = A.withValues(View.zeros([A.nnz], { dtype: "f32" }));
    await expect(factors.refactor(single)).rejects.toThrow(/must hold f64/);
    expect(() => factors.solve(View.zeros([2]), View.zeros([2]))).toThrow(/3×3/);
    expect(await errorOfSolve(A, factors)).toBeLessThan(A_FEW_EPSILONS);
  });

  it("reads A at the call, and is neither used nor freed while it refactors", async () => {
    using A = fromRows(SMALL);
    using original = fromRows(SMALL);
    const pending = sparseCholesky(A);
    A.values.fill(Number.NaN);
    const factors = await pending;
    expect(await errorOfSolve(original, factors)).toBeLessThan(A_FEW_EPSILONS);

    const again = factors.refactor(revalued(A, (await original.read()).values));
    expect(() => factors.factors()).toThrow(/in progress/);
    factors.dispose();
    await expect(again).rejects.toMatchObject({ code: "disposed" });
    await expect(errorOfSolve(A, factors)).rejects.toMatchObject({ code: "disposed" });
  });
});
