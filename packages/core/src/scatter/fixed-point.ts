/**
 * An exact sum of floating-point terms, as a long fixed-point number that atomics can update.
 *
 * Word 0 holds flags, and words 1, 2, … hold limbs d₀, d₁, … The sum is Σ dₖ·2³²ᵏ units, where a
 * unit is the last place of the smallest term allowed. Limbs are *signed*, so a sum that crosses
 * zero does not borrow through all the limbs above it. Each integer has one such representation,
 * so the words do not depend on the order in which terms and carries arrive.
 */
import { constant } from "../kernel/arguments.ts";
import { helper } from "../kernel/helper.ts";
import type { Vector } from "../kernel/tools.ts";
import { int } from "../scalars/scalar.ts";

/** How sums are laid out. Exponents are biased as in IEEE 754, and a subnormal's counts as 1. */
export interface FixedPoint {
  format: "f32" | "f64";
  fractionBits: number;
  /** The exponent of infinities and NaNs. */
  specialExponent: number;
  lowestExponent: number;
  highestExponent: number;
  flags: Record<keyof typeof FLAGS, number>;
}

/** A NaN term sets both infinities' flags, as ∞ − ∞ is NaN too. */
const FLAGS = {
  positiveInfinity: constant(1),
  negativeInfinity: constant(2),
  outOfRange: constant(4),
};

const FORMATS = {
  f32: { fractionBits: 23, bias: 127 },
  f64: { fractionBits: 52, bias: 1023 },
};

/** Bits above the largest term, for the sign and for carries: room for over 10¹¹ such terms. */
const HEADROOM_BITS = 40;

/** ⌊log₂ x⌋, which `Math.log2` may round up just below a power of two. */
function floorLog2(x: number): number {
  const guess = Math.floor(Math.log2(x));
  return 2 ** guess > x ? guess - 1 : guess;
}

/** The layout for terms with smallest ≤ |term| ≤ largest, and how many words one sum takes. */
export function fixedPointFor(format: "f32" | "f64", magnitudes: readonly [number, number]) {
  const { fractionBits, bias } = FORMATS[format];
  const [lowest, highest] = magnitudes
    .map((x) => (format === "f32" ? Math.fround(x) : x))
    .map((x) => Math.min(Math.max(floorLog2(x) + bias, 1), 2 * bias));
  const layout = {
    format,
    fractionBits: constant(fractionBits),
    specialExponent: constant(2 * bias + 1),
    lowestExponent: int(lowest),
    highestExponent: int(highest),
    flags: FLAGS,
  };
  const bits = highest - lowest + fractionBits + 1 + HEADROOM_BITS;
  return { layout, words: 1 + Math.ceil(bits / 32) };
}

/** The fields of a float. `high` and `low` are the words of its fraction. */
const decode = helper("scatter.decode", {}, (tools, term: number, { format }: FixedPoint) => {
  if (format === "f32") {
    const bits = tools.f32Bits(term);
    const exponent = (bits >>> 23) & 0xff;
    return { negative: bits >>> 31 === 1, exponent, high: 0, low: bits & 0x7fffff };
  }
  const [low, bits] = tools.f64Bits(term);
  const exponent = (bits >>> 20) & 0x7ff;
  return { negative: bits >>> 31 === 1, exponent, high: bits & 0xfffff, low: low | 0 };
});

/** Adds or subtracts `word + carry`, both unsigned, at one limb. Returns the next carry. */
const addToLimb = helper(
  "scatter.addToLimb",
  {},
  ({ atomicAdd }, sum: Vector, at: number, negative: boolean, word: number, carry: number) => {
    const amount = (word + carry) >>> 0;
    if (amount === 0) return carry;
    // With its sign bit flipped, a limb overflows exactly when unsigned arithmetic wraps.
    const before = (atomicAdd(sum, at, negative ? -amount : amount | 0) ^ (1 << 31)) >>> 0;
    return (negative ? before : ~before >>> 0) < amount ? 1 : 0;
  },
);

/** sum ← sum + term, exactly. Any number of threads may do so at once. */
export const addExactly = helper(
  "scatter.addExactly",
  { decode, addToLimb },
  ({ decode, addToLimb, atomicOr }, sum: Vector, term: number, layout: FixedPoint) => {
    const { format, flags, lowestExponent, highestExponent } = layout;
    const { negative, exponent, high, low } = decode(term, layout);
    if ((exponent | high | low) === 0) return;
    if (exponent === layout.specialExponent) {
      const isNotANumber = (high | low) !== 0;
      if (isNotANumber || !negative) atomicOr(sum, 0, flags.positiveInfinity);
      if (isNotANumber || negative) atomicOr(sum, 0, flags.negativeInfinity);
      return;
    }
    const shift = Math.max(exponent, 1) - lowestExponent;
    if (shift < 0 || exponent > highestExponent) {
      atomicOr(sum, 0, flags.outOfRange);
      return;
    }

    const leadingOne = Math.min(exponent, 1) << (layout.fractionBits % 32);
    const significand = format === "f32" ? [low | leadingOne, 0] : [low, high | leadingOne, 0];
    const offset = shift & 31;
    let at = 1 + (shift >> 5);
    let spill = 0;
    let carry = 0;
    for (const word of significand) {
      carry = addToLimb(sum, at++, negative, (word << offset) | spill, carry);
      // Two shifts, as one by 32 would shift by nothing.
      spill = (word >>> 1) >>> (31 - offset);
    }
    while (carry !== 0 && at < sum.length) carry = addToLimb(sum, at++, negative, 0, carry);
    if (carry !== 0) atomicOr(sum, 0, flags.outOfRange);
  },
);
