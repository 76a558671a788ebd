import { heapUsage, MemoryError, serial, threads, View } from "@sitos/core";
import { deviceCounts, isHost, MODES } from "@sitos/core/internal";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { spaces } from "../../../../../test/spaces.ts";
import { sparseLu } from "../../index.ts";
import { eventsIn } from "../../spgemm/testing.ts";
import {
  backwardError,
  dissected,
  grid,
  randomFrom,
  scattered,
  vectorsFor,
} from "../../sptrsv/testing.ts";
import {
  definite,
  type Entry,
  errorOfSolve,
  fromEntries,
  fromRows,
  general,
  productError,
  revalued,
  tableOf,
} from "../testing.ts";

const natural = { ordering: "natural" } as const;

/** What a solve stays below, in units of ε, when a little growth is left unrefined. */
const STABLE = 32;

describe.for(spaces)("sparseLu on $name", ({ space, available }) => {
  // Shaders in f64 are slow to compile.
  const dtype = space && isHost(space) ? "f64" : "f32";

  it.skipIf(!available)("solves, refactors, and refuses to solve after a failure", async () => {
    using A = general(grid(9), { space, dtype });
    using factors = await sparseLu(A, { refinements: 1 });
    const dispatches = () => (isHost(A.space) ? Number.NaN : deviceCounts(A.space).dispatches);
    const before = dispatches();
    for (const mode of ["N", "T"] as const) {
      expect(await errorOfSolve(A, factors, { mode })).toBeLessThan(2);
    }
    expect(dispatches() > before).toBe(!isHost(A.space));

    const { values } = await A.read();
    await expect(
      factors.refactor(
        revalued(
          A,
          values.map(() => 0),
        ),
      ),
    ).rejects.toThrow(/singular/);
    await expect(errorOfSolve(A, factors)).rejects.toThrow(/last refactor failed/);

    // The entries that were matched for their size are now the smallest.
    using inverted = revalued(
      A,
      values.map((value) => 1 / value),
    );
    await factors.refactor(inverted);
    expect(await errorOfSolve(inverted, factors)).toBeLessThan(2);
  });

  it.skipIf(!available)("takes a matrix without rows", async () => {
    using A = fromRows([], { space, dtype });
    using factors = await sparseLu(A);
    expect([factors.nnz, await errorOfSolve(A, factors)]).toEqual([0, 0]);
  });
});

describe("sparseLu", () => {
  it("gives the factors that can be found by hand, and solves typed arrays in place", async () => {
    using factors = await sparseLu(
      fromRows([
        [1, 4],
        [2, 1],
      ]),
      natural,
    );
    const { L, U } = factors.factors();
    expect([...factors.rowOrder, ...factors.order]).toEqual([1, 0, 0, 1]);
    expect([await tableOf(L), await tableOf(U)]).toEqual([
      [
        [1, 0],
        [0.5, 1],
      ],
      [
        [2, 1],
        [0, 3.5],
      ],
    ]);
    const x = Float64Array.of(9, 4);
    factors.solve(x, x);
    expect([...x]).toEqual([1, 2]);
  });

  it("gives L·U = P·A·Q for any pattern, ordering and tolerance, duplicates included", async () => {
    const orderings = fc.constantFrom("auto", "natural");
    const tolerances = fc.constantFrom(1, 0.1);
    const drawn = [
      fc.integer({ min: 1, max: 70 }),
      fc.nat(6),
      fc.nat(),
      orderings,
      tolerances,
    ] as const;
    const holds = fc.asyncProperty(...drawn, async (n, longest, seed, ordering, pivotTolerance) => {
      using A = general(scattered(n, longest, seed));
      using factors = await sparseLu(A, { ordering, pivotTolerance });
      const { L, U } = factors.factors();
      const tables = await Promise.all([A, L, U].map(tableOf));
      expect(productError(tables, factors.rowOrder, factors.order)).toBeLessThan(1e-12);
      expect(L.nnz + U.nnz - n).toBe(factors.nnz);
      const scales = [...factors.rowOrder].map((row) => Math.max(...tables[0][row].map(Math.abs)));
      const multipliers = tables[1].flatMap((row, i) =>
        row.map((l, j) => Math.abs((l * scales[j]) / scales[i])),
      );
      // A singleton's multipliers multiply nothing, and are not bounded.
      const updates = tables[2].map((row) => row.filter((u) => u !== 0).length > 1);
      const largest = Math.max(0, ...multipliers.filter((_, k) => updates[k % n]));
      expect(largest * pivotTolerance).toBeLessThan(1 + 1e-12);
    });
    await fc.assert(holds, { seed: 1, numRuns: 80 });
  });

  it("gives the same bits on any number of threads, with large fronts and many delays", async () => {
    const results = [];
    for (const space of [serial(), threads({ count: 8 })]) {
      using A = general(dissected([150, 70, 9, 2]), { space });
      using factors = await sparseLu(A, { ...natural, pivotTolerance: 1 });
      const { b, x } = vectorsFor(A);
      factors.solve(b, x);
      results.push(await x.read());
      expect(await backwardError(A, b, x)).toBeLessThan(STABLE);
    }
    expect(results[1]).toEqual(results[0]);
  });

  it("gives the same bits when subtrees go at once, and outgrow the room planned", async () => {
    const results = [];
    for (const space of [serial(), threads({ count: 2 }), threads({ count: 8 })]) {
      using A = general(grid(70), { space });
      const { b, x } = vectorsFor(A);
      const allocations = async (pivotTolerance: number) => {
        const events = await eventsIn(() =>
          sparseLu(A, { pivotTolerance, refinements: 0 }).then((factors) => factors.dispose()),
        );
        return events.filter((event) => event === "allocate").length;
      };
      using factors = await sparseLu(A, { pivotTolerance: 1 });
      factors.solve(b, x);
      expect(await allocations(1)).toBeGreaterThan(await allocations(0.001));
      results.push(await x.read());
      expect(await backwardError(A, b, x)).toBeLessThan(STABLE);
    }
    expect(results).toEqual([results[0], results[0], results[0]]);
  });

  it("refuses rows whose scales put a multiplier out of range, unless they never meet", async () => {
    for (const [first, second] of [
      [1e170, 1e-170],
      [1e-170, 1e170],
    ]) {
      using coupled = fromRows([
        [first, 0],
        [second, 2 * second],
      ]);
      await expect(sparseLu(coupled, natural)).rejects.toThrow("Scale A");
      using apart = fromRows([
        [2 * first, first, 0],
        [first, 2 * first, 0],
        [0, 0, second],
      ]);
      using factors = await sparseLu(apart);
      const x = Float64Array.of(3 * first, 3 * first, second);
      factors.solve(x, x);
      expect([...x]).toEqual([1, 1, 1].map((one) => expect.closeTo(one, 14)));
    }
  });

  it("names the same singular row on any number of threads", async () => {
    // Many small blocks make many subtrees, and every hundredth has two equal rows.
    const entries = Array.from({ length: 5_000 }, (_, block): Entry[] => {
      const [i, last] = [2 * block, block % 100 === 60 ? 1 : 2];
      return [
        [i, i, 1, 0],
        [i, i + 1, 1, 0],
        [i + 1, i, 1, 0],
        [i + 1, i + 1, last, 0],
      ];
    }).flat();
    for (const space of [serial(), threads({ count: 2 }), threads({ count: 8 })]) {
      using A = fromEntries(10_000, entries, { space });
      await expect(sparseLu(A, natural)).rejects.toMatchObject({ code: "numerical", index: 121 });
    }
  });

  it("reads values that are tiled or strided", async () => {
    using A = fromRows([
      [0, 2],
      [4, 1],
    ]);
    const strided = View.zeros([3, 2]).subview("all", 1);
    for (const values of [View.zeros([3], { tile: [2] }), strided]) {
      values.write([2, 4, 1]);
      expect(await errorOfSolve(A, await sparseLu(A.withValues(values)))).toBeLessThan(1);
    }
  });

  it("solves a complex system in every mode", async () => {
    using A = general(dissected([37, 13, 6, 1]), { dtype: "c128" });
    using factors = await sparseLu(A, { pivotTolerance: 1, refinements: 0 });
    for (const mode of MODES) expect(await errorOfSolve(A, factors, { mode })).toBeLessThan(STABLE);
  });

  it("refines several right-hand sides in place, and allocates nothing to do so again", async () => {
    using A = general(grid(12), { dtype: "f32" });
    using factors = await sparseLu(A, { refinements: 2 });
    const { b, x } = vectorsFor(A, 5);
    const given = await b.read();
    factors.solve(b, x);
    const used = heapUsage().usedBytes;
    factors.solve(b, b);
    expect(heapUsage().usedBytes).toBeLessThanOrEqual(used);
    expect(await backwardError(A, given, b)).toBeLessThan(2);
  });

  it("leaves a permuted triangular matrix without fill, however small its pivots", async () => {
    const entries = scattered(300, 4, 1).flatMap((columns, i): Entry[] => [
      [(7 * i) % 300, i, i % 50 === 0 ? 1e-9 : 5],
      ...[...new Set(columns)].map((j): Entry => [(7 * i) % 300, j, 1]),
    ]);
    using A = fromEntries(300, entries);
    using factors = await sparseLu(A);
    expect(factors.nnz).toBe(A.nnz);
    expect(await errorOfSolve(A, factors)).toBeLessThan(STABLE);
  });

  it("pivots more strictly where a small tolerance lets entries explode", async () => {
    // Each pivot on the diagonal multiplies the last column by 13.
    const entry = (i: number, j: number) => (j === 39 ? 1 : j === i ? 0.08 : j < i ? -1 : 0);
    const upTo = [...Array(40).keys()];
    const random = randomFrom(1);
    using A = fromRows(upTo.map((i) => upTo.map((j) => entry(i, j) * (1 + random() / 99))));
    using factors = await sparseLu(A, natural);
    expect(await errorOfSolve(A, factors)).toBeLessThan(STABLE);
  });

  it("pivots alike whatever the units of the equations, and refines only after growth", async () => {
    using A = general(grid(8));
    const { rowOffsets, values } = await A.read();
    const unit = (k: number) => 2 ** (100 * (rowOffsets.findLastIndex((at) => at <= k) % 5) - 200);
    using plain = await sparseLu(A);
    using scaled = await sparseLu(
      revalued(
        A,
        values.map((value, k) => value * unit(k)),
      ),
    );
    expect(scaled.rowOrder).toEqual(plain.rowOrder);
    expect((await sparseLu(definite(grid(8)))).refinements).toBe(0);
  });

  it.for([
    [
      [
        [1, 1, 0],
        [0, 1, 1],
        [0, 0, 0],
      ],
      /row 2 has no entry other than zero/,
    ],
    [
      [
        [1, 1, 1],
        [0, 0, 1],
        [0, 0, 2],
      ],
      /row 1 has no pivot, as other rows need/,
    ],
    [
      [
        [1, 0, 0],
        [0, 2, 1],
        [0, 4, 2],
      ],
      /row 1 has no pivot other than zero.*singular/,
    ],
    [
      [
        [1, 0, 0],
        [0, 1, Number.NaN],
        [0, 0, 1],
      ],
      /row 1 has an entry that is not finite/,
    ],
    [
      [
        [1, 0, 0],
        [0, 1e308, 1e308],
        [0, -1e308, 1e308],
      ],
      /overflow f64/,
    ],
  ] as const)("names the user's row for %j, and frees everything", async ([rows, message]) => {
    using A = fromRows(rows);
    const used = heapUsage().usedBytes;
    const refusal = expect(sparseLu(A, { ordering: [2, 1, 0] })).rejects;
    await refusal.toMatchObject({ code: "numerical", message: expect.stringMatching(message) });
    expect(heapUsage().usedBytes).toBeLessThanOrEqual(used);
  });

  it("takes its subtrees in turn if there is no room for all at once", async () => {
    using A = definite(grid(70), { space: threads({ count: 8 }) });
    const uninitialized = View.uninitialized;
    let requests = 0;
    using _ = vi.spyOn(View, "uninitialized").mockImplementation((shape, options) => {
      if (options?.label === "fronts" && requests++ === 0) throw new MemoryError("No room.");
      return uninitialized(shape, options);
    });
    using factors = await sparseLu(A);
    expect(requests).toBeGreaterThan(1);
    expect(await errorOfSolve(A, factors)).toBeLessThan(STABLE);
  });

  it("refuses factors that cannot fit with their size, and options out of range", async () => {
    using arrow = definite(Array.from({ length: 30_000 }, (_, i) => (i > 0 ? [0] : [])));
    await expect(sparseLu(arrow, natural)).rejects.toThrow(/900,000,000 entries.*6\.706 GiB/);
    for (const options of [{ pivotTolerance: 0 }, { pivotTolerance: 2 }, { refinements: 0.5 }]) {
      await expect(sparseLu(arrow, options)).rejects.toMatchObject({ code: "argument" });
    }
  });
});
