/**
 * Correctly rounded decimal-to-binary conversion in plain f64 arithmetic.
 *
 * A decimal is (head + fraction)·10ᵉ, with head < 2³⁰ its first nine significant digits and
 * fraction < 1 the rest. Split 10ᵉ = high + low, where high has 23 bits. Then
 *
 *     x = head·high + (head·low + fraction·10ᵉ).
 *
 * The first product fits in 53 bits and is exact. The bracket is below 2⁻²¹·x, so its few
 * roundings move x by less than 2⁻⁷²·x. If both ends of that interval round to the same f64,
 * so does x.
 */

/** With a 30-bit head, this many bits of 10ᵉ give an exact product. */
const HIGH_BITS = 23;

/** Four times the error bound above, relative to x. */
const UNCERTAINTY = 2 ** -70;

/** Within these exponents no intermediate overflows or loses bits to underflow. */
const MIN_EXPONENT = -280;
const MAX_EXPONENT = 290;

/** Bits to which a power of ten is computed before it is split; `low` needs 23 + 53. */
const WORKING_BITS = 128;

/** Pairs of high and low, each computed on first use. */
const powers = new Float64Array(2 * (MAX_EXPONENT - MIN_EXPONENT + 1));

/**
 * The f64 nearest to (head + fraction)·10^exponent, or NaN where this method cannot tell: near a
 * tie, or near the ends of the f64 range. `fraction` must be 0 unless `head` has nine digits.
 */
export function roundDecimal(head: number, fraction: number, exponent: number): number {
  if (exponent < MIN_EXPONENT || exponent > MAX_EXPONENT) return Number.NaN;
  const slot = 2 * (exponent - MIN_EXPONENT);
  if (powers[slot] === 0) powers.set(splitPowerOfTen(exponent), slot);
  const high = powers[slot];
  const low = powers[slot + 1];

  const exact = head * high;
  const correction = head * low + fraction * (high + low);
  const margin = exact * UNCERTAINTY;
  const rounded = exact + (correction - margin);
  return rounded === exact + (correction + margin) ? rounded : Number.NaN;
}

function splitPowerOfTen(exponent: number): [high: number, low: number] {
  const power = 10n ** BigInt(Math.abs(exponent));
  const [numerator, denominator] = exponent < 0 ? [1n, power] : [power, 1n];
  const binaryExponent = bitLength(numerator) - bitLength(denominator);
  const mantissa = (numerator << BigInt(WORKING_BITS - binaryExponent)) / denominator;
  const low = BigInt.asUintN(bitLength(mantissa) - HIGH_BITS, mantissa);
  const scaled = (part: bigint) => (Number(part) / 2 ** WORKING_BITS) * 2 ** binaryExponent;
  return [scaled(mantissa - low), scaled(low)];
}

function bitLength(n: bigint): number {
  return n.toString(2).length;
}
