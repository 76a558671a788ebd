/** The order of `TypedArray.prototype.sort`, in integers: −0 before 0, and every NaN last. */
import { helper } from "@sitos/core";

/** The element types that have this order. */
export const KEY_TYPES = ["i32", "u32", "f32", "f64"] as const;

/** Two u32s that order as a key does, `high` first. For a 32-bit key, `low` is 0. */
export interface Ordinal {
  high: number;
  low: number;
}

/** A key's ordinal. All NaNs share the greatest, whatever their sign and payload. */
export const ordinalOf = helper(
  "sort.ordinalOf",
  {},
  ({ formatOf, f32Bits, f64Bits, select }, key: number): Ordinal => {
    const format = formatOf(key);
    if (format === "u32") return { high: key, low: 0 };
    if (format === "i32") return { high: (key ^ 0x80000000) >>> 0, low: 0 };
    const [low, high] = format === "f64" ? f64Bits(key) : [0, f32Bits(key)];
    const infinity = format === "f64" ? 0x7ff00000 : 0x7f800000;
    // Both masks are all ones or all zeros.
    const negative = high >> 31;
    const nan = (infinity - ((high & 0x7fffffff) | select(low === 0, 0, 1))) >> 31;
    return {
      high: ((high ^ (negative | 0x80000000)) | nan) >>> 0,
      low: format === "f64" ? ((low ^ negative) | nan) >>> 0 : 0,
    };
  },
);

/** Whether a sorts strictly before b. */
export const precedes = helper(
  "sort.precedes",
  { ordinalOf },
  ({ ordinalOf, formatOf, select }, a: number, b: number): boolean => {
    const format = formatOf(a);
    if (format === "i32" || format === "u32") return a < b;
    const [x, y] = [ordinalOf(a), ordinalOf(b)];
    return format === "f32"
      ? x.high < y.high
      : select(x.high === y.high, x.low < y.low, x.high < y.high);
  },
);
