/** Small tools for typed arrays, which the host's analyses share. */
import type { NumberArray } from "./scalars/dtype.ts";

/** 0, 1, …, length − 1. */
export function naturalOrder(length: number): Int32Array {
  const order = new Int32Array(length);
  for (let k = 0; k < length; k++) order[k] = k;
  return order;
}

/** Whether two arrays share a byte. */
export function arraysOverlap(a: NumberArray, b: NumberArray): boolean {
  const end = Math.min(a.byteOffset + a.byteLength, b.byteOffset + b.byteLength);
  return a.buffer === b.buffer && Math.max(a.byteOffset, b.byteOffset) < end;
}
