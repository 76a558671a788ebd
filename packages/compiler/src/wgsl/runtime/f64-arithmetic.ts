/** IEEE 754 arithmetic and conversions for f64, rounded to nearest with ties to even. */
export const F64_ARITHMETIC = /* wgsl */ `
// a + b, or a − b if flip is the sign bit. Flipping b beforehand would change a NaN's sign.
//
// Subnormals need no unpacking here, since they share the exponent of the smallest normal numbers.
fn f64_add_signed(a: vec2u, b: vec2u, flip: u32) -> vec2u {
  let addend = b ^ vec2u(0u, flip);
  let swap = u64_lt(f64_abs(a), f64_abs(b));
  let large = select(a, addend, swap);
  let small = select(addend, a, swap);
  let opposed = f64_sign(a ^ addend) != 0u;

  // Ten guard bits lie below each significand, and one bit for the carry above.
  let field = max(f64_field(large), 1u);
  let gap = field - max(f64_field(small), 1u);
  let aligned = u64_shr_sticky(u64_shl_short(f64_significand(small), 10u), gap);
  let term = select(aligned, u64_sub(vec2u(), aligned), opposed);
  let sum = u64_add(u64_shl_short(f64_significand(large), 10u), term);

  let shift = min(u64_clz(sum), field);
  let rounded = f64_pack(f64_sign(large), field - shift, u64_shl(sum, shift));
  let finite = select(rounded, vec2u(0u, f64_sign(a & addend)), u64_is_zero(sum));
  let result = select(large, finite, f64_is_finite(large));
  return f64_or_nan2(result, a, b, opposed & !f64_is_finite(small));
}

fn f64_add(a: vec2u, b: vec2u) -> vec2u {
  return f64_add_signed(a, b, 0u);
}

fn f64_sub(a: vec2u, b: vec2u) -> vec2u {
  return f64_add_signed(a, b, 0x80000000u);
}

fn f64_mul(a: vec2u, b: vec2u) -> vec2u {
  let swap = f64_abs(a).y < f64_abs(b).y;
  let large = select(a, b, swap);
  let small = select(b, a, swap);
  // The larger factor is taken as normal: if it is not, the product underflows to zero anyway.
  let finite = f64_is_finite(large);
  let factor = wide_float(
    f64_sign(large),
    select(WIDE_INFINITE_EXPONENT, i32(f64_field(large)) - 1023, finite),
    u64_shl_short(large, 11u) | WIDE_ONE.significand);
  let product = wide_to_f64(wide_mul(factor, wide_from_f64(small)));
  return f64_or_nan2(product, a, b, !finite & f64_is_zero(small));
}

fn f64_div(a: vec2u, b: vec2u) -> vec2u {
  let quotient = wide_to_f64(wide_div(wide_from_f64(a), wide_from_f64(b)));
  return f64_or_nan2(quotient, a, b, f64_is_zero(a | b) | !(f64_is_finite(a) | f64_is_finite(b)));
}

fn f64_sqrt(a: vec2u) -> vec2u {
  return f64_or_nan(wide_to_f64(wide_sqrt_to(wide_from_f64(a), 54u)), a, f64_is_negative(a));
}

fn f64_rem(a: vec2u, b: vec2u) -> vec2u {
  let remainder = wide_to_f64(wide_rem(wide_from_f64(a), wide_from_f64(b)));
  return f64_or_nan2(remainder, a, b, !f64_is_finite(a) | f64_is_zero(b));
}

// Rounds to a whole number, away from zero or towards it.
fn f64_to_whole(a: vec2u, away: bool) -> vec2u {
  let exponent = i32(f64_field(a)) - 1023;
  let fraction = u64_shr(vec2u(0xffffffffu, 0xfffffu), u32(exponent));
  let whole = u64_add(a, select(vec2u(), fraction, away)) & ~fraction;
  let zero_or_one = f64_copy_sign(select(vec2u(), F64_ONE, away & !f64_is_zero(a)), a);
  return f64_or_nan(select(whole, zero_or_one, exponent < 0), a, false);
}

fn f64_trunc(a: vec2u) -> vec2u {
  return f64_to_whole(a, false);
}

fn f64_floor(a: vec2u) -> vec2u {
  return f64_to_whole(a, f64_sign(a) != 0u);
}

fn f64_ceil(a: vec2u) -> vec2u {
  return f64_to_whole(a, f64_sign(a) == 0u);
}

fn f64_from_u32(n: u32) -> vec2u {
  let shift = countLeadingZeros(n);
  let bits = n << shift;
  return vec2u(bits << 21u, select(((1053u - shift) << 20u) + (bits >> 11u), 0u, n == 0u));
}

fn f64_from_i32(n: i32) -> vec2u {
  return f64_from_u32(u32(abs(n))) | vec2u(0u, u32(n) & 0x80000000u);
}

// JavaScript's ToInt32. From 2^84 up, NaN and infinity included, the low 32 bits are all zero.
fn f64_to_i32(a: vec2u) -> i32 {
  let shift = i32(f64_field(a)) - 1075;
  let raised = select(a.x << u32(shift), 0u, shift >= 32);
  let magnitude = i32(select(raised, u64_shr(f64_significand(a), u32(-shift)).x, shift < 0));
  return select(magnitude, -magnitude, f64_sign(a) != 0u);
}

fn f64_from_f32(x: f32) -> vec2u {
  let a = wide_from_f32(x);
  let exact = f64_pack(a.sign, u32(clamp(a.exponent + 1022, 0, 0x7fe)), a.significand);
  let number = select(exact, vec2u(0u, a.sign), f32_magnitude(x) == 0u);
  let payload = u64_shl_short(vec2u(bitcast<u32>(x) & 0x7fffffu, 0u), 29u);
  return select(number, payload | vec2u(0u, a.sign | 0x7ff80000u), f32_is_nan(x));
}

fn f64_to_f32(a: vec2u) -> f32 {
  // Subnormals are taken as normal, since both underflow to zero.
  let bits = u64_shl_short(a, 11u) | WIDE_ONE.significand;
  let number = wide_to_f32(wide_float(f64_sign(a), i32(f64_field(a)) - 1023, bits));
  let nan = f64_sign(a) | 0x7fc00000u | (bits.y >> 8u);
  return bitcast<f32>(select(bitcast<u32>(number), nan, f64_is_nan(a)));
}
`;
