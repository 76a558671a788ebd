/**
 * The four functions from which all of f64 `Math` is built: 2^t, log₂, the arctangent and the
 * sine. Each reduces its argument and sums a Taylor series in 64-bit fixed point.
 *
 * Exponentials and logarithms work in base 2, which makes them exact on powers of two.
 */
export const WIDE_MATH = /* wgsl */ `
// 2^power·(1 + excess).
struct wide_exponential { power: i32, excess: wide_float }

// quadrant·π/2 + offset, with |offset| ≤ π/4.
struct wide_angle { quadrant: u32, offset: wide_float }

// One step of Horner's rule for |t| < 1, on a positive sum in units of 2^−63.
fn wide_horner(sum: vec2u, t: wide_float, coefficient: vec2u) -> vec2u {
  let term = u64_mul(sum, u64_shr(t.significand, u32(-1 - t.exponent))).high;
  return select(u64_add(coefficient, term), u64_sub(coefficient, term), t.sign != 0u);
}

// Σ t^k / (first + stride·k)!, over k < terms.
fn wide_factorial_series(t: wide_float, first: i32, stride: i32, terms: i32) -> wide_float {
  var sum = vec2u();
  for (var k = terms - 1; k >= 0; k--) {
    sum = wide_horner(sum, t, WIDE_INVERSE_FACTORIALS[first + stride * k]);
  }
  return wide_normalize(0u, 0, sum);
}

// s·Σ (±s²)^k / (2k + 1), over k < terms: atan(s) if alternating, and otherwise atanh(s).
fn wide_odd_series(s: wide_float, alternating: bool, terms: i32) -> wide_float {
  let t = wide_neg_if(wide_mul(s, s), alternating);
  var sum = vec2u();
  for (var k = terms - 1; k >= 0; k--) {
    sum = wide_horner(sum, t, WIDE_INVERSE_ODDS[k]);
  }
  return wide_mul(s, wide_normalize(0u, 0, sum));
}

fn wide_is_whole(a: wide_float) -> bool {
  let fraction = u64_shl(a.significand, u32(a.exponent + 1));
  return (a.exponent >= 63) | ((a.exponent >= 0) & u64_is_zero(fraction));
}

fn wide_is_odd(a: wide_float) -> bool {
  return wide_is_whole(a) & !wide_is_whole(wide_scale(a, -1));
}

// 2^t, split at the whole number nearest to t.
fn wide_exp2_split(argument: wide_float) -> wide_exponential {
  // Overflow or underflow is certain well before |t| reaches 2^12.
  let t = wide_float(argument.sign, min(argument.exponent, 12), argument.significand);
  let halves = select(t.significand.y >> u32(30 - t.exponent), 0u, t.exponent < -1);
  let nearest = i32((halves + 1u) >> 1u);
  let power = select(nearest, -nearest, t.sign != 0u);
  let r = wide_mul(wide_sub(t, wide_from_i32(power)), WIDE_LN2);
  // |r| < 0.35, so the first term left out is below 2^−64.
  return wide_exponential(power, wide_mul(r, wide_factorial_series(r, 1, 1, 15)));
}

fn wide_exp2_join(parts: wide_exponential) -> wide_float {
  return wide_scale(wide_add(WIDE_ONE, parts.excess), parts.power);
}

fn wide_exp2(t: wide_float) -> wide_float {
  return wide_exp2_join(wide_exp2_split(t));
}

fn wide_exp(x: wide_float) -> wide_float {
  return wide_exp2(wide_mul(x, WIDE_LOG2_E));
}

fn wide_expm1(x: wide_float) -> wide_float {
  let parts = wide_exp2_split(wide_mul(x, WIDE_LOG2_E));
  return wide_select(wide_sub(wide_exp2_join(parts), WIDE_ONE), parts.excess, parts.power == 0);
}

// The whole number nearest to log₂|x|. The threshold is √2.
fn wide_nearest_power(x: wide_float) -> i32 {
  return x.exponent + i32(x.significand.y > 0xb504f333u);
}

// log₂(2^power + excess), for the power nearest to it.
fn wide_log2_near(power: i32, excess: wide_float) -> wide_float {
  // ln((1 + s) / (1 − s)) = 2·atanh(s). As |s| < 0.172, the first term left out is below 2^−65.
  let s = wide_div(excess, wide_add(excess, wide_scale(WIDE_ONE, power + 1)));
  let fraction = wide_mul(wide_odd_series(s, false, 12), wide_scale(WIDE_LOG2_E, 1));
  let sum = wide_add(wide_from_i32(power), fraction);
  // The logarithms of zero and infinity must lie out of range, as they themselves do.
  return wide_scale(sum, select(0, WIDE_INFINITE_EXPONENT, abs(power) > 4096));
}

fn wide_log2(x: wide_float) -> wide_float {
  let power = wide_nearest_power(x);
  return wide_log2_near(power, wide_sub(x, wide_scale(WIDE_ONE, power)));
}

fn wide_log1p(u: wide_float) -> wide_float {
  let x = wide_add(WIDE_ONE, u);
  let power = wide_nearest_power(x);
  let excess = wide_select(wide_sub(x, wide_scale(WIDE_ONE, power)), u, power == 0);
  return wide_mul(wide_log2_near(power, excess), WIDE_LN2);
}

fn wide_atan2(y: wide_float, x: wide_float) -> wide_float {
  let steep = wide_is_smaller(x, y);
  let small = wide_abs(wide_select(y, x, steep));
  let large = wide_abs(wide_select(x, y, steep));
  // Past a slope of 1/2 the angle is measured from the diagonal. So |s| ≤ 1/2, and the first term
  // left out is below 2^−61.
  let diagonal = wide_is_smaller(large, wide_scale(small, 1));
  let s = wide_div(
    wide_select(small, wide_sub(small, large), diagonal),
    wide_select(large, wide_add(small, large), diagonal));
  let leftward = x.sign != 0u;
  let offset = wide_neg_if(wide_odd_series(s, true, 28), steep != leftward);

  let from_axis = select(i32(diagonal), 2 - i32(diagonal), steep);
  let octants = select(from_axis, 4 - from_axis, leftward);
  let base = wide_mul(wide_from_i32(octants), wide_scale(WIDE_PI, -2));
  return wide_with_sign(wide_add(base, offset), y.sign);
}

// The 64 bits of 1/2π that start the given number of places into its table.
fn wide_turn_bits(place: u32) -> vec2u {
  let index = place >> 5u;
  let high = vec2u(F64_TURNS_PER_RADIAN[index + 1u], F64_TURNS_PER_RADIAN[index]);
  let low = vec2u(F64_TURNS_PER_RADIAN[index + 2u], high.x);
  return (high << vec2u(place)) | ((low >> vec2u(1u)) >> vec2u(~place));
}

// Reduces |x| by the method of Payne and Hanek. The leading bits of 1/2π only add whole turns to
// |x|/2π, so they are skipped. The next 192 give the fraction of a turn to 128 bits, enough for
// the f64 that comes closest to a multiple of π/2, which is about 2^−61 away.
fn wide_reduce_angle(x: wide_float) -> wide_angle {
  let place = u32(clamp(x.exponent, -1, 1023) + 1);
  var high = vec2u();
  var low = vec2u();
  var carry = vec2u();
  for (var offset = 128; offset >= 0; offset -= 64) {
    let product = u64_mul(x.significand, wide_turn_bits(place + u32(offset)));
    low = high;
    high = u64_add(product.low, carry);
    carry = u64_add(product.high, vec2u(u32(u64_lt(high, carry)), 0u));
  }

  let quadrant = (high.y + 0x20000000u) >> 30u;
  high.y -= quadrant << 30u;
  let sign = high.y & WIDE_MINUS;
  let turns = wide_add(
    wide_normalize(sign, -1, select(high, ~high, sign != 0u)),
    wide_normalize(sign, -65, select(low, ~low, sign != 0u)));
  let small = x.exponent < -1;
  let offset = wide_select(wide_mul(turns, wide_scale(WIDE_PI, 1)), wide_abs(x), small);
  return wide_angle(select(quadrant, 0u, small), offset);
}

// The sine of an angle, advanced by some quarter turns.
fn wide_sin(angle: wide_angle, advance: u32) -> wide_float {
  let quadrant = angle.quadrant + advance;
  let even = (quadrant & 1u) == 0u;
  let r = angle.offset;
  // As |r| ≤ π/4, the first term left out is below 2^−68.
  let sum = wide_factorial_series(wide_neg_if(wide_mul(r, r), true), i32(even), 2, 10);
  return wide_neg_if(wide_select(sum, wide_mul(r, sum), even), (quadrant & 2u) != 0u);
}
`;
