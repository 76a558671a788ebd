import type { Operands } from "./device.ts";
import { type FloatFormat, signBit } from "./formats.ts";
import { draw, Sampler, specialPairs, specialValues } from "./samples.ts";

/** The f64 and the f32 that lie closest to a multiple of π/2. */
const HARDEST_ANGLES = [6381956970095103 * 2 ** 797, 16367173 * 2 ** 72];

/** Arguments for the functions of one variable: all scales, and where each is hard. */
export function unaryCases(format: FloatFormat, count: number): Operands[] {
  const sample = new Sampler(format);
  const top = format.maxExponent;
  const near = (value: number) => sample.near(format.encode(value));
  const recipes = [
    () => sample.any(),
    () => sample.scaled(-60, 12),
    () => sample.scaled(-top - format.fractionBits, -top),
    () => sample.uniform(-1, 1),
    () => sample.uniform(-12, 12),
    () => sample.uniform(-0.85 * top, 0.85 * top),
    () => near(1),
    () => near((top + sample.integer(1, 2)) * Math.LN2),
    () => near((sample.integer(1, 1000) * Math.PI) / 4),
  ];
  const fixed = [...specialValues(format), ...HARDEST_ANGLES.map(format.encode)];
  return [
    ...fixed.map((a): Operands => [a, 0n]),
    ...draw(
      count,
      recipes.map((recipe) => () => [recipe(), 0n]),
    ),
  ];
}

/** Arguments for pow, atan2 and hypot. */
export function binaryCases(format: FloatFormat, count: number): Operands[] {
  const sample = new Sampler(format);
  const top = format.maxExponent;
  const bottom = -top - format.fractionBits;
  /** A positive base, with an exponent that takes it anywhere in the range or just outside. */
  const spanning = (bits: bigint): Operands => {
    const base = bits & ~signBit(format);
    const target = format.decode(sample.uniform(bottom - 2, top + 2));
    return [base, format.encode(target / Math.log2(format.decode(base)))];
  };
  const random = draw(count, [
    () => [sample.any(), sample.any()],
    () => [sample.scaled(-3, 3), sample.scaled(-3, 3)],
    () => [sample.scaled(bottom, 2 - top), sample.scaled(bottom, 2 - top)],
    () => [sample.scaled(top - 2, top), sample.scaled(top - 2, top)],
    () => [sample.scaled(-4, 4), format.encode(sample.integer(-20, 20))],
    () => spanning(sample.scaled(bottom, top)),
    () => spanning(sample.scaled(-1, 1)),
    () => spanning(sample.near(format.encode(1))),
  ]);
  return [...specialPairs(format), ...random];
}
