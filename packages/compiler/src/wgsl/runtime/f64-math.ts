/**
 * JavaScript's `Math` for f64. Each function evaluates its textbook identity in wide floats, whose
 * spare bits and range make the usual case distinctions needless, and rounds once.
 */
export const F64_MATH = /* wgsl */ `
// Rounds the value of a function that has the sign of its argument x.
fn f64_signed_as(x: vec2u, value: wide_float, invalid: bool) -> vec2u {
  return f64_or_nan(wide_to_f64(wide_with_sign(value, f64_sign(x))), x, invalid);
}

fn f64_exceeds_one(x: vec2u) -> bool {
  return u64_lt(F64_ONE, f64_abs(x));
}

fn f64_exp(x: vec2u) -> vec2u {
  return f64_or_nan(wide_to_f64(wide_exp(wide_from_f64(x))), x, false);
}

fn f64_expm1(x: vec2u) -> vec2u {
  return f64_signed_as(x, wide_expm1(wide_from_f64(x)), false);
}

// factor·log₂(x).
fn f64_log2_times(x: vec2u, factor: wide_float) -> vec2u {
  let value = wide_mul(wide_log2(wide_from_f64(f64_abs(x))), factor);
  return f64_or_nan(wide_to_f64(value), x, f64_is_negative(x));
}

fn f64_log(x: vec2u) -> vec2u {
  return f64_log2_times(x, WIDE_LN2);
}

fn f64_log2(x: vec2u) -> vec2u {
  return f64_log2_times(x, WIDE_ONE);
}

fn f64_log10(x: vec2u) -> vec2u {
  return f64_log2_times(x, WIDE_LOG10_2);
}

fn f64_log1p(x: vec2u) -> vec2u {
  return f64_signed_as(x, wide_log1p(wide_from_f64(x)), f64_is_negative(x) & f64_exceeds_one(x));
}

fn f64_pow(a: vec2u, b: vec2u) -> vec2u {
  let y = wide_from_f64(b);
  let magnitude = wide_exp2(wide_mul(y, wide_log2(wide_from_f64(f64_abs(a)))));
  let value = wide_to_f64(wide_with_sign(magnitude, select(0u, f64_sign(a), wide_is_odd(y))));
  let complex = f64_is_negative(a) & f64_is_finite(a) & !wide_is_whole(y);
  let indeterminate = all(f64_abs(a) == F64_ONE) & !f64_is_finite(b);
  return select(f64_or_nan2(value, a, b, complex | indeterminate), F64_ONE, f64_is_zero(b));
}

fn f64_cbrt(x: vec2u) -> vec2u {
  // Taking out a power of eight keeps the logarithm small, and so its error.
  let a = wide_from_f64(f64_abs(x));
  let power = a.exponent / 3;
  let root = wide_exp2(wide_mul(wide_log2(wide_scale(a, -3 * power)), WIDE_THIRD));
  return f64_signed_as(x, wide_scale(root, power), false);
}

fn f64_hypot(a: vec2u, b: vec2u) -> vec2u {
  let x = wide_from_f64(a);
  let y = wide_from_f64(b);
  let value = wide_to_f64(wide_sqrt(wide_add(wide_mul(x, x), wide_mul(y, y))));
  let infinite = f64_is_infinite(a) | f64_is_infinite(b);
  return select(f64_or_nan2(value, a, b, false), F64_INFINITY, infinite);
}

fn f64_sin(x: vec2u) -> vec2u {
  let value = wide_sin(wide_reduce_angle(wide_from_f64(x)), 0u);
  return f64_or_nan(wide_to_f64(wide_neg_if(value, f64_sign(x) != 0u)), x, !f64_is_finite(x));
}

fn f64_cos(x: vec2u) -> vec2u {
  let value = wide_sin(wide_reduce_angle(wide_from_f64(x)), 1u);
  return f64_or_nan(wide_to_f64(value), x, !f64_is_finite(x));
}

fn f64_tan(x: vec2u) -> vec2u {
  let angle = wide_reduce_angle(wide_from_f64(x));
  let value = wide_div(wide_sin(angle, 0u), wide_sin(angle, 1u));
  return f64_or_nan(wide_to_f64(wide_neg_if(value, f64_sign(x) != 0u)), x, !f64_is_finite(x));
}

// √(1 − x²), factored so that nothing cancels near ±1.
fn wide_other_leg(x: wide_float) -> wide_float {
  return wide_sqrt(wide_mul(wide_sub(WIDE_ONE, x), wide_add(WIDE_ONE, x)));
}

fn f64_asin(x: vec2u) -> vec2u {
  let a = wide_from_f64(x);
  return f64_or_nan(wide_to_f64(wide_atan2(a, wide_other_leg(a))), x, f64_exceeds_one(x));
}

fn f64_acos(x: vec2u) -> vec2u {
  let a = wide_from_f64(x);
  return f64_or_nan(wide_to_f64(wide_atan2(wide_other_leg(a), a)), x, f64_exceeds_one(x));
}

fn f64_atan(x: vec2u) -> vec2u {
  return f64_or_nan(wide_to_f64(wide_atan2(wide_from_f64(x), WIDE_ONE)), x, false);
}

fn f64_atan2(a: vec2u, b: vec2u) -> vec2u {
  // A zero a lies on the axis even if b is zero too, so it has to be the smaller zero.
  let y = wide_scale(wide_from_f64(a), select(0, WIDE_ZERO_EXPONENT, f64_is_zero(a)));
  return f64_or_nan2(wide_to_f64(wide_atan2(y, wide_from_f64(b))), a, b, false);
}

// (u + u / (u + 1)) / 2, where u = e^|x| − 1.
fn f64_sinh(x: vec2u) -> vec2u {
  let u = wide_expm1(wide_from_f64(f64_abs(x)));
  return f64_signed_as(x, wide_scale(wide_add(u, wide_div(u, wide_add(u, WIDE_ONE))), -1), false);
}

fn f64_cosh(x: vec2u) -> vec2u {
  let e = wide_exp(wide_from_f64(f64_abs(x)));
  return f64_or_nan(wide_to_f64(wide_scale(wide_add(e, wide_div(WIDE_ONE, e)), -1)), x, false);
}

// u / (u + 2), where u = e^2|x| − 1.
fn f64_tanh(x: vec2u) -> vec2u {
  let u = wide_expm1(wide_scale(wide_from_f64(f64_abs(x)), 1));
  return f64_signed_as(x, wide_div(u, wide_add(u, wide_scale(WIDE_ONE, 1))), false);
}

// log1p(|x| + x² / (1 + √(1 + x²))).
fn f64_asinh(x: vec2u) -> vec2u {
  let a = wide_from_f64(f64_abs(x));
  let square = wide_mul(a, a);
  let rise = wide_div(square, wide_add(WIDE_ONE, wide_sqrt(wide_add(WIDE_ONE, square))));
  return f64_signed_as(x, wide_log1p(wide_add(a, rise)), false);
}

// log1p(t + √(t·(x + 1))), where t = x − 1.
fn f64_acosh(x: vec2u) -> vec2u {
  let a = wide_from_f64(x);
  let t = wide_sub(a, WIDE_ONE);
  let value = wide_log1p(wide_add(t, wide_sqrt(wide_mul(t, wide_add(a, WIDE_ONE)))));
  return f64_signed_as(x, value, t.sign != 0u);
}

// log1p(2|x| / (1 − |x|)) / 2.
fn f64_atanh(x: vec2u) -> vec2u {
  let a = wide_from_f64(f64_abs(x));
  let value = wide_log1p(wide_div(wide_scale(a, 1), wide_sub(WIDE_ONE, a)));
  return f64_signed_as(x, wide_scale(value, -1), f64_exceeds_one(x));
}
`;
