/**
 * The f32 operations whose WGSL builtins differ from JavaScript.
 *
 * A GPU may assume that NaN and infinity never occur, flush subnormals and ignore the sign of
 * zero, so all of these are recognised and produced through their bits.
 */
export const F32_BITS = /* wgsl */ `
const F32_ONE = 0x3f800000u;

const F32_INFINITY = 0x7f800000u;

const F32_DEFAULT_NAN = 0xffc00000u;

// As a call, this is no constant expression, and so may give an infinity or NaN.
fn f32_from_bits(bits: u32) -> f32 {
  return bitcast<f32>(bits);
}

fn f32_sign(x: f32) -> u32 {
  return bitcast<u32>(x) & 0x80000000u;
}

// The bits of |x|, which sort as |x| does, with NaN last.
fn f32_magnitude(x: f32) -> u32 {
  return bitcast<u32>(x) & 0x7fffffffu;
}

fn f32_copy_sign(magnitude: f32, signed: f32) -> f32 {
  return bitcast<f32>(f32_magnitude(magnitude) | f32_sign(signed));
}

fn f32_is_finite(x: f32) -> bool {
  return f32_magnitude(x) < F32_INFINITY;
}

fn f32_is_nan(x: f32) -> bool {
  return f32_magnitude(x) > F32_INFINITY;
}

// x < 0, or NaN with its sign bit set.
fn f32_is_negative(x: f32) -> bool {
  return bitcast<u32>(x) > 0x80000000u;
}

// The result, or the value with the given bits if the condition holds.
fn f32_or_bits(result: f32, bits: u32, condition: bool) -> f32 {
  return bitcast<f32>(select(bitcast<u32>(result), bits, condition));
}

// The result of an operation on a and b, unless one is NaN: then the first such, quieted. Failing
// that, an invalid operation gives the default NaN.
fn f32_or_nan2(result: f32, a: f32, b: f32, invalid: bool) -> f32 {
  let first = f32_is_nan(a);
  let quieted = select(bitcast<u32>(b), bitcast<u32>(a), first) | 0x400000u;
  return f32_or_bits(f32_or_bits(result, F32_DEFAULT_NAN, invalid), quieted, first | f32_is_nan(b));
}

// The same for an operation on x alone.
fn f32_or_nan(result: f32, x: f32, invalid: bool) -> f32 {
  let quieted = bitcast<u32>(x) | 0x400000u;
  return f32_or_bits(f32_or_bits(result, F32_DEFAULT_NAN, invalid), quieted, f32_is_nan(x));
}

// An integer that sorts as x does, with −0 before +0.
fn f32_rank(x: f32) -> u32 {
  return bitcast<u32>(x) ^ select(0x80000000u, 0xffffffffu, f32_sign(x) != 0u);
}

fn f32_min(a: f32, b: f32) -> f32 {
  return f32_or_nan2(f32_or_bits(a, bitcast<u32>(b), f32_rank(b) < f32_rank(a)), a, b, false);
}

fn f32_max(a: f32, b: f32) -> f32 {
  return f32_or_nan2(f32_or_bits(a, bitcast<u32>(b), f32_rank(a) < f32_rank(b)), a, b, false);
}

fn f32_rem(a: f32, b: f32) -> f32 {
  let remainder = wide_to_f32(wide_rem(wide_from_f32(a), wide_from_f32(b)));
  return f32_or_nan2(remainder, a, b, !f32_is_finite(a) | (f32_magnitude(b) == 0u));
}

// JavaScript's ToInt32. From 2^55 up, NaN and infinity included, the low 32 bits are all zero.
fn f32_to_i32(x: f32) -> i32 {
  let significand = (bitcast<u32>(x) & 0x7fffffu) | 0x800000u;
  let shift = i32(f32_magnitude(x) >> 23u) - 150;
  let shifted = select(significand << u32(shift), significand >> u32(-shift), shift < 0);
  let magnitude = i32(select(shifted, 0u, abs(shift) >= 32));
  return select(magnitude, -magnitude, f32_sign(x) != 0u);
}
`;
