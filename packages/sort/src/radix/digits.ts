/**
 * Digits that adapt to the keys. The least ordinal is subtracted and the leading zeros that remain
 * are dropped, so the first digit always tells some keys apart.
 */
import { helper } from "@sitos/core";
import { ordinalOf } from "../order.ts";

/** The extremes of some keys' ordinals, word by word: `[least high, least low]`, and so on. */
export interface Extremes {
  least: readonly number[];
  greatest: readonly number[];
}

/** The reducer that joins extremes. */
export const EXTREMES = { least: "min", greatest: "max" } as const;

/** The extremes of one key. */
export const extremesOf = helper(
  "radix.extremesOf",
  { ordinalOf },
  ({ ordinalOf }, key: number): Extremes => {
    const { high, low } = ordinalOf(key);
    return { least: [high, low >>> 0], greatest: [high, low >>> 0] };
  },
);

/** Where the bits lie in which some keys differ. */
export interface Spread {
  /** Whether they share their high word. */
  inLow: boolean;
  /** The least value of the first word in which they differ. */
  least: number;
  /** The leading zeros of that word's range. */
  zeros: number;
  /** How many bits follow those zeros; 0 if all keys are equal. */
  bits: number;
}

/** The spread of keys with these extremes. `model` is any key. */
export const spreadOf = helper(
  "radix.spreadOf",
  {},
  ({ formatOf }, model: number, { least, greatest }: Extremes): Spread => {
    const isWide = formatOf(model) === "f64";
    const inLow = isWide && least[0] === greatest[0];
    const zeros = Math.clz32(inLow ? greatest[1] - least[1] : greatest[0] - least[0]);
    const bits = (isWide && !inLow ? 64 : 32) - zeros;
    return { inLow, least: inLow ? least[1] : least[0], zeros, bits };
  },
);

/** A key's first `count` bits within a spread, for 1 ≤ count ≤ 31. */
export const leadingBits = helper(
  "radix.leadingBits",
  { ordinalOf },
  ({ ordinalOf, formatOf, select }, key: number, spread: Spread, count: number): number => {
    const { high, low } = ordinalOf(key);
    const { inLow, least, zeros } = spread;
    const first = (select(inLow, low, high) - least) << zeros;
    // In two shifts, because a shift by 32 shifts by 0.
    const rest = formatOf(key) === "f64" ? select(inLow, 0, (low >>> 1) >>> (31 - zeros)) : 0;
    return ((first | rest) >>> (32 - count)) | 0;
  },
);
