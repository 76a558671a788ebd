/**
 * The unpacked form in which f32 and f64 are worked on: ±significand·2^(exponent − 63), with the
 * significand's top bit always set.
 *
 * It has no special values. Zero is 2^−8192 and infinity is 2^8192, so far out of range that what
 * is computed from them underflows or overflows to the right answer, and callers are left with
 * only NaN to decide. Its 11 bits beyond f64 absorb the rounding errors of the `Math` functions.
 */
export const WIDE = /* wgsl */ `
// The sign is 0 or WIDE_MINUS.
struct wide_float { sign: u32, exponent: i32, significand: vec2u }

const WIDE_MINUS = 0x80000000u;

const WIDE_ZERO_EXPONENT = -8192i;

const WIDE_INFINITE_EXPONENT = 8192i;

const WIDE_ONE = wide_float(0u, 0, vec2u(0u, 0x80000000u));

fn wide_select(no: wide_float, yes: wide_float, condition: bool) -> wide_float {
  return wide_float(
    select(no.sign, yes.sign, condition),
    select(no.exponent, yes.exponent, condition),
    select(no.significand, yes.significand, condition));
}

fn wide_with_sign(a: wide_float, sign: u32) -> wide_float {
  return wide_float(sign, a.exponent, a.significand);
}

fn wide_abs(a: wide_float) -> wide_float {
  return wide_with_sign(a, 0u);
}

fn wide_neg_if(a: wide_float, condition: bool) -> wide_float {
  return wide_with_sign(a, a.sign ^ select(0u, WIDE_MINUS, condition));
}

// a·2^n.
fn wide_scale(a: wide_float, n: i32) -> wide_float {
  return wide_float(a.sign, a.exponent + n, a.significand);
}

// |a| < |b|.
fn wide_is_smaller(a: wide_float, b: wide_float) -> bool {
  let tied = a.exponent == b.exponent;
  return select(a.exponent < b.exponent, u64_lt(a.significand, b.significand), tied);
}

// ±bits·2^(exponent − 63).
fn wide_normalize(sign: u32, exponent: i32, bits: vec2u) -> wide_float {
  let shift = u64_clz(bits);
  return wide_float(
    sign,
    select(exponent - i32(shift), WIDE_ZERO_EXPONENT, shift == 64u),
    u64_shl(bits, shift) | WIDE_ONE.significand);
}

// ±word·2^(exponent − 31).
fn wide_normalize_word(sign: u32, exponent: i32, word: u32) -> wide_float {
  let shift = countLeadingZeros(word);
  return wide_float(
    sign,
    select(exponent - i32(shift), WIDE_ZERO_EXPONENT, word == 0u),
    vec2u(0u, word << shift) | WIDE_ONE.significand);
}

fn wide_from_i32(n: i32) -> wide_float {
  return wide_normalize_word(u32(n) & WIDE_MINUS, 31, u32(abs(n)));
}

fn wide_from_f32(x: f32) -> wide_float {
  let bits = bitcast<u32>(x);
  let field = f32_magnitude(x) >> 23u;
  let exponent = select(i32(max(field, 1u)) - 127, WIDE_INFINITE_EXPONENT, field == 0xffu);
  let word = ((bits & 0x7fffffu) | select(0x800000u, 0u, field == 0u)) << 8u;
  return wide_normalize_word(bits & WIDE_MINUS, exponent, word);
}

fn wide_from_f64(x: vec2u) -> wide_float {
  let field = f64_field(x);
  let exponent = select(i32(max(field, 1u)) - 1012, WIDE_INFINITE_EXPONENT, field == 0x7ffu);
  return wide_normalize(f64_sign(x), exponent, f64_significand(x));
}

// Rounds to nearest, ties to even.
fn wide_to_f64(a: wide_float) -> vec2u {
  let field = a.exponent + 1022;
  let bits = u64_shr_sticky(a.significand, u32(max(-field, 0)));
  return f64_pack(a.sign, u32(clamp(field, 0, 0x7fe)), bits);
}

// Rounds to nearest, ties to even.
fn wide_to_f32(a: wide_float) -> f32 {
  let field = a.exponent + 126;
  let bits = u64_shr_sticky(a.significand, u32(max(-field, 0)));
  let kept = bits.y >> 8u;
  let up = (bits.y & 0xffu) + u32((bits.x | (kept & 1u)) != 0u) > 0x80u;
  let magnitude = (u32(clamp(field, 0, 0xfe)) << 23u) + kept + u32(up);
  return bitcast<f32>(a.sign | min(magnitude, F32_INFINITY));
}

// Truncates. An exact cancellation gives +0.
fn wide_add(a: wide_float, b: wide_float) -> wide_float {
  let swap = wide_is_smaller(a, b);
  let large = wide_select(a, b, swap);
  let small = wide_select(b, a, swap);
  let aligned = u64_shr(small.significand, u32(large.exponent - small.exponent));
  let opposed = a.sign != b.sign;
  let sum = u64_add(large.significand, select(aligned, u64_sub(vec2u(), aligned), opposed));
  let carried = !opposed & u64_lt(sum, aligned);
  let bits = select(sum, u64_shr_short(sum, 1u) | WIDE_ONE.significand, carried);
  let sign = select(large.sign, 0u, u64_is_zero(bits));
  return wide_normalize(sign, large.exponent + i32(carried), bits);
}

fn wide_sub(a: wide_float, b: wide_float) -> wide_float {
  return wide_add(a, wide_neg_if(b, true));
}

// Rounds to odd: an inexact result has its last bit set, so a second rounding is still correct.
fn wide_mul(a: wide_float, b: wide_float) -> wide_float {
  let product = u64_mul(a.significand, b.significand);
  let carried = product.high.y >= 0x80000000u;
  let bits = select(u64_add(product.high, product.high), product.high, carried);
  return wide_float(
    a.sign ^ b.sign,
    a.exponent + b.exponent + i32(carried),
    bits | vec2u(u32(!u64_is_zero(product.low)), 0u));
}

// Rounds to odd. The operands' last bits are ignored.
fn wide_div(a: wide_float, b: wide_float) -> wide_float {
  let n = u64_shr_short(a.significand, 1u);
  let d = u64_shr_short(b.significand, 1u);
  let borrowed = u64_lt(n, d);
  let division = u64_divide(select(n, u64_add(n, n), borrowed), d, 63u);
  return wide_float(
    a.sign ^ b.sign,
    a.exponent - b.exponent - i32(borrowed),
    division.quotient | vec2u(u32(!u64_is_zero(division.remainder)), 0u));
}

// √|a| with the sign of a, to 32 < bits ≤ 61 bits and a sticky bit.
fn wide_sqrt_to(a: wide_float, bits: u32) -> wide_float {
  let odd = (a.exponent & 1) != 0;
  let found = u64_sqrt(select(u64_shr_short(a.significand, 1u), a.significand, odd), bits);
  let significand = u64_shl_short(found.root, 64u - bits) | vec2u(u32(found.inexact), 0u);
  return wide_float(a.sign, a.exponent >> 1u, significand);
}

fn wide_sqrt(a: wide_float) -> wide_float {
  return wide_sqrt_to(a, 61u);
}

// a % b, exactly, for operands that came from f32 or f64.
fn wide_rem(a: wide_float, b: wide_float) -> wide_float {
  let gap = a.exponent - b.exponent;
  // Only an infinite a or a zero b lies further apart, and the caller answers those with NaN.
  let bits = select(0, gap, (gap > 0) & (gap < 4096));
  let n = u64_shr_short(a.significand, 1u);
  let d = u64_shr_short(b.significand, 1u);
  let remainder = u64_divide(n, d, u32(bits)).remainder;
  return wide_select(wide_normalize(a.sign, b.exponent + 1, remainder), a, gap < 0);
}
`;
