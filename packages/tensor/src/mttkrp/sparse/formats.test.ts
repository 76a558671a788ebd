import { serial, threads } from "@sitos/core";
import { deviceCounts } from "@sitos/core/internal";
import { describe, expect, it } from "vitest";
import { spaces } from "../../../../../test/spaces.ts";
import { randomTensor } from "../../tensors/random-tensor.ts";
import type { SparseTensor } from "../../tensors/sparse-tensor.ts";
import { planMttkrp } from "../mttkrp.ts";
import { COO_VARIANTS } from "./coo.ts";
import type { SparseMttkrpOptions } from "./layout.ts";
import { expectProducts, referenceMttkrp } from "./testing.ts";

const EXHAUSTIVE = process.env.SITOS_EXHAUSTIVE === "1";

/** Few partitions keep the software adapter quick, and still lie between the modes' lengths. */
const FORMATS: Record<string, SparseMttkrpOptions> = {
  auto: {},
  "coo, scratch": { format: "coo", variant: "scratch" },
  "coo, registers": { format: "coo", variant: "registers" },
  "coo, permuted": { format: "coo", variant: "permuted" },
  "blco, registers": { format: "blco", variant: "registers" },
  "blco, hierarchical": { format: "blco", variant: "hierarchical", partitions: 4 },
  "b-csf": { format: "b-csf" },
  "hb-csf": { format: "hb-csf" },
  csl: { format: "csl" },
  "mode-specific": { format: "mode-specific", partitions: 4 },
};

/** Both sides of each step in the table of lanes and widths, and a rank of two blocks. */
const BOUNDARIES = [1, 2, 3, 4, 5, 7, 8, 9, 16, 17, 24, 25, 47, 48, 49, 95, 96, 97, 129];

const repeated = (length: number, order: number) => new Array<number>(order).fill(length);

/** Every `step`-th case from `first` on, or all of them in an exhaustive run. */
const some = <T>(cases: readonly T[], first: number, step: number) =>
  cases.filter((_, k) => EXHAUSTIVE || k % step === first % step);

describe("the reference", () => {
  it("gives a product that can be checked by eye", () => {
    const X = { shape: [2, 2, 2], indices: [0, 1, 0, 1, 0, 1, 0, 0, 1], values: [1, 2, 3] };
    const { sums } = referenceMttkrp(X, [[], [2, 3], [5, 7]], 0, 1);
    expect([...sums]).toEqual([1 * 3 * 5 + 3 * 2 * 7, 2 * 2 * 7]);
  });
});

describe.for(spaces)("sparse MTTKRP on $name", ({ name, space, available }) => {
  const onDevice = name === "webgpu";
  const turn = spaces.findIndex((each) => each.name === name);

  describe.skipIf(!available).for(Object.entries(FORMATS))("%s", ([, options]) => {
    const f32 = { dtype: "f32", space } as const;

    it("agrees with the plain loop on a power law, with duplicates and empty slices", async () => {
      using X = randomTensor([3, 400, 90], 1500, { exponent: 1, ...f32 });
      const dispatches = () => (space && deviceCounts(space)?.dispatches) ?? 0;
      const before = dispatches();
      await expectProducts(X, 7, options);
      expect(dispatches() > before).toBe(onDevice);
    });

    it("agrees in f64", async () => {
      using X = randomTensor([3, 70, 9], 400, { exponent: 0.5, space });
      // On a device, the two sides of a threshold would each compile a slow shader.
      await expectProducts(X, 7, { ...options, modes: onDevice && !EXHAUSTIVE ? [1] : undefined });
    });

    it("zeroes the result for no nonzeros, an empty mode and empty slices", async () => {
      for (const [shape, nnz] of [
        [[5, 3, 6], 0],
        [[5, 0, 6], 0],
        [[5, 3, 300], 1],
        [[1, 1, 1], 3],
      ] as const) {
        using X = randomTensor(shape, nnz, f32);
        await expectProducts(X, 7, options);
      }
    });
  });

  it.skipIf(!available)("takes other orders and ragged ranks", async () => {
    const problems = [
      [[40], 3],
      [[30, 20], 35],
      [[9, 2, 30, 11], 18],
      [[6, 7, 2, 5, 9], 2],
      [repeated(5, 16), 5],
    ] as const;
    const cases = Object.values(FORMATS).flatMap((options, k) =>
      problems.map(([shape, rank]) => ({ options, shape, rank, isDouble: !onDevice && k % 2 > 0 })),
    );
    // The steps share no factor with the five problems, so the cases go through all of them.
    for (const { options, shape, rank, isDouble } of some(
      cases,
      onDevice ? 2 : 2 * turn,
      onDevice ? 16 : 4,
    )) {
      using X = randomTensor(shape, 300, { exponent: 1, dtype: isDouble ? "f64" : "f32", space });
      await expectProducts(X, rank, options);
    }
  });

  it.skipIf(!available)("has COO's variants agree at every boundary of the table", async () => {
    using X = randomTensor([12, 5], 150, { dtype: "f32", space });
    for (const [k, variant] of COO_VARIANTS.entries()) {
      // The table is the GPU's, so there each rank runs. The two CPU spaces take half as many.
      for (const rank of onDevice ? some(BOUNDARIES, k, 3) : some(BOUNDARIES, 3 * turn + k, 12)) {
        await expectProducts(X, rank, { format: "coo", variant, modes: [0] });
      }
    }
  });

  it.skipIf(!available)("sums a row that spans hundreds of chunks, in stages", async () => {
    using X = randomTensor([2, 30, 40], 40_000, { dtype: "f32", space });
    for (const variant of COO_VARIANTS) {
      await expectProducts(X, 7, { format: "coo", variant, modes: [0] });
    }
    await expectProducts(X, 7, { format: "hb-csf", modes: [0] });
  });

  it.skipIf(!available)("decodes BLCO keys of more than 64 bits, also when streaming", async () => {
    using X = randomTensor(repeated(600, 8), 200, { exponent: 1, dtype: "f32", space });
    const options = { format: "blco", variant: "registers", modes: [0, 7] } as const;
    await expectProducts(X, 2, options);
    await expectProducts(X, 2, { ...options, memoryBudget: 2000 });
  });

  it.skipIf(!available)("streams a host tensor within a tiny budget", async () => {
    using X = randomTensor([3, 400, 90], 500, { dtype: "f32" });
    const options = { format: "blco", partitions: 4, space } as const;
    using resident = await planMttkrp(X, options);
    using streamed = await planMttkrp(X, { ...options, memoryBudget: 1000 });
    expect(resident.memory.layout).toBeGreaterThan(4000);
    expect(streamed.memory.layout).toBeLessThanOrEqual(1000);
    expect([0, 1].map((mode) => streamed.choice(mode).variant)).toEqual([
      "hierarchical",
      "registers",
    ]);
    await expectProducts(X, 7, { ...options, memoryBudget: 1000 });
  });

  it.skipIf(!available)("runs the other formats of a host tensor on this space", async () => {
    using X = randomTensor([3, 40, 9], 200, { dtype: "f32" });
    for (const format of ["coo", "auto"] as const) await expectProducts(X, 7, { format, space });
  });
});

describe("the choice of format", () => {
  async function chosen(X: SparseTensor, space = serial()) {
    using plan = await planMttkrp(X, { space });
    return X.shape.map((_, mode) => plan.choice(mode).format);
  }

  it("takes trees for long fibres, and plain slices for short ones", async () => {
    using X = randomTensor([10, 10, 2000], 2000);
    expect(await chosen(X)).toEqual(["hb-csf", "hb-csf", "csl"]);
  });

  it("tiles large factors, with the same bits for any number of threads", async () => {
    using X = randomTensor([2, 40_000, 2000], 400_000, { dtype: "f32", space: serial() });
    const space = threads({ count: 3 });
    expect(await chosen(X, space)).toEqual(["hb-csf", "hb-csf", "mode-specific"]);
    const alone = await expectProducts(X, 7, { modes: [2] });
    expect(await expectProducts(X, 7, { modes: [2], space })).toEqual(alone);
  });

  it("does not tile factors whose busiest rows serve most nonzeros", async () => {
    using X = randomTensor([2, 40_000, 2000], 400_000, { exponent: 0.5, dtype: "f32" });
    expect((await chosen(X))[2]).toBe("hb-csf");
  });

  it("prefetches the rows of large factors, up to the last nonzero and no further", async () => {
    using X = randomTensor([5, 9, 40_000], 1001, { space: serial() });
    for (const format of ["csl", "hb-csf"] as const) {
      await expectProducts(X, 9, { format, modes: [0] });
    }
  });
});

describe("reproducible formats", () => {
  it.for(Object.entries(FORMATS))(
    "%s says whether threads change its bits",
    async ([, options]) => {
      using X = randomTensor([3, 400, 90], 20_000, { exponent: 1, dtype: "f32", space: serial() });
      const onThreads = { ...options, space: threads({ count: 3 }) };
      using plan = await planMttkrp(X, onThreads);
      const usesAtomics = options.variant === "scratch" || options.variant === "registers";
      expect(plan.choice(1).reproducible).toBe(!usesAtomics);
      if (usesAtomics) return;
      expect(await expectProducts(X, 7, onThreads)).toEqual(await expectProducts(X, 7, options));
    },
  );
});
