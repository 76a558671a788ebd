/**
 * Unsigned 64-bit integers, as `vec2u` with the low word first.
 *
 * Throughout the runtime, conditions are joined by `&` and `|` and results are chosen by `select`:
 * `&&`, `||` and `if` would add branches to every copy that a driver inlines. WGSL takes shift
 * counts modulo 32.
 */
export const U64 = /* wgsl */ `
struct u64_product { low: vec2u, high: vec2u }

struct u64_division { quotient: vec2u, remainder: vec2u }

struct u64_root { root: vec2u, inexact: bool }

fn u64_is_zero(a: vec2u) -> bool {
  return (a.x | a.y) == 0u;
}

fn u64_lt(a: vec2u, b: vec2u) -> bool {
  return select(a.y < b.y, a.x < b.x, a.y == b.y);
}

fn u64_add(a: vec2u, b: vec2u) -> vec2u {
  let low = a.x + b.x;
  return vec2u(low, a.y + b.y + u32(low < a.x));
}

fn u64_sub(a: vec2u, b: vec2u) -> vec2u {
  return vec2u(a.x - b.x, a.y - b.y - u32(a.x < b.x));
}

// The number of zeros above the highest one, or 64.
fn u64_clz(a: vec2u) -> u32 {
  let short = a.y == 0u;
  return countLeadingZeros(select(a.y, a.x, short)) + select(0u, 32u, short);
}

// a << n, for 0 < n < 32.
fn u64_shl_short(a: vec2u, n: u32) -> vec2u {
  return vec2u(a.x << n, (a.y << n) | (a.x >> (32u - n)));
}

// a >> n, for 0 < n < 32.
fn u64_shr_short(a: vec2u, n: u32) -> vec2u {
  return vec2u((a.x >> n) | (a.y << (32u - n)), a.y >> n);
}

// a << n, for n < 64.
fn u64_shl(a: vec2u, n: u32) -> vec2u {
  let words = select(a, vec2u(0u, a.x), n >= 32u);
  return vec2u(words.x << n, (words.y << n) | ((words.x >> 1u) >> ~n));
}

// a >> n, for any n.
fn u64_shr(a: vec2u, n: u32) -> vec2u {
  let words = select(a, vec2u(select(a.y, 0u, n >= 64u), 0u), n >= 32u);
  return vec2u((words.x >> n) | ((words.y << 1u) << ~n), words.y >> n);
}

// a >> count, for any count, with the lowest bit set if any one was shifted out. That sticky bit
// is all that rounding needs to know about the lost ones.
fn u64_shr_sticky(a: vec2u, count: u32) -> vec2u {
  let n = min(count, 63u);
  let far = n >= 32u;
  let words = select(a, vec2u(a.y, 0u), far);
  let crossing = (words + words) << vec2u(~n);
  let lost = crossing.x | select(0u, a.x, far);
  return vec2u((words.x >> n) | crossing.y | u32(lost != 0u), words.y >> n);
}

// The full product of two words.
fn u64_mul_words(a: u32, b: u32) -> vec2u {
  let a0 = a & 0xffffu;
  let a1 = a >> 16u;
  let b0 = b & 0xffffu;
  let b1 = b >> 16u;
  let first = a1 * b0 + ((a0 * b0) >> 16u);
  let second = a0 * b1 + (first & 0xffffu);
  return vec2u(a * b, a1 * b1 + (first >> 16u) + (second >> 16u));
}

// The full product: the same scheme, with words for digits.
fn u64_mul(a: vec2u, b: vec2u) -> u64_product {
  let lowest = u64_mul_words(a.x, b.x);
  let first = u64_add(u64_mul_words(a.y, b.x), vec2u(lowest.y, 0u));
  let second = u64_add(u64_mul_words(a.x, b.y), vec2u(first.x, 0u));
  let high = u64_add(u64_mul_words(a.y, b.y), vec2u(first.y, 0u));
  return u64_product(vec2u(lowest.x, second.x), u64_add(high, vec2u(second.y, 0u)));
}

// Divides n·2^bits by d, for 2^62 ≤ d < 2^63 and n < 2d. The quotient is taken modulo 2^64.
//
// Long division, 14 bits a step. A digit estimated from the top 17 bits of d, rounded up, is never
// too large and leaves a remainder below 2d, which the next digit absorbs.
fn u64_divide(n: vec2u, d: vec2u, bits: u32) -> u64_division {
  let top = (d.y >> 14u) + 1u;
  var quotient = vec2u();
  var remainder = n;
  for (var left = i32(bits); left > 0; left -= 14) {
    let width = u32(min(left, 14));
    let digit = (remainder.y >> (14u - width)) / top;
    let multiple = u64_mul_words(d.x, digit) + vec2u(0u, d.y * digit);
    remainder = u64_sub(u64_shl_short(remainder, width), multiple);
    quotient = u64_add(u64_shl_short(quotient, width), vec2u(digit, 0u));
  }
  let fits = !u64_lt(remainder, d);
  return u64_division(
    u64_add(quotient, vec2u(u32(fits), 0u)),
    select(remainder, u64_sub(remainder, d), fits));
}

// The first bits of √(a / 2^64), one a step, for 32 < bits ≤ 61.
fn u64_sqrt(a: vec2u, bits: u32) -> u64_root {
  var unread = a;
  var root = vec2u();
  var remainder = vec2u();
  for (var i = 0u; i < bits; i++) {
    let extended = u64_shl_short(remainder, 2u) | vec2u(unread.y >> 30u, 0u);
    let doubled = u64_add(root, root);
    let trial = u64_add(doubled, doubled) | vec2u(1u, 0u);
    let fits = !u64_lt(extended, trial);
    remainder = select(extended, u64_sub(extended, trial), fits);
    root = doubled | vec2u(u32(fits), 0u);
    unread = u64_shl_short(unread, 2u);
  }
  return u64_root(root, !u64_is_zero(remainder));
}
`;
