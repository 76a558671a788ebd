import type { Operands } from "./device.ts";
import { type FloatFormat, quietBit, signBit } from "./formats.ts";

/** Zeros, subnormals, the ends of the range, small numbers and NaNs, each with both signs. */
export function specialValues(format: FloatFormat): bigint[] {
  const infinity = format.encode(Infinity);
  const smallestNormal = 1n << BigInt(format.fractionBits);
  const lastHalf = 2 ** format.fractionBits;
  const edges = [0.5, 1, 2, 2 ** 31, 2 ** 32, lastHalf, 2 * lastHalf].map(format.encode);
  const magnitudes = [
    ...[0n, 1n, 2n, 3n, smallestNormal / 2n, infinity - 1n, infinity],
    ...[smallestNormal, ...edges].flatMap((bits) => [bits - 1n, bits, bits + 1n]),
    ...[1e-10, 0.1, 1.5, 2.5, 3, 10, 1000, Math.PI / 2, Math.PI].map(format.encode),
    ...[1n, quietBit(format), quietBit(format) + 5n, quietBit(format) - 1n].map(
      (payload) => infinity | payload,
    ),
  ];
  return magnitudes.flatMap((bits) => [bits, bits | signBit(format)]);
}

/** Every pair of special values. */
export function specialPairs(format: FloatFormat): Operands[] {
  const values = specialValues(format);
  return values.flatMap((a) => values.map((b): Operands => [a, b]));
}

/** Draws the bit patterns of floats from a fixed seed. */
export class Sampler {
  readonly #format: FloatFormat;
  #state = 0x5170_5eed;

  constructor(format: FloatFormat) {
    this.#format = format;
  }

  /** 32 random bits, by Marsaglia's xorshift. */
  word(): number {
    this.#state ^= this.#state << 13;
    this.#state ^= this.#state >>> 17;
    this.#state ^= this.#state << 5;
    return this.#state >>> 0;
  }

  /** A whole number from `low` to `high`, both included. */
  integer(low: number, high: number): number {
    return low + Math.floor((this.word() / 2 ** 32) * (high - low + 1));
  }

  /** Any bit pattern. */
  any(): bigint {
    return this.#bits(this.#format.width);
  }

  /** A number spread evenly from `low` to `high`. */
  uniform(low: number, high: number): bigint {
    return this.#format.encode(low + (Number(this.#bits(64)) / 2 ** 64) * (high - low));
  }

  /** A number of either sign with an exponent from `low` to `high`, or a subnormal below those. */
  scaled(low: number, high: number): bigint {
    return this.#assemble(this.integer(low, high), this.#bits(this.#format.fractionBits));
  }

  /** As `scaled`, but ending in a run of zeros or ones, which provokes ties and long carries. */
  patterned(low: number, high: number): bigint {
    const { fractionBits } = this.#format;
    const run = (1n << BigInt(this.integer(0, fractionBits))) - 1n;
    const fraction = this.#bits(fractionBits);
    const ending = [0n, 0n, 1n & run, run][this.integer(0, 3)];
    return this.#assemble(this.integer(low, high), (fraction & ~run) | ending);
  }

  /** A number of either sign whose magnitude shares a random number of leading bits with `bits`. */
  near(bits: bigint): bigint {
    const { fractionBits, width } = this.#format;
    const distance = BigInt.asIntN(this.integer(0, fractionBits + 1), this.#bits(64));
    return BigInt.asUintN(width, bits + distance) ^ (this.any() & signBit(this.#format));
  }

  #bits(count: number): bigint {
    return BigInt.asUintN(count, (BigInt(this.word()) << 32n) | BigInt(this.word()));
  }

  #assemble(exponent: number, fraction: bigint): bigint {
    const { fractionBits, maxExponent } = this.#format;
    const field = exponent + maxExponent;
    const sign = this.word() & 1 ? signBit(this.#format) : 0n;
    if (field <= 0) return sign | (fraction >> BigInt(-field));
    return sign | (BigInt(field) << BigInt(fractionBits)) | fraction;
  }
}

/** Draws `count` cases from each of the recipes. */
export function draw(count: number, recipes: readonly (() => Operands)[]): Operands[] {
  return recipes.flatMap((recipe) => Array.from({ length: count }, recipe));
}
