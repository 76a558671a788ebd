import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import {
  ArgumentError,
  BoundsError,
  DisposedError,
  type KernelScatterView,
  kernel,
  mdRange,
  parallelFor,
  range,
  ScatterView,
  type ScatterViewOptions,
  serial,
  type Vector,
  View,
} from "../index.ts";
import { deviceCounts } from "../internal.ts";

type Real = "f32" | "f64";

const FORMATS = {
  f32: { precision: 24, least: 2 ** -149, greatest: 2 ** 128 - 2 ** 104 },
  f64: { precision: 53, least: Number.MIN_VALUE, greatest: Number.MAX_VALUE },
};

/** A finite number, in units of 2⁻¹⁰⁷⁴. */
function toUnits(x: number): bigint {
  let doublings = 0;
  let whole = x;
  for (; !Number.isInteger(whole); doublings++) whole *= 2;
  return BigInt(whole) << BigInt(1074 - doublings);
}

/** The exact sum of finite terms, rounded to nearest with ties to even. */
function exactSum(terms: readonly number[], dtype: Real): number {
  const total = terms.reduce((sum, x) => sum + toUnits(x), 0n);
  const size = total < 0n ? -total : total;
  const dropped = Math.max(size.toString(2).length - FORMATS[dtype].precision, 0);
  const unit = 1n << BigInt(dropped);
  const [kept, twiceRest] = [size / unit, 2n * (size % unit)];
  const up = twiceRest > unit || (twiceRest === unit && kept % 2n === 1n);
  const power = dropped - 1074;
  const value = Number(up ? kept + 1n : kept) * 2 ** (power >> 1) * 2 ** (power - (power >> 1));
  return (total < 0n ? -1 : 1) * (dtype === "f32" ? Math.fround(value) : value);
}

const scatter = kernel(
  "scatter",
  (k, { sums, bins, terms }: { sums: KernelScatterView; bins: Vector; terms: Vector }) => {
    sums.add(bins[k], terms[k]);
  },
);

it("checks its reference on sums that can be done by eye", () => {
  expect(exactSum([1e300, 1.5, -1e300], "f64")).toBe(1.5);
  expect(exactSum([2 ** 24, 1], "f32")).toBe(2 ** 24);
  expect(exactSum([-(2 ** 24), -3], "f32")).toBe(-(2 ** 24) - 4);
  expect(exactSum([5e-324, 5e-324], "f64")).toBe(1e-323);
});

describe.for(spaces)("ScatterView on $name", ({ space, available }) => {
  const test = it.skipIf(!available);

  /** One sum for each list of terms. */
  function sumsOf(lists: readonly (readonly number[])[], options: ScatterViewOptions) {
    const { dtype } = options;
    const sums = new ScatterView([lists.length], { ...options, space });
    const terms = View.from(lists.flat(), { dtype, space });
    const parts = dtype?.startsWith("c") ? 2 : 1;
    const binOfTerms = lists.flatMap((list, bin) => new Array(list.length / parts).fill(bin));
    const bins = View.from(binOfTerms, { dtype: "i32", space });
    parallelFor(range(terms.size, { chunkSize: 64 }), scatter, { sums, bins, terms });
    return sums;
  }

  async function read(sums: ReturnType<typeof sumsOf>): Promise<number[]> {
    const target = View.zeros(sums.shape, { dtype: sums.dtype, space });
    sums.contribute(target);
    return [...(await target.read())];
  }

  describe.for(["f32", "f64"] as const)("%s", (dtype) => {
    const { precision, least, greatest } = FORMATS[dtype];
    const round = dtype === "f32" ? Math.fround : Number;
    const expectExact = async (lists: number[][], options?: ScatterViewOptions) =>
      expect(await read(sumsOf(lists, { dtype, ...options }))).toEqual(
        lists.map((list) => exactSum(list, dtype)),
      );

    test("rounds the exact sum of terms of any size once", async () => {
      const finite = { noNaN: true, noDefaultInfinity: true };
      const anyTerm = dtype === "f32" ? fc.float(finite) : fc.double(finite);
      const nearTerm = fc
        .tuple(fc.integer(), fc.integer({ min: -80, max: 40 }))
        .map(([digits, power]) => round((digits / 3) * 2 ** power));
      const power = fc
        .tuple(fc.constantFrom(-1, 1), fc.integer({ min: -70, max: 70 }))
        .map(([sign, exponent]) => sign * 2 ** exponent);
      const list = fc.oneof(...[anyTerm, nearTerm, power].map((term) => fc.array(term)));
      const lists = fc.sample(list, { seed: 1, numRuns: 3_000 });
      const cancelling = lists.map((terms) => [...terms, ...terms.slice(2).map((x) => -x)]);
      const before = space && deviceCounts(space);
      await expectExact([...lists, ...cancelling]);
      if (before) expect(deviceCounts(space)).not.toEqual(before);
    });

    test("is right at ties, subnormals and the edge of overflow", async () => {
      const half = 2 ** -precision;
      const lastHalf = 2 ** Math.floor(Math.log2(greatest / 1.5)) * half;
      const lists = [
        [],
        [-0],
        [1, half],
        [1, half, least],
        [1, 3 * half],
        [1, 3 * half, -least],
        [2 - 2 * half, half],
        [1, -least],
        [least, least, least],
        [least * 2 ** (precision - 1), -least],
        [greatest, greatest, -greatest],
        [greatest, lastHalf],
        [greatest, lastHalf, -least],
        [greatest, greatest],
      ];
      await expectExact([...lists, ...lists.map((list) => list.map((x) => -x))]);
    });

    test("loses nothing when every thread adds to one sum", async () => {
      const terms = Array.from({ length: 60_000 }, (_, k) => round(Math.sin(k) * 2 ** (k % 70)));
      await expectExact([terms]);
    });

    test("treats infinities and NaN as addition does", async () => {
      const lists = [
        [1, Infinity],
        [-Infinity, 1, -Infinity],
        [Infinity, -Infinity],
        [NaN, 1],
        [2],
      ];
      const sums = sumsOf(lists, { dtype, magnitudes: [1, 2] });
      expect(await read(sums)).toEqual([Infinity, -Infinity, NaN, NaN, 2]);
      expect(await sums.countOutOfRange()).toBe(0);
    });

    test("is exact within stated magnitudes, and NaN outside them", async () => {
      const magnitudes = [1e-3, 1e6] as const;
      const inside = [[1e-3, 1e6, 0], new Array(5_000).fill(-1e6), [1.001e-3, -1e-3]];
      await expectExact(
        inside.map((list) => list.map(round)),
        { magnitudes },
      );
      const sums = sumsOf([[1, 2 ** 20], [1, -(2 ** -11)], [least], [3]], { dtype, magnitudes });
      expect(await read(sums)).toEqual([NaN, NaN, NaN, 3]);
      expect(await sums.countOutOfRange()).toBe(3);
    });

    test("adds to or overwrites a strided target, and starts again after reset", async () => {
      const sums = sumsOf([[1, 2], [least], []], { dtype });
      const whole = View.from([10, 7, least, 7, NaN, 7], { dtype, space });
      const target = whole.subview([0, 6, 2]);
      sums.contribute(target);
      expect([...(await whole.read())]).toEqual([13, 7, 2 * least, 7, NaN, 7]);
      sums.contribute(target, { overwrite: true });
      expect([...(await whole.read())]).toEqual([3, 7, least, 7, 0, 7]);
      sums.reset();
      expect(await read(sums)).toEqual([0, 0, 0]);
    });
  });

  test.for(["c64", "c128"] as const)("sums the parts of %s terms separately", async (dtype) => {
    const lists = [
      [2 ** 100, 1, 3, Infinity, -(2 ** 100), 0],
      [0.5, -2, 0.25, -3],
    ];
    expect(await read(sumsOf(lists, { dtype }))).toEqual([3, Infinity, 0.75, -5]);
  });

  test("wraps integer sums at 32 bits", async () => {
    const signed = sumsOf([[2 ** 31 - 1, 1], new Array(9_000).fill(-3)], { dtype: "i32" });
    expect(await read(signed)).toEqual([-(2 ** 31), -27_000]);
    const unsigned = sumsOf(
      [
        [2 ** 32 - 1, 2],
        [2 ** 31, 5],
      ],
      { dtype: "u32" },
    );
    expect(await read(unsigned)).toEqual([1, 2 ** 31 + 5]);
    expect(await unsigned.countOutOfRange()).toBe(0);
  });

  test("takes an array of indices at higher ranks, and converts the terms", async () => {
    const sums = new ScatterView([2, 3], { dtype: "f32", space });
    const fold = kernel("fold", ([i, j]: number[], { sums }: { sums: KernelScatterView }) => {
      sums.add([i % 2, j], 10 * i + j);
    });
    parallelFor(mdRange([4, 3]), fold, { sums });
    const target = View.zeros([2, 3], { dtype: "f32", layout: "left", space });
    sums.contribute(target);
    expect([...(await target.read())]).toEqual([20, 22, 24, 40, 42, 44]);
  });

  test("may be empty", async () => {
    const sums = sumsOf([], { dtype: "f32" });
    expect(await read(sums)).toEqual([]);
    expect(await sums.countOutOfRange()).toBe(0);
  });

  test("reports an index out of bounds", async () => {
    const sums = new ScatterView([2], { dtype: "f32", space });
    const bins = View.from([2], { dtype: "i32", space });
    const terms = View.from([1], { dtype: "f32", space });
    const run = async () => {
      parallelFor(range(1), scatter, { sums, bins, terms });
      await space?.fence();
    };
    await expect(run()).rejects.toThrow(BoundsError);
  });

  if (space?.name === "webgpu")
    it("refuses a target in another memory", () => {
      expect(() => new ScatterView([1], { space }).contribute(View.zeros([1]))).toThrow(/memory/);
    });
});

describe("ScatterView", () => {
  const space = serial();

  it("takes the memory that its documentation states", () => {
    const bytes = (options: ScatterViewOptions) => new ScatterView([1], options).bytes;
    const dtypes = ["f64", "f32", "c128", "c64", "i32"] as const;
    expect(dtypes.map((dtype) => bytes({ dtype }))).toEqual([272, 44, 544, 88, 4]);
    expect(bytes({ magnitudes: [1e-20, 1e10] })).toBe(32);
    expect(bytes({ dtype: "f32", magnitudes: [1e-6, 1e3] })).toBe(16);
  });

  it("refuses bad shapes, magnitudes and targets", () => {
    for (const shape of [[], [-1], [1.5]]) expect(() => new ScatterView(shape)).toThrow(/shape/);
    for (const magnitudes of [
      [2, 1],
      [-1, 1],
      [NaN, 1],
    ] as const) {
      expect(() => new ScatterView([1], { magnitudes })).toThrow(/magnitudes/);
    }
    expect(() => new ScatterView([1], { dtype: "i32", magnitudes: [1, 2] })).toThrow(ArgumentError);
    const sums = new ScatterView<"f32" | "f64">([2], { space });
    expect(() => sums.contribute(View.zeros([3]))).toThrow(/shape/);
    expect(() => sums.contribute(View.zeros([2], { dtype: "f32" }))).toThrow(/dtype/);
    expect(() => sums.contribute(View.zeros([2]).readOnly())).toThrow(/read-only/);
  });

  it("refuses use after disposal", () => {
    const sums = new ScatterView([2], { space });
    sums.dispose();
    sums.dispose();
    expect(() => sums.reset()).toThrow(DisposedError);
    expect(() => sums.contribute(View.zeros([2]))).toThrow(DisposedError);
  });
});
