import type { DType } from "@sitos/core";

/** Whether elements have a real and an imaginary part. */
export function isComplex(dtype: DType): boolean {
  return dtype === "c64" || dtype === "c128";
}

/** How many numbers an element takes in an array that was read from a view. */
export function partsOf(dtype: DType): 1 | 2 {
  return isComplex(dtype) ? 2 : 1;
}

const SINGLE = {
  bytes: 4,
  epsilon: 2 ** -23,
  leastNormal: 2 ** -126,
  greatest: 2 ** 128 - 2 ** 104,
};
const DOUBLE = { bytes: 8, epsilon: 2 ** -52, leastNormal: 2 ** -1022, greatest: Number.MAX_VALUE };

/** The number format of each part of an element. */
export function precisionOf(dtype: DType): typeof DOUBLE {
  return dtype === "f32" || dtype === "c64" ? SINGLE : DOUBLE;
}

/** Real numbers as complex ones: each followed by a zero. */
export function withImaginaryParts(real: ArrayLike<number>): Float64Array {
  const interleaved = new Float64Array(2 * real.length);
  for (let i = 0; i < real.length; i++) interleaved[2 * i] = real[i];
  return interleaved;
}
