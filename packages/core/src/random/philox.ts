/** Philox4x32-10: Salmon, Moraes, Dror and Shaw, "Parallel Random Numbers: As Easy as 1, 2, 3". */
import { helper } from "../kernel/helper.ts";

/** 128 bits, as unsigned words. */
export type Words = readonly [number, number, number, number];

/** The random words for a counter, under a key. */
export const philox = helper(
  "philox",
  {},
  ({ mulHigh, unroll }, counter: Words, key: readonly [number, number]): Words => {
    const multipliers = [0xd2511f53, 0xcd9e8d57];
    const keySteps = [0x9e3779b9, 0xbb67ae85];
    const round = ([a, b, c, d]: Words, k: number): Words => [
      (mulHigh(multipliers[1], c) ^ b ^ (key[0] + Math.imul(k, keySteps[0]))) >>> 0,
      Math.imul(multipliers[1], c) >>> 0,
      (mulHigh(multipliers[0], a) ^ d ^ (key[1] + Math.imul(k, keySteps[1]))) >>> 0,
      Math.imul(multipliers[0], a) >>> 0,
    ];
    return unroll(10, (k) => k).reduce(round, counter);
  },
);
