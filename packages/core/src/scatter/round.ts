/** Rounds a fixed-point sum to the nearest float, ties to even, with integer operations alone. */
import { helper } from "../kernel/helper.ts";
import type { Vector } from "../kernel/tools.ts";
import type { FixedPoint } from "./fixed-point.ts";

/**
 * The 64 leading bits of |sum|, whose highest nonzero limb is word `top`, and the position of the
 * first. The last of the 64 is also set if any bit below them is.
 */
const leadingBits = helper("scatter.leadingBits", (sum: Vector, top: number) => {
  const negative = sum[top] < 0;
  let first = 0;
  let second = 0;
  let third = 0;
  let rest = 0;
  let position = -1;
  let borrow = 0;
  for (let at = 1; at <= top; at++) {
    const limb = sum[at];
    const word = (negative ? -limb : limb) - borrow;
    if (limb !== 0) borrow = limb < 0 === negative ? 0 : 1;
    // A borrow can empty the top word, but then not the one below it.
    if (at === top && word === 0) break;
    rest |= third;
    third = second;
    second = first;
    first = word;
    position += 32;
  }
  const zeros = Math.clz32(first);
  const joined = (upper: number, lower: number) =>
    (upper << zeros) | ((lower >>> 1) >>> (31 - zeros));
  const sticky = (rest | (third << zeros)) === 0 ? 0 : 1;
  return {
    high: joined(first, second),
    low: joined(second, third) | sticky,
    position: position - zeros,
  };
});

/** The high and low word of the float nearest |sum|. An f32 has only the high one. */
const nearestBits = helper(
  "scatter.nearestBits",
  { leadingBits },
  ({ leadingBits }, sum: Vector, top: number, layout: FixedPoint) => {
    const { format, fractionBits, specialExponent } = layout;
    let { high, low, position } = leadingBits(sum, top);
    let exponent = position - fractionBits + layout.lowestExponent;
    if (exponent >= specialExponent) return [specialExponent << (fractionBits % 32), 0];
    // Every term is a multiple of the least subnormal, so only zeros are shifted out.
    for (; exponent < 1; exponent++) {
      low = (low >>> 1) | (high << 31);
      high = (high >>> 1) | 0;
    }
    // The leading one lands in the exponent's field, and so does a carry out of the fraction.
    const field = (exponent - 1) << (fractionBits % 32);
    const roundsUp = (kept: number, dropped: number) =>
      dropped < 0 && ((dropped << 1) | (kept & 1)) !== 0 ? 1 : 0;
    if (format === "f32") {
      const kept = (high >>> 8) | 0;
      return [field + kept + roundsUp(kept, (high << 24) | (low === 0 ? 0 : 1)), 0];
    }
    const kept = (high << 21) | (low >>> 11);
    const rounded = kept + roundsUp(kept, low << 21);
    return [field + ((high >>> 11) | 0) + (kept === -1 && rounded === 0 ? 1 : 0), rounded];
  },
);

/** The float nearest a sum that nobody is adding to. An exact zero is +0. */
export const roundSum = helper(
  "scatter.roundSum",
  { nearestBits },
  ({ nearestBits, f32FromBits, f64FromBits }, sum: Vector, layout: FixedPoint) => {
    const { format, fractionBits, specialExponent, flags } = layout;
    const infinity = specialExponent << (fractionBits % 32);
    const quiet = 1 << ((fractionBits % 32) - 1);
    const sign = 1 << 31;
    let top = sum.length - 1;
    while (top > 0 && sum[top] === 0) top--;
    let high = 0;
    let low = 0;
    if (sum[0] === flags.positiveInfinity) high = infinity;
    else if (sum[0] === flags.negativeInfinity) high = sign | infinity;
    else if (sum[0] !== 0) high = infinity | quiet;
    else if (top > 0) {
      const bits = nearestBits(sum, top, layout);
      high = (sum[top] & sign) | bits[0];
      low = bits[1];
    }
    return format === "f32" ? f32FromBits(high) : f64FromBits(low, high);
  },
);
