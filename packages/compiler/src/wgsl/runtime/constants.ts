/** The constants of the `Math` functions, derived in fixed point from their series. */

/** Words of 1/2π kept: two of zeros, 1,024 bits to pass the largest f64, and a 192-bit window. */
const TURN_WORDS = 40;

/** Fraction bits in the fixed-point numbers here. It leaves 64 beyond those that are kept. */
const PRECISION = BigInt(32 * TURN_WORDS);
const ONE = 1n << PRECISION;

/** Σ signᵏ / ((2k + 1)·n²ᵏ⁺¹): atanh(1/n) if the sign is 1, and atan(1/n) if it is −1. */
function inverseTangent(n: bigint, sign: 1n | -1n): bigint {
  let sum = 0n;
  for (let power = ONE / n, odd = 1n; power !== 0n; power /= sign * n * n, odd += 2n) {
    sum += power / odd;
  }
  return sum;
}

function word(bits: bigint): string {
  return `0x${BigInt.asUintN(32, bits).toString(16)}u`;
}

function u64(bits: bigint): string {
  return `vec2u(${word(bits)}, ${word(bits >> 32n)})`;
}

/** A positive fixed-point number, rounded to a `wide_float`. */
function wide(value: bigint): string {
  const top = BigInt(value.toString(2).length - 1);
  return `wide_float(0u, ${top - PRECISION}, ${u64(((value >> (top - 64n)) + 1n) >> 1n)})`;
}

function table(length: number, entry: (index: bigint) => string): string {
  return `array(${Array.from({ length }, (_, index) => `\n  ${entry(BigInt(index))}`).join(",")})`;
}

function factorial(n: bigint): bigint {
  return n === 0n ? 1n : n * factorial(n - 1n);
}

/** Returns the WGSL declarations of the constants. */
export function deriveConstants(): string {
  // Machin's formula, and ln((n + 1) / (n − 1)) = 2·atanh(1/n).
  const pi = 16n * inverseTangent(5n, -1n) - 4n * inverseTangent(239n, -1n);
  const ln2 = 2n * inverseTangent(3n, 1n);
  const ln10 = 3n * ln2 + 2n * inverseTangent(9n, 1n);
  const turnsPerRadian = (ONE * ONE) / (2n * pi);
  const turnWord = (index: bigint) => word(turnsPerRadian >> (PRECISION + 32n - 32n * index));

  return /* wgsl */ `
const WIDE_PI = ${wide(pi)};

const WIDE_LN2 = ${wide(ln2)};

const WIDE_LOG2_E = ${wide((ONE * ONE) / ln2)};

const WIDE_LOG10_2 = ${wide((ONE * ln2) / ln10)};

const WIDE_THIRD = ${wide(ONE / 3n)};

// 1/n! and 1/(2n + 1), in units of 2^−63.
const WIDE_INVERSE_FACTORIALS = ${table(20, (n) => u64((1n << 63n) / factorial(n)))};

const WIDE_INVERSE_ODDS = ${table(28, (n) => u64((1n << 63n) / (2n * n + 1n)))};

// The bits of 1/2π, highest first, starting 64 places before the point.
const F64_TURNS_PER_RADIAN = ${table(TURN_WORDS, turnWord)};

const F32_TURNS_PER_RADIAN = ${table(10, turnWord)};
`;
}
