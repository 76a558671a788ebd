/** The f64 encoding: its fields, and the operations that need no arithmetic. */
export const F64_BITS = /* wgsl */ `
const F64_ONE = vec2u(0u, 0x3ff00000u);

const F64_INFINITY = vec2u(0u, 0x7ff00000u);

// What x86 gives for an invalid operation.
const F64_DEFAULT_NAN = vec2u(0u, 0xfff80000u);

fn f64_sign(a: vec2u) -> u32 {
  return a.y & 0x80000000u;
}

// The biased exponent.
fn f64_field(a: vec2u) -> u32 {
  return (a.y >> 20u) & 0x7ffu;
}

// The fraction under its leading one, which a subnormal lacks.
fn f64_significand(a: vec2u) -> vec2u {
  return vec2u(a.x, (a.y & 0xfffffu) | select(0x100000u, 0u, (a.y & 0x7ff00000u) == 0u));
}

// Rounds the top 53 of 64 bits to nearest, ties to even. The field is the biased exponent less one:
// the leading bit adds that one unless the result is subnormal, and a carry adds another.
fn f64_pack(sign: u32, field: u32, bits: vec2u) -> vec2u {
  let kept = u64_shr_short(bits, 11u);
  let up = (bits.x & 0x7ffu) + (kept.x & 1u) > 0x400u;
  let magnitude = u64_add(kept, vec2u(u32(up), field << 20u));
  return select(magnitude, F64_INFINITY, magnitude.y >= F64_INFINITY.y) | vec2u(0u, sign);
}

fn f64_neg(a: vec2u) -> vec2u {
  return vec2u(a.x, a.y ^ 0x80000000u);
}

fn f64_abs(a: vec2u) -> vec2u {
  return vec2u(a.x, a.y & 0x7fffffffu);
}

fn f64_copy_sign(magnitude: vec2u, signed: vec2u) -> vec2u {
  return f64_abs(magnitude) | vec2u(0u, f64_sign(signed));
}

fn f64_is_zero(a: vec2u) -> bool {
  return u64_is_zero(f64_abs(a));
}

fn f64_is_finite(a: vec2u) -> bool {
  return f64_abs(a).y < F64_INFINITY.y;
}

fn f64_is_infinite(a: vec2u) -> bool {
  return all(f64_abs(a) == F64_INFINITY);
}

fn f64_is_nan(a: vec2u) -> bool {
  return (f64_abs(a).y | u32(a.x != 0u)) > F64_INFINITY.y;
}

// a < 0, or NaN with its sign bit set.
fn f64_is_negative(a: vec2u) -> bool {
  return (a.y | u32(a.x != 0u)) > 0x80000000u;
}

// The result of an operation on a and b, unless one is NaN: then the first such, quieted. Failing
// that, an invalid operation gives the default NaN.
fn f64_or_nan2(result: vec2u, a: vec2u, b: vec2u, invalid: bool) -> vec2u {
  let first = f64_is_nan(a);
  let quieted = select(b, a, first) | vec2u(0u, 0x80000u);
  return select(select(result, F64_DEFAULT_NAN, invalid), quieted, first | f64_is_nan(b));
}

// The same for an operation on a alone.
fn f64_or_nan(result: vec2u, a: vec2u, invalid: bool) -> vec2u {
  return select(select(result, F64_DEFAULT_NAN, invalid), a | vec2u(0u, 0x80000u), f64_is_nan(a));
}

// An integer that sorts as a does, with −0 before +0.
fn f64_rank(a: vec2u) -> vec2u {
  return select(f64_neg(a), ~a, f64_sign(a) != 0u);
}

fn f64_eq(a: vec2u, b: vec2u) -> bool {
  return (all(a == b) & !f64_is_nan(a)) | f64_is_zero(a | b);
}

fn f64_ne(a: vec2u, b: vec2u) -> bool {
  return !f64_eq(a, b);
}

fn f64_lt(a: vec2u, b: vec2u) -> bool {
  return u64_lt(f64_rank(a), f64_rank(b)) & !(f64_is_zero(a | b) | f64_is_nan(a) | f64_is_nan(b));
}

fn f64_le(a: vec2u, b: vec2u) -> bool {
  let ordered = !u64_lt(f64_rank(b), f64_rank(a)) | f64_is_zero(a | b);
  return ordered & !(f64_is_nan(a) | f64_is_nan(b));
}

fn f64_min(a: vec2u, b: vec2u) -> vec2u {
  return f64_or_nan2(select(b, a, u64_lt(f64_rank(a), f64_rank(b))), a, b, false);
}

fn f64_max(a: vec2u, b: vec2u) -> vec2u {
  return f64_or_nan2(select(a, b, u64_lt(f64_rank(a), f64_rank(b))), a, b, false);
}
`;
