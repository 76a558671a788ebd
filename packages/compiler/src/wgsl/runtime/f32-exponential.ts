import { polynomial, taylorExp, taylorInverseTangent } from "./polynomial.ts";

/** A constant as a `vec2f`: 12 bits, whose product with an exponent is exact, and the rest. */
function inTwoParts(value: number): string {
  const head = Math.round(value * 2 ** 12) / 2 ** 12;
  return `vec2f(${head}, ${value - head})`;
}

/**
 * JavaScript's exponentials, logarithms, powers and hyperbolic functions for f32.
 *
 * WGSL bounds `log` near 1 only by an absolute error, lets the error of `exp` grow with its
 * argument, derives the rest from those two, and leaves overflow undefined. So builtins are called
 * only on reduced arguments, and exponents are handled as integers.
 */
export const F32_EXPONENTIAL = /* wgsl */ `
// mantissa·2^power. Zero and infinity have the powers they have as wide floats.
struct f32_scaled { mantissa: f32, power: i32 }

const F32_LN2 = ${inTwoParts(Math.LN2)};

const F32_LOG10_2 = ${inTwoParts(Math.log10(2))};

// |x|, with a mantissa in [1, 2).
fn f32_split(x: f32) -> f32_scaled {
  let a = wide_from_f32(x);
  return f32_scaled(bitcast<f32>(F32_ONE | ((a.significand.y >> 8u) & 0x7fffffu)), a.exponent);
}

// mantissa·2^power for a positive normal mantissa, with overflow and gradual underflow.
fn f32_scale(mantissa: f32, power: i32) -> f32 {
  let bits = bitcast<u32>(mantissa);
  let significand = vec2u(0u, bits << 8u) | WIDE_ONE.significand;
  return wide_to_f32(wide_float(0u, i32(bits >> 23u) - 127 + power, significand));
}

// |x|, or the limit if that is less or x is NaN.
fn f32_abs_up_to(x: f32, limit: f32) -> f32 {
  return bitcast<f32>(min(f32_magnitude(x), bitcast<u32>(limit)));
}

// The value of a function that has the sign of its argument x, and slope 1 at zero. Below 2^−25
// that value is x itself, which is returned untouched in case it is subnormal.
fn f32_signed_as(x: f32, value: f32, invalid: bool) -> f32 {
  let tiny = f32_magnitude(x) < bitcast<u32>(0x1p-25f);
  return f32_or_nan(f32_or_bits(f32_copy_sign(value, x), bitcast<u32>(x), tiny), x, invalid);
}

// e^x = 2^power·e^r, with |r| < 0.35 in place of the mantissa.
fn f32_reduce_exp(argument: f32) -> f32_scaled {
  let x = f32_copy_sign(f32_abs_up_to(argument, 128.0), argument);
  let power = round(x * ${Math.LOG2E});
  return f32_scaled(fma(-power, F32_LN2.y, fma(-power, F32_LN2.x, x)), i32(power));
}

// e^x·2^power.
fn f32_exp_scaled(x: f32, power: i32) -> f32 {
  let reduced = f32_reduce_exp(x);
  return f32_scale(exp(reduced.mantissa), reduced.power + power);
}

// e^x − 1, for |x| ≤ 20.
fn f32_expm1_moderate(x: f32) -> f32 {
  let reduced = f32_reduce_exp(x);
  let r = reduced.mantissa;
  let excess = r + r * r * ${polynomial("r", taylorExp(2, 8))};
  let scale = ldexp(1.0f, reduced.power);
  return select(fma(excess, scale, scale - 1.0), excess, reduced.power == 0);
}

fn f32_exp(x: f32) -> f32 {
  return f32_or_nan(f32_exp_scaled(x, 0), x, false);
}

fn f32_expm1(x: f32) -> f32 {
  let limited = f32_copy_sign(f32_abs_up_to(x, 20.0), x);
  let large = bitcast<u32>(f32_exp_scaled(x, 0));
  return f32_signed_as(x, f32_or_bits(f32_expm1_moderate(limited), large, limited == 20.0), false);
}

// |x|, with a mantissa in [1/√2, √2].
fn f32_split_centred(x: f32) -> f32_scaled {
  let parts = f32_split(x);
  let high = parts.mantissa > ${Math.SQRT2};
  return f32_scaled(select(parts.mantissa, 0.5 * parts.mantissa, high), parts.power + i32(high));
}

// ln(1 + u), for 1 + u in [1/√2, √2]. It is 2·atanh(s) with s = u / (2 + u), and writing 2s as
// u − s·u keeps the error of the division out of the leading term.
fn f32_log1p_small(u: f32) -> f32 {
  let s = u / (2.0 + u);
  let t = s * s;
  return u - s * (u - 2.0 * t * ${polynomial("t", taylorInverseTangent(1, 4))});
}

// The logarithm of 2^power·(1 + u), in the base in which log(2) and log(e) are as given.
fn f32_log_of_parts(power: i32, u: f32, log_2: vec2f, log_e: f32) -> f32 {
  return fma(f32(power), log_2.x, fma(f32(power), log_2.y, f32_log1p_small(u) * log_e));
}

fn f32_log_in_base(x: f32, log_2: vec2f, log_e: f32) -> f32 {
  let parts = f32_split_centred(x);
  let finite = f32_log_of_parts(parts.power, parts.mantissa - 1.0, log_2, log_e);
  let infinity = F32_INFINITY | (u32(parts.power) & 0x80000000u);
  return f32_or_nan(f32_or_bits(finite, infinity, abs(parts.power) > 4096), x, f32_is_negative(x));
}

fn f32_log(x: f32) -> f32 {
  return f32_log_in_base(x, F32_LN2, 1.0);
}

fn f32_log2(x: f32) -> f32 {
  return f32_log_in_base(x, vec2f(1.0, 0.0), ${Math.LOG2E});
}

fn f32_log10(x: f32) -> f32 {
  return f32_log_in_base(x, F32_LOG10_2, ${Math.LOG10E});
}

// ln((1 + u)·2^power), for finite u > −1.
fn f32_log1p_scaled(u: f32, power: i32) -> f32 {
  let parts = f32_split_centred(1.0 + u);
  let excess = select(parts.mantissa - 1.0, u, parts.power == 0);
  return f32_log_of_parts(parts.power + power, excess, F32_LN2, 1.0);
}

fn f32_log1p(x: f32) -> f32 {
  let minus_one = bitcast<u32>(-1.0f);
  let infinite = (bitcast<u32>(x) == minus_one) | !f32_is_finite(x);
  let value = f32_or_bits(f32_log1p_scaled(x, 0), F32_INFINITY, infinite);
  return f32_signed_as(x, value, bitcast<u32>(x) > minus_one);
}

// |a|^n for n < 16, by squaring, which is exact whenever f32 can hold the result. From 16 up only
// powers of two fit, as 3^16 > 2^24, and the general method is exact for those.
fn f32_pow_small(a: f32_scaled, n: u32) -> f32_scaled {
  let square = a.mantissa * a.mantissa;
  let fourth = square * square;
  let powers = vec4f(a.mantissa, square, fourth, fourth * fourth);
  let factors = select(vec4f(1.0), powers, (vec4u(n) & vec4u(1u, 2u, 4u, 8u)) != vec4u());
  return f32_scaled((factors.x * factors.y) * (factors.z * factors.w), a.power * i32(n));
}

// |a|^b as 2^(b·log₂|a|), for a with a centred mantissa.
fn f32_pow_general(a: f32_scaled, b: f32) -> f32_scaled {
  // Beyond 2^40, every base but 1 overflows or underflows.
  let y = f32_copy_sign(f32_abs_up_to(b, 0x1p40f), b);
  // The top 12 bits of y, times the power, make the largest part of the product exactly.
  let head = bitcast<f32>(bitcast<u32>(y) & 0xfffff000u);
  let exact = head * f32(a.power);
  let rest = fma(y - head, f32(a.power), y * (f32_log1p_small(a.mantissa - 1.0) * ${Math.LOG2E}));
  let power = round(clamp(exact + rest, -256.0, 256.0));
  return f32_scaled(exp2(clamp((exact - power) + rest, -1.0, 1.0)), i32(power));
}

fn f32_pow(a: f32, b: f32) -> f32 {
  let base = f32_split_centred(a);
  let y = wide_from_f32(b);
  let small = wide_is_whole(y) & (bitcast<u32>(b) < bitcast<u32>(16.0f));
  let product = f32_pow_small(base, u32(f32_abs_up_to(b, 15.0)));
  let general = f32_pow_general(base, b);
  let finite = f32_scale(
    select(general.mantissa, product.mantissa, small), select(general.power, product.power, small));

  let limit = select(0u, F32_INFINITY, (base.power > 0) == (y.sign == 0u));
  let magnitude = select(bitcast<u32>(finite), limit, abs(base.power) > 4096);
  let value = bitcast<f32>(magnitude | select(0u, f32_sign(a), wide_is_odd(y)));
  let complex = f32_is_negative(a) & f32_is_finite(a) & !wide_is_whole(y);
  let indeterminate = (f32_magnitude(a) == F32_ONE) & !f32_is_finite(b);
  let checked = f32_or_nan2(value, a, b, complex | indeterminate);
  return f32_or_bits(checked, F32_ONE, f32_magnitude(b) == 0u);
}

fn f32_cbrt(x: f32) -> f32 {
  let parts = f32_split(x);
  let power = parts.power / 3;
  let a = ldexp(parts.mantissa, parts.power - 3 * power);
  let guess = exp2(log2(a) * ${1 / 3});
  let square = guess * guess;
  let root = guess - fma(square, guess, -a) / (3.0 * square);
  return f32_or_nan(f32_copy_sign(f32_scale(root, power), x), x, false);
}

fn f32_hypot(a: f32, b: f32) -> f32 {
  let large = f32_split(bitcast<f32>(max(f32_magnitude(a), f32_magnitude(b))));
  let small = f32_split(bitcast<f32>(min(f32_magnitude(a), f32_magnitude(b))));
  let legs = vec2f(large.mantissa, ldexp(small.mantissa, max(small.power - large.power, -32)));
  let value = f32_scale(sqrt(dot(legs, legs)), large.power);
  let infinite = (f32_magnitude(a) == F32_INFINITY) | (f32_magnitude(b) == F32_INFINITY);
  return f32_or_bits(f32_or_nan2(value, a, b, false), F32_INFINITY, infinite);
}

// From 10 up, e^−|x| no longer shows beside e^|x| in the hyperbolic functions.
const F32_HYPERBOLIC_LIMIT = 10.0f;

// The moderate value, or e^|x| / 2 beyond the limit.
fn f32_or_half_exp(moderate: f32, x: f32) -> f32 {
  let large = bitcast<u32>(f32_exp_scaled(bitcast<f32>(f32_magnitude(x)), -1));
  return f32_or_bits(moderate, large, f32_magnitude(x) > bitcast<u32>(F32_HYPERBOLIC_LIMIT));
}

fn f32_sinh(x: f32) -> f32 {
  let u = f32_expm1_moderate(f32_abs_up_to(x, F32_HYPERBOLIC_LIMIT));
  return f32_signed_as(x, f32_or_half_exp(0.5 * (u + u / (u + 1.0)), x), false);
}

fn f32_cosh(x: f32) -> f32 {
  let u = f32_expm1_moderate(f32_abs_up_to(x, F32_HYPERBOLIC_LIMIT));
  return f32_or_nan(f32_or_half_exp(1.0 + 0.5 * u * (u / (u + 1.0)), x), x, false);
}

fn f32_tanh(x: f32) -> f32 {
  let u = f32_expm1_moderate(2.0 * f32_abs_up_to(x, F32_HYPERBOLIC_LIMIT));
  // The second form cannot exceed 1, however the division errs.
  return f32_signed_as(x, select(u / (u + 2.0), 1.0 - 2.0 / (u + 2.0), u > 2.0), false);
}

// From 2^12 up, asinh and acosh are both ln(2x) to within rounding.
const F32_AREA_LIMIT = 0x1p12f;

// ln(1 + u), or ln(2|x|) beyond the limit.
fn f32_area(u: f32, x: f32) -> f32 {
  let large = f32_magnitude(x) > bitcast<u32>(F32_AREA_LIMIT);
  let value = f32_log1p_scaled(select(u, abs(x) - 1.0, large), i32(large));
  return f32_or_bits(value, F32_INFINITY, !f32_is_finite(x));
}

fn f32_asinh(x: f32) -> f32 {
  let a = f32_abs_up_to(x, F32_AREA_LIMIT);
  return f32_signed_as(x, f32_area(a + a * a / (1.0 + sqrt(fma(a, a, 1.0))), x), false);
}

fn f32_acosh(x: f32) -> f32 {
  let t = f32_abs_up_to(x, F32_AREA_LIMIT) - 1.0;
  let value = f32_area(t + sqrt(abs(t * (t + 2.0))), x);
  return f32_or_nan(value, x, bitcast<i32>(x) < i32(F32_ONE));
}

fn f32_atanh(x: f32) -> f32 {
  let a = f32_abs_up_to(x, 0x1.fffffep-1f);
  let finite = 0.5 * f32_log1p_scaled(2.0 * a / (1.0 - a), 0);
  let value = f32_or_bits(finite, F32_INFINITY, f32_magnitude(x) == F32_ONE);
  return f32_signed_as(x, value, f32_magnitude(x) > F32_ONE);
}
`;
