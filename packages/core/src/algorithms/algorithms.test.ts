import { describe, expect, it } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import {
  BoundsError,
  complex,
  copyIf,
  countIf,
  type DType,
  exclusiveScan,
  findIf,
  helper,
  inclusiveScan,
  int,
  lowerBound,
  maxElement,
  minElement,
  reverse,
  stablePartition,
  transform,
  unique,
  upperBound,
  type Vector,
  View,
} from "../index.ts";
import { deviceCounts } from "../internal.ts";

/** Around the widths of SIMD registers and workgroups, and enough for many chunks. */
const LENGTHS = [0, 1, 2, 5, 255, 256, 257, 40_001];

/** Small integers, with runs and repeats. */
const sample = (length: number): number[] =>
  Array.from({ length }, (_, i) => ((Math.imul(i - ((i % 3) >> 1), 0x9e3779b1) >>> 9) % 41) - 20);

const above = (value: number, { limit }: { limit: number }): boolean => value > limit;
const modulus = helper("modulus", (z: number) => Math.abs(z));
const list = async (view: View): Promise<number[]> => [...(await view.read())];

function running(values: number[], join: (a: number, b: number) => number, first: number) {
  const totals = [first];
  for (const value of values) totals.push(join(totals[totals.length - 1], value));
  return totals;
}

describe.for(spaces)("algorithms on $name", ({ space, available }) => {
  const test = it.skipIf(!available);
  const viewOf = (values: number[], dtype: DType = "f32") => View.from(values, { dtype, space });

  describe.for([
    { dtype: "i32", step: 1 },
    // Shaders for f64 compile slowly, so the GPU meets it in one test only.
    { dtype: space?.name === "webgpu" ? "f32" : "f64", step: 3 },
  ] as const)("over $dtype with stride $step", ({ dtype, step }) => {
    /** The values at an odd offset in a longer view. */
    function place(values: number[], type: DType = dtype): View {
      const end = 1 + step * values.length;
      const view = View.full([end], 99, { dtype: type, space }).subview([1, end, step]);
      view.write(values);
      return view;
    }

    const atEveryLength = (check: (values: number[], x: View, y: View) => Promise<void>) => {
      return async () => {
        for (const values of LENGTHS.map(sample)) {
          await check(values, place(values), place(values.map(() => 77)));
        }
      };
    };
    const args = { limit: 4 };

    test(
      "transforms and reverses",
      atEveryLength(async (values, x, y) => {
        transform(x, (value, { a }: { a: number }) => a * value + 1, y, { args: { a: int(3) } });
        expect(await list(y)).toEqual(values.map((value) => 3 * value + 1));
        reverse(x, y);
        expect(await list(y)).toEqual(values.toReversed());
        reverse(y);
        expect(await list(y)).toEqual(values);
      }),
    );

    test(
      "counts, finds and locates extremes",
      atEveryLength(async (values, x) => {
        for (const limit of [19, 20]) {
          const passes = (value: number) => value > limit;
          expect(await countIf(x, above, { args: { limit } })).toBe(values.filter(passes).length);
          expect(await findIf(x, above, { args: { limit } })).toBe(values.findIndex(passes));
        }
        const located = (value: number) =>
          values.length > 0 ? { value, index: values.indexOf(value) } : undefined;
        expect(await minElement(x)).toEqual(located(Math.min(...values)));
        expect(await maxElement(x)).toEqual(located(Math.max(...values)));
      }),
    );

    test(
      "copies, partitions and drops repeats in order",
      atEveryLength(async (values, x, y) => {
        const [passing, failing] = [values.filter((v) => v > 4), values.filter((v) => v <= 4)];
        expect(await copyIf(x, above, y, { args })).toBe(passing.length);
        expect(await list(y)).toEqual([...passing, ...failing.map(() => 77)]);
        expect(await stablePartition(x, above, y, { args })).toBe(passing.length);
        expect(await list(y)).toEqual([...passing, ...failing]);
        const firsts = values.filter((value, i) => value !== values[i - 1]);
        expect(await unique(x, y)).toBe(firsts.length);
        expect((await list(y)).slice(0, firsts.length)).toEqual(firsts);
      }),
    );

    test(
      "scans",
      atEveryLength(async (values, x, y) => {
        const totals = running(values, (a, b) => a + b, 0);
        inclusiveScan(x, y);
        expect(await list(y)).toEqual(totals.slice(1));
        exclusiveScan(x, y);
        expect(await list(y)).toEqual(totals.slice(0, -1));
        const offsets = place([...values, 77]);
        exclusiveScan(offsets.subview([0, values.length]), offsets, { initial: 5 });
        expect(await list(offsets)).toEqual(totals.map((total) => total + 5));
      }),
    );

    test(
      "finds lower and upper bounds",
      atEveryLength(async (values) => {
        const sorted = place(values.toSorted((a, b) => a - b));
        const wanted = [-21, -20, -3, 0, 7, 20, 21];
        const positions = place(wanted, "i32") as View<"i32">;
        lowerBound(sorted, place(wanted), positions);
        expect(await list(positions)).toEqual(
          wanted.map((w) => values.filter((v) => v < w).length),
        );
        upperBound(sorted, place(wanted), positions);
        expect(await list(positions)).toEqual(
          wanted.map((w) => values.filter((v) => v <= w).length),
        );
        expect(await lowerBound(sorted, 7)).toBe(values.filter((v) => v < 7).length);
        expect(await upperBound(sorted, 7)).toBe(values.filter((v) => v <= 7).length);
      }),
    );
  });

  test("scans 1 to 5 in place", async () => {
    const [x, y] = [viewOf([1, 2, 3, 4, 5], "f64"), viewOf([1, 2, 3, 4, 5])];
    const before = space && deviceCounts(space);
    exclusiveScan(x, x);
    inclusiveScan(y, y);
    if (before) expect(deviceCounts(space)).not.toEqual(before);
    expect(await list(x)).toEqual([0, 1, 3, 6, 10]);
    expect(await list(y)).toEqual([1, 3, 6, 10, 15]);
  });

  test.for([-1, 0, 1])("is right when the output is the input, shifted by %i", async (shift) => {
    const values = sample(20_000).toSorted((a, b) => (a % 4) - (b % 4));
    const args = { limit: 0 };
    const calls: ((x: View<"i32">, y: View<"i32">) => unknown)[] = [
      (x, y) => transform(x, (value) => value + 1, y),
      (x, y) => reverse(x, y),
      (x, y) => inclusiveScan(x, y),
      (x, y) => copyIf(x, above, y, { args }),
      (x, y) => unique(x, y),
      (x, y) => stablePartition(x, above, y, { args }),
      (x, y) => lowerBound(x, x, y),
    ];
    for (const call of calls) {
      const whole = View.from([0, ...values, 0], { dtype: "i32", space });
      const [x, y] = [1, 1 + shift].map((begin) => whole.subview([begin, begin + values.length]));
      const separate = await y.to(y.space);
      const answer = await call(x, separate);
      expect(await call(x, y)).toBe(answer);
      expect(await list(y)).toEqual(await list(separate));
    }
  });

  test("transforms several inputs of any rank, layout and type", async () => {
    const x = View.from([1, 2, 3, 4], { shape: [2, 2], dtype: "f32", space });
    const k = View.from([10, 20, 30, 40], { shape: [2, 2], dtype: "i32", layout: "left", space });
    transform([x.transposed(), k], ([a, b]) => a / 2 + b, x);
    expect(await list(x)).toEqual([10.5, 21.5, 31, 42]);
    const single = View.full([], 3, { dtype: "f32", space });
    transform(single, (value) => -value, single);
    expect(await list(single)).toEqual([-3]);
  });

  test("checks the indices that a user's function makes", async () => {
    const lookUp = (i: number, { table }: { table: Vector }) => table[i];
    const [y, args] = [viewOf([0, 0]), { table: viewOf([5, 6, 7]) }];
    transform(viewOf([2, 0], "i32"), lookUp, y, { args });
    expect(await list(y)).toEqual([7, 5]);
    const outside = async () => {
      transform(viewOf([3, 0], "i32"), lookUp, y, { args });
      await y.read();
    };
    await expect(outside()).rejects.toThrow(BoundsError);
  });

  test("fills an output that is just long enough, and leaves a shorter one alone", async () => {
    const [x, exact, short] = [viewOf([1, 5, 2, 6]), viewOf([0, 0]), viewOf([0])];
    const args = { limit: 2 };
    expect(await copyIf(x, above, exact, { args })).toBe(2);
    await expect(copyIf(x, above, short, { args })).rejects.toThrow(/2 elements.*room for 1/);
    expect([await list(exact), await list(short)]).toEqual([[5, 6], [0]]);
  });

  test("scans with the other built-in operators", async () => {
    const [x, y] = [viewOf([-3, -1, -4, 2]), viewOf([0, 0, 0, 0])];
    exclusiveScan(x, y, { operator: "max" });
    expect(await list(y)).toEqual([-Infinity, -3, -1, -1]);
    inclusiveScan(x, y, { operator: "min" });
    expect(await list(y)).toEqual([-3, -3, -4, -4]);
    inclusiveScan(x, y, { operator: "product", initial: 2 });
    expect(await list(y)).toEqual([-6, 6, -24, -48]);
  });

  test("scans in order with an operator that does not commute and takes arguments", async () => {
    const values = sample(40_001);
    const latest = (a: number, b: number, { gap }: { gap: number }) => (b === gap ? a : b);
    const x = viewOf(values, "i32");
    inclusiveScan(x, x, { operator: latest, identity: 3, args: { gap: int(3) } });
    expect(await list(x)).toEqual(running(values, (a, b) => latest(a, b, { gap: 3 }), 3).slice(1));
  });

  test("skips NaN in extremes, merges it in unique, and orders it last in bounds", async () => {
    const x = viewOf([NaN, -Infinity, -2, NaN, NaN, -2]);
    expect(await maxElement(x)).toEqual({ index: 2, value: -2 });
    expect(await minElement(x)).toEqual({ index: 1, value: -Infinity });
    expect(await minElement(viewOf([NaN, Infinity]))).toEqual({ index: 1, value: Infinity });
    expect(await minElement(viewOf([NaN, NaN]))).toBeUndefined();
    expect(await unique(x, x)).toBe(5);
    expect(await list(x)).toEqual([NaN, -Infinity, -2, NaN, -2, -2]);
    const sorted = viewOf([-0, 0, 0.1, Infinity, NaN, NaN]);
    const bounds = (value: number) =>
      Promise.all([lowerBound(sorted, value), upperBound(sorted, value)]);
    expect(await Promise.all([0, 0.1, Infinity, NaN].map(bounds))).toEqual([
      [0, 2],
      [2, 3],
      [3, 4],
      [4, 6],
    ]);
  });

  test("takes keys, equalities and orders, and so serves complex numbers", async () => {
    const z = viewOf([0, 1, -1, 0, 0, -2, 4, 0], "c64");
    expect(await maxElement(z, { key: modulus })).toEqual({ index: 3, value: 4 });
    const less = (a: number, b: number) => Math.abs(a) < Math.abs(b);
    expect(await lowerBound(z, complex(0, 3), { less })).toBe(3);
    const near = (a: number, b: number, { gap }: { gap: number }) => Math.abs(a - b) < gap;
    const kept = viewOf(new Array(6).fill(0), "c64");
    expect(await unique(z, kept, { equal: near, args: { gap: 2 } })).toBe(3);
    inclusiveScan(kept, kept);
    expect(await list(kept)).toEqual([0, 1, 0, -1, 4, -1]);
  });

  if (space?.name === "webgpu")
    it("refuses operands in two memories", async () => {
      const x = View.zeros([1], { space });
      expect(() => reverse(x, View.zeros([1]))).toThrow(/another memory/);
      expect(() => reverse(new Float64Array(1), x)).toThrow(/a View on webgpu/);
      await expect(unique(View.zeros([1]), x)).rejects.toThrow(/another memory/);
    });
});
