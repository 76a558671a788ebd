/** Inputs and a plain reference for the tests. */
import { addProfileListener } from "@sitos/core";
import type { NumberArray } from "@sitos/core/internal";

export const ARRAYS = { i32: Int32Array, u32: Uint32Array, f32: Float32Array, f64: Float64Array };
export type KeyType = keyof typeof ARRAYS;

/** The i-th of a fixed sequence of well-mixed u32s. */
export function mixed(i: number): number {
  const once = Math.imul(i + 1, 0x9e3779b1);
  const twice = Math.imul(once ^ (once >>> 15), 0x2c1b3c6d);
  return (twice ^ (twice >>> 13)) >>> 0;
}

/** Keys of one type, from a formula. */
export function keysOf(dtype: KeyType, length: number, key: (i: number) => number): NumberArray {
  return new ARRAYS[dtype](length).map((_, i) => key(i));
}

const EDGES = [
  0,
  -0,
  1,
  -1,
  Infinity,
  -Infinity,
  5e-324,
  -5e-324,
  1e-45,
  -1e-45,
  2 ** 31,
  2 ** 31 - 1,
  3.4e38,
  -3.4e38,
  Number.MAX_VALUE,
  -Number.MAX_VALUE,
];

/** Keys with many ties, both zeros, subnormals, extremes, and NaNs of either sign. */
export function awkwardKeys(dtype: KeyType, length: number): NumberArray {
  const scale = dtype.startsWith("f") ? 1 / 3 : 1;
  const keys = keysOf(dtype, length, (i) => {
    if (mixed(i) % 4 === 0) return EDGES[mixed(i + 1) % EDGES.length];
    return ((mixed(i) | 0) >> (mixed(i + 2) % 32)) * scale;
  });
  if (!dtype.startsWith("f")) return keys;
  const words = new Uint32Array(keys.buffer);
  // An f64's payload may lie in its low word alone.
  const nans =
    dtype === "f32"
      ? [[0xffc00001], [0x7fc00000]]
      : [
          [1, 0xfff00000],
          [0, 0x7ff80000],
          [1, 0x7ff00000],
        ];
  for (let i = 1; i < length; i += 13) words.set(nans[i % nans.length], i * nans[0].length);
  return keys;
}

function compare(a: number, b: number): number {
  if (Number.isNaN(a) || Number.isNaN(b)) return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  return a === b ? Number(Object.is(b, -0)) - Number(Object.is(a, -0)) : a < b ? -1 : 1;
}

/** The indices of the keys in stable order. */
export function stableOrder(keys: ArrayLike<number>): Int32Array {
  const indices = Array.from({ length: keys.length }, (_, i) => i);
  return Int32Array.from(indices.sort((i, j) => compare(keys[i], keys[j])));
}

/** 0, 1, …, length − 1 */
export const iota = (length: number): Int32Array => new Int32Array(length).map((_, i) => i);

/** Describes the first difference, if any. It is far quicker than a deep comparison. */
export function difference(
  actual: ArrayLike<number>,
  expected: ArrayLike<number>,
): string | undefined {
  if (actual.length !== expected.length) return `${actual.length} numbers, not ${expected.length}`;
  for (let i = 0; i < expected.length; i++) {
    if (!Object.is(actual[i], expected[i]))
      return `[${i}] of ${actual.length} is ${actual[i]}, not ${expected[i]}`;
  }
  return undefined;
}

/** The names of the kernels that `work` launches. */
export function launchesOf(work: () => void): string[] {
  const names: string[] = [];
  const stop = addProfileListener((event) => {
    if (event.kind === "begin" && event.activity.type === "launch")
      names.push(event.activity.label);
  });
  try {
    work();
  } finally {
    stop();
  }
  return names;
}
