import { polynomial, taylorCos, taylorInverseTangent, taylorSin } from "./polynomial.ts";

/**
 * JavaScript's trigonometric functions for f32.
 *
 * No builtin is used: WGSL promises `sin` and `cos` only to an absolute 2^−11, only within ±π, and
 * `atan` only to 4,096 units in the last place.
 */
export const F32_TRIGONOMETRY = /* wgsl */ `
// quadrant·π/2 + offset, with |offset| ≤ π/4.
struct f32_angle { quadrant: u32, offset: f32 }

// Reduces |x| as wide_reduce_angle does, with 96 bits of 1/2π. It is done in integers because a
// GPU may reassociate floats, which would undo a reduction by parts of π.
fn f32_reduce_angle(x: f32) -> f32_angle {
  let magnitude = f32_magnitude(x);
  let significand = (magnitude & 0x7fffffu) | 0x800000u;
  // The last bit of the significand is worth 2^(field − 150), and the table starts 64 places early.
  let place = clamp(magnitude >> 23u, 126u, 254u) - 86u;
  let index = place >> 5u;
  let words = vec4u(
    F32_TURNS_PER_RADIAN[index],
    F32_TURNS_PER_RADIAN[index + 1u],
    F32_TURNS_PER_RADIAN[index + 2u],
    F32_TURNS_PER_RADIAN[index + 3u]);
  let window = (words.xyz << vec3u(place)) | ((words.yzw >> vec3u(1u)) >> vec3u(~place));
  let outer = vec2u(u64_mul_words(significand, window.z).y, significand * window.x);
  let turns = u64_add(u64_mul_words(significand, window.y), outer);

  let quadrant = (turns.y + 0x20000000u) >> 30u;
  let rest = turns - vec2u(0u, quadrant << 30u);
  let behind = rest.y >= 0x80000000u;
  let parts = vec2f(select(rest, ~rest, behind));
  let distance = fma(parts.y, ${(2 * Math.PI) / 2 ** 32}, parts.x * ${(2 * Math.PI) / 2 ** 64});
  let small = magnitude <= bitcast<u32>(${Math.PI / 4}f);
  let offset = f32_or_bits(select(distance, -distance, behind), magnitude, small);
  return f32_angle(select(quadrant, 0u, small), offset);
}

// The sine of an angle, advanced by some quarter turns.
fn f32_sin_of(angle: f32_angle, advance: u32) -> f32 {
  let quadrant = angle.quadrant + advance;
  let r = angle.offset;
  let t = -r * r;
  let sine = r + r * t * ${polynomial("t", taylorSin(1, 4))};
  let cosine = ${polynomial("t", taylorCos(0, 5))};
  let value = select(sine, cosine, (quadrant & 1u) != 0u);
  return select(value, -value, (quadrant & 2u) != 0u);
}

// The value at x of an odd periodic function with slope 1 at zero, given its value at |x|.
fn f32_odd_periodic(x: f32, value: f32) -> f32 {
  let result = f32_signed_as(x, value, !f32_is_finite(x));
  return f32_or_bits(result, bitcast<u32>(result) ^ f32_sign(value), f32_is_finite(x));
}

fn f32_sin(x: f32) -> f32 {
  return f32_odd_periodic(x, f32_sin_of(f32_reduce_angle(x), 0u));
}

fn f32_cos(x: f32) -> f32 {
  return f32_or_nan(f32_sin_of(f32_reduce_angle(x), 1u), x, !f32_is_finite(x));
}

fn f32_tan(x: f32) -> f32 {
  let angle = f32_reduce_angle(x);
  return f32_odd_periodic(x, f32_sin_of(angle, 0u) / f32_sin_of(angle, 1u));
}

// The angle in [0, π] whose slope is in [0, 1] from the nearer axis: the vertical one if steep.
fn f32_direction(slope: f32, steep: bool, leftward: bool) -> f32 {
  // Past a slope of 1/2 the angle is measured from the diagonal, so that |s| ≤ 1/2.
  let diagonal = slope > 0.5;
  let s = select(slope, (slope - 1.0) / (slope + 1.0), diagonal);
  let t = -s * s;
  let offset = s + s * t * ${polynomial("t", taylorInverseTangent(1, 10))};
  let from_axis = select(f32(diagonal), 2.0 - f32(diagonal), steep);
  let octants = select(from_axis, 4.0 - from_axis, leftward);
  return fma(octants, ${Math.PI / 4}, select(offset, -offset, steep != leftward));
}

fn f32_atan2(a: f32, b: f32) -> f32 {
  let large = f32_split(bitcast<f32>(max(f32_magnitude(a), f32_magnitude(b))));
  let small = f32_split(bitcast<f32>(min(f32_magnitude(a), f32_magnitude(b))));
  let ratio = f32_scale(small.mantissa / large.mantissa, small.power - large.power);
  let slope = f32_or_bits(ratio, 0u, f32_magnitude(a) == 0u);
  let steep = f32_magnitude(a) > f32_magnitude(b);
  let leftward = f32_sign(b) != 0u;
  // A tiny slope is its own angle, and may be subnormal.
  let tiny = !(steep | leftward) & (bitcast<u32>(slope) < bitcast<u32>(0x1p-25f));
  let angle = f32_or_bits(f32_direction(slope, steep, leftward), bitcast<u32>(slope), tiny);
  return f32_or_nan2(f32_copy_sign(angle, a), a, b, false);
}

fn f32_atan(x: f32) -> f32 {
  let a = f32_abs_up_to(x, 0x1p40f);
  return f32_signed_as(x, f32_direction(select(a, 1.0 / a, a > 1.0), a > 1.0, false), false);
}

// The angle in [0, π] of a point on the unit circle, from its absolute sine or cosine.
fn f32_circle_angle(leg: f32, is_sine: bool, leftward: bool) -> f32 {
  let a = f32_abs_up_to(leg, 1.0);
  let other = sqrt((1.0 - a) * (1.0 + a));
  return f32_direction(min(a, other) / max(a, other), (a > other) == is_sine, leftward);
}

fn f32_asin(x: f32) -> f32 {
  return f32_signed_as(x, f32_circle_angle(x, true, false), f32_magnitude(x) > F32_ONE);
}

fn f32_acos(x: f32) -> f32 {
  let angle = f32_circle_angle(x, false, f32_sign(x) != 0u);
  return f32_or_nan(abs(angle), x, f32_magnitude(x) > F32_ONE);
}
`;
