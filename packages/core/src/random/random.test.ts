import { describe, expect, it } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import {
  int,
  type KernelRandom,
  kernel,
  type Matrix,
  pack,
  parallelFor,
  Random,
  range,
  uint,
  type Vector,
  View,
} from "../index.ts";

const WORD = 1n << 32n;

/** Philox4x32-10 in big integers. The result's first word counts most. */
function reference(seed: bigint, index: number, draw = 0, stream = 0n): bigint {
  let [a, b, c, d] = [BigInt(index), BigInt(draw), stream % WORD, stream / WORD];
  for (let round = 0n; round < 10n; round++) {
    const [p, q] = [0xd2511f53n * a, 0xcd9e8d57n * c];
    const keys = [seed + round * 0x9e3779b9n, seed / WORD + round * 0xbb67ae85n];
    [a, b, c, d] = [(q / WORD) ^ b ^ keys[0], q, (p / WORD) ^ d ^ keys[1], p].map((x) => x % WORD);
  }
  return ((a * WORD + b) * WORD + c) * WORD + d;
}

/** The known answers published with Random123: seed, index, draw, stream and result. */
const KNOWN = [
  [0n, 0, 0, 0n, 0x6627e8d5_e169c58d_bc57ac4c_9b00dbd8n],
  [2n ** 64n - 1n, 0xffffffff, 0xffffffff, 2n ** 64n - 1n, 0x408f276d_41c83b0e_a20bc7c6_6d5451fdn],
  [
    0x299f31d0_a4093822n,
    0x243f6a88,
    0x85a308d3,
    0x03707344_13198a2en,
    0xd16cfe09_94fdcceb_5001e420_24126ea1n,
  ],
] as const;

const SEED = 2n ** 40n + 7n;
const N = 1_000;
const random = new Random(SEED);

const fraction = (bits: bigint, width: number): number =>
  Number(bits >> BigInt(128 - width)) / 2 ** width;
const below = (bits: bigint, bound: number): number => Number((bits * BigInt(bound)) >> 128n);
const normal = (bits: bigint, width: number): number =>
  Math.sqrt(-2 * Math.log(1 - fraction(bits, width))) *
  Math.cos(2 * Math.PI * fraction(BigInt.asUintN(128, bits << 64n), width));
const expected = (value: (bits: bigint) => number, draw = 0, length = N): number[] =>
  Array.from({ length }, (_, i) => value(reference(SEED, i, draw)));
const distance = (a: ArrayLike<number>, b: number[]): number =>
  Math.max(...b.map((value, i) => Math.abs(a[i] - value)));

it("checks its reference against the known answers", () => {
  for (const [seed, index, draw, stream, bits] of KNOWN) {
    expect(reference(seed, index, draw, stream)).toBe(bits);
  }
});

describe.for(spaces)("Random on $name", ({ space, available }) => {
  const test = it.skipIf(!available);

  test("gives the published known answers", async () => {
    type Args = { random: KernelRandom; index: number; draw: number; out: Vector };
    const answer = kernel("answer", (k, { random, index, draw, out }: Args) => {
      out[k] = random.words(index, draw)[k];
    });
    const out = View.zeros([4], { dtype: "u32", space });
    for (const [seed, index, draw, stream, bits] of KNOWN) {
      const random = new Random(seed, { stream });
      parallelFor(range(4), answer, { random, index: uint(index), draw: uint(draw), out });
      expect([...(await out.read())].reduce((all, w) => all * WORD + BigInt(w), 0n)).toBe(bits);
    }
  });

  test("gives the reference's bits, integers and uniform values in a kernel", async () => {
    type Args = { random: KernelRandom; bound: number; out: Matrix };
    const sample = kernel("sample", (i, { random, bound, out }: Args) => {
      out[0][i] = random.bits(i);
      out[1][i] = random.below(6, i, 1);
      out[2][i] = random.below(bound, i);
      out[3][i] = random.uniformF32(i, 2);
      out[4][i] = random.uniformF64(i);
    });
    const out = View.zeros([5, N], { space });
    parallelFor(range(N), sample, { random, bound: int(2 ** 31 - 1), out });
    expect([...(await out.read())]).toEqual([
      ...expected((bits) => below(bits, 2 ** 32)),
      ...expected((bits) => below(bits, 6), 1),
      ...expected((bits) => below(bits, 2 ** 31 - 1)),
      ...expected((bits) => fraction(bits, 24), 2),
      ...expected((bits) => fraction(bits, 53)),
    ]);
  });

  test("fills by row-major position, whatever the layout", async () => {
    const left = View.zeros([20, 50], { dtype: "f32", layout: "left", space });
    random.fillUniform(left, { draw: 3 });
    expect([...(await left.read())]).toEqual(expected((bits) => fraction(bits, 24), 3));
    const complex = View.zeros([N / 2], { dtype: "c64", space });
    random.fillUniform(complex);
    expect([...(await complex.read())]).toEqual(expected((bits) => fraction(bits, 24)));
    const whole = View.full([2 * N], 9, { space });
    random.fillUniform(whole.subview([1, 2 * N, 2]), { low: -1, high: 2 });
    const values = expected((bits) => -1 + 3 * fraction(bits, 53));
    expect([...(await whole.read())]).toEqual(values.flatMap((value) => [9, value]));
  });

  test("fills views of no elements and of rank 0", async () => {
    random.fillUniform(View.zeros([0], { dtype: "f32", space }));
    const single = View.zeros([], { dtype: "f32", space });
    random.fillUniform(single);
    expect([...(await single.read())]).toEqual(expected((bits) => fraction(bits, 24), 0, 1));
  });

  test("never rounds up to the upper bound", async () => {
    const x = View.zeros([N], { dtype: "f32", space });
    random.fillUniform(x, { low: 2 ** 23, high: 2 ** 23 + 2 });
    expect(new Set(await x.read())).toEqual(new Set([2 ** 23, 2 ** 23 + 1]));
  });

  test.for([
    { dtype: "i32", options: { low: -3, high: 4 }, low: -3, count: 7 },
    { dtype: "i32", options: { high: 10 }, low: 0, count: 10 },
    { dtype: "i32", options: { low: -2e9, high: 2e9 }, low: -2e9, count: 4e9 },
    { dtype: "i32", options: {}, low: -(2 ** 31), count: 2 ** 32 },
    { dtype: "u32", options: { low: 5 }, low: 5, count: 2 ** 32 - 5 },
    { dtype: "u32", options: {}, low: 0, count: 2 ** 32 },
  ] as const)("fills $dtype with $count integers from $low", async (each) => {
    const x = View.zeros([N], { dtype: each.dtype, space });
    random.fillUniform(x, each.options);
    expect([...(await x.read())]).toEqual(expected((bits) => each.low + below(bits, each.count)));
  });

  test.for([
    { dtype: "f32", width: 24, epsilon: 2 ** -23 },
    { dtype: "f64", width: 53, epsilon: 2 ** -52 },
  ] as const)("draws normal $dtype values", async ({ dtype, width, epsilon }) => {
    const count = 50_000;
    const x = View.zeros([count], { dtype, space });
    random.fillNormal(x, { mean: 3, deviation: 2 });
    const z = Array.from(await x.read(), (value) => (value - 3) / 2);
    // The angle, up to 2π, is rounded twice, and the radius, up to 5, multiplies that error.
    const reference = expected((bits) => normal(bits, width));
    expect(distance(z, reference)).toBeLessThan(64 * epsilon);
    const moments = [
      { power: 1, mean: 0, variance: 1 },
      { power: 2, mean: 1, variance: 2 },
      { power: 4, mean: 3, variance: 96 },
    ];
    for (const { power, mean, variance } of moments) {
      const found = z.reduce((sum, value) => sum + value ** power, 0) / count;
      expect(Math.abs(found - mean)).toBeLessThan(4 * Math.sqrt(variance / count));
    }
  });
});

describe("Random", () => {
  it("fills a typed array, and takes a seed as a number", () => {
    const x = new Float64Array(N);
    new Random(Number(SEED)).fillUniform(x);
    expect([...x]).toEqual(expected((bits) => fraction(bits, 53)));
  });

  it("refuses bad seeds, bounds and targets", () => {
    for (const seed of [-1, 0.5, NaN, 2 ** 53, 2n ** 64n]) {
      expect(() => new Random(seed)).toThrow(/seed/);
    }
    const [doubles, singles, integers] = [Float64Array, Float32Array, Int32Array].map(
      (Type) => new Type(1),
    );
    expect(() => random.fillUniform(doubles, { low: 1, high: 1 })).toThrow(/above low/);
    expect(() => random.fillUniform(doubles, { low: -1e308, high: 1e308 })).toThrow(/finite/);
    expect(() => random.fillUniform(singles, { high: 1e39 })).toThrow(/finite f32/);
    expect(() => random.fillUniform(integers, { high: 2.5 })).toThrow(/whole number/);
    expect(() => random.fillUniform(doubles, { draw: -1 })).toThrow(/draw/);
    expect(() => random.fillNormal(integers)).toThrow(/dtype/);
    expect(() => random.fillNormal(doubles, { deviation: -1 })).toThrow(/deviation/);
    expect(() => random.fillUniform(View.zeros([1], { dtype: pack("f32", 4) }))).toThrow(/dtype/);
    expect(() => random.fillUniform(View.zeros([1]).readOnly())).toThrow(/read-only/);
  });
});
