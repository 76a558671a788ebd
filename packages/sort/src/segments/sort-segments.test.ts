import { ArgumentError, BoundsError, checkAllKernels, View } from "@sitos/core";
import type { NumberArray } from "@sitos/core/internal";
import fc from "fast-check";
import { beforeEach, describe, expect, it } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import { sortSegments } from "../index.ts";
import { awkwardKeys, difference, iota, stableOrder } from "../testing/keys.ts";

function offsetsOf(first: number, lengths: readonly number[]): Int32Array {
  const offsets = Int32Array.of(first, ...lengths);
  for (let s = 1; s < offsets.length; s++) offsets[s] += offsets[s - 1];
  return offsets;
}

function referenceOrder(offsets: Int32Array, keys: NumberArray): Int32Array {
  const order = iota(keys.length);
  for (let s = 0; s + 1 < offsets.length; s++) {
    const within = stableOrder(keys.subarray(offsets[s], offsets[s + 1]));
    order.set(
      within.map((i) => offsets[s] + i),
      offsets[s],
    );
  }
  return order;
}

describe.for(spaces)("sortSegments on $name", ({ name, space, available }) => {
  const test = it.skipIf(!available);
  beforeEach(() => checkAllKernels(name === "serial"));

  /** Sorts segments of these lengths, with `margin` keys on either side that must stay. */
  async function expectSorted(dtype: "i32" | "f64", lengths: readonly number[], margin = 0) {
    const bounds = offsetsOf(margin, lengths);
    const given = awkwardKeys(dtype, bounds[lengths.length] + margin);
    using offsets = View.from(bounds, { space });
    using keys = View.from(given, { space });
    using values = View.from(iota(given.length), { space });
    sortSegments(offsets, keys, values);
    const order = referenceOrder(bounds, given);
    expect(difference(await values.read(), order)).toBeUndefined();
    expect(
      difference(
        await keys.read(),
        Array.from(order, (i) => given[i]),
      ),
    ).toBeUndefined();
  }

  test("accepts no segments, and only empty ones", async () => {
    await expectSorted("i32", []);
    await expectSorted("i32", [], 2);
    await expectSorted("i32", [0, 0, 0]);
  });

  test("sorts segments of every length around the powers of two, stably", async () => {
    const lengths = [1, 2, 16, 32, 64, 128, 256, 2_048].flatMap((n) => [n - 1, n, n + 1]);
    await expectSorted("f64", [...lengths, 0, 0], 5);
  });

  test("sorts huge segments among short ones", async () => {
    const huge = name === "webgpu" ? [20_001] : [65_537, 3, 65_536, 150_000];
    await expectSorted("i32", [5, 0, ...huge, 16, 17, 40, 1_000, 1], 3);
  });

  test("agrees with the reference on drawn lengths", async () => {
    const lengths = fc.array(fc.oneof(fc.nat(4), fc.nat(40), fc.nat(600)), { maxLength: 30 });
    const property = fc.asyncProperty(lengths, fc.nat(3), (each, margin) =>
      expectSorted("i32", each, margin),
    );
    await fc.assert(property, { seed: 1, numRuns: 30 });
  });

  test("takes strided offsets and keys, without values", async () => {
    using pairs = View.from(Int32Array.of(0, 7, 2, 7, 5, 7), { space });
    using all = View.from(Int32Array.of(4, 0, 3, 0, 9, 0, 1, 0, 2, 0), { space });
    using offsets = pairs.subview([0, 6, 2]);
    using keys = all.subview([0, 10, 2]);
    sortSegments(offsets, keys);
    expect([...(await all.read())]).toEqual([3, 0, 4, 0, 1, 0, 2, 0, 9, 0]);
  });

  test.for([[[0, 3, 2]], [[-1, 2, 3]], [[0, 2, 5]], [[9]]])(
    "reports the offsets %j, and spares the keys' neighbours",
    async ([bounds]) => {
      using offsets = View.from(bounds, { dtype: "i32", space });
      using all = View.from(Int32Array.of(9, 4, 3, 2, 1, 0), { space });
      using keys = all.subview([1, 5]);
      if (name === "webgpu") {
        sortSegments(offsets, keys);
        await expect(keys.space.fence()).rejects.toThrow(BoundsError);
      } else {
        expect(() => sortSegments(offsets, keys)).toThrow(/offsets\[\d\] must be from \d to 4/);
      }
      const after = await all.read();
      expect([after[0], after[5]]).toEqual([9, 0]);
    },
  );
});

describe("sortSegments's arguments", () => {
  it("sorts typed arrays in place", () => {
    const [keys, values] = [Uint32Array.of(5, 4, 2, 1, 2), Float64Array.of(0, 1, 2, 3, 4)];
    sortSegments(Int32Array.of(0, 2, 5), keys, values);
    expect([...keys, ...values]).toEqual([4, 5, 1, 2, 2, 1, 0, 3, 2, 4]);
  });

  it("refuses offsets that are empty, not i32, or part of the keys", () => {
    const keys = Int32Array.of(0, 2);
    for (const offsets of [new Int32Array(0), Float64Array.of(0, 2) as never, keys]) {
      expect(() => sortSegments(offsets, keys)).toThrow(ArgumentError);
    }
  });
});
