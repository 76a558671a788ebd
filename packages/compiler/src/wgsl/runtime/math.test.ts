import { bignumber } from "mathjs";
import { afterAll, describe, expect, it } from "vitest";
import { type Operands, TestDevice } from "./testing/device.ts";
import { type FloatFormat, f32, f64 } from "./testing/formats.ts";
import { binaryCases, unaryCases } from "./testing/math-cases.ts";
import { specialPairs } from "./testing/samples.ts";

const CASES_PER_RECIPE = 2000;

/**
 * The greatest distance from JavaScript's result, in units in the last place (ulp). The f64 bounds
 * are mostly the engine's own error. The f32 bounds leave room for a GPU's division and builtins.
 */
const BOUNDS = {
  exp: { f64: 2, f32: 4 },
  expm1: { f64: 2, f32: 4 },
  log: { f64: 1, f32: 2 },
  log1p: { f64: 1, f32: 3 },
  log2: { f64: 2, f32: 3 },
  log10: { f64: 2, f32: 3 },
  pow: { f64: 3, f32: 10 },
  sin: { f64: 1, f32: 3 },
  cos: { f64: 1, f32: 3 },
  tan: { f64: 1, f32: 6 },
  asin: { f64: 1, f32: 6 },
  acos: { f64: 1, f32: 6 },
  atan: { f64: 1, f32: 4 },
  atan2: { f64: 1, f32: 4 },
  sinh: { f64: 3, f32: 4 },
  cosh: { f64: 3, f32: 4 },
  tanh: { f64: 2, f32: 5 },
  asinh: { f64: 2, f32: 5 },
  acosh: { f64: 2, f32: 5 },
  atanh: { f64: 2, f32: 5 },
  cbrt: { f64: 1, f32: 2 },
  hypot: { f64: 2, f32: 4 },
};

type Name = keyof typeof BOUNDS;

/** The error of f32 pow grows with the logarithm of its result, which it holds in an f32. */
const F32_POW_ULPS_PER_OCTAVE = 2;

/** Above this exponent, V8's pow errs by hundreds of ulp for a base near 1. */
const LARGEST_TRUSTED_EXPONENT = 2 ** 31;

function reference(name: Name, a: number, b: number): number {
  if (name === "atan2" || name === "hypot") return Math[name](a, b);
  if (name !== "pow") return Math[name](a);
  const power = a ** b;
  const trusted = Math.abs(b) <= LARGEST_TRUSTED_EXPONENT || power === 0 || !Number.isFinite(power);
  return trusted ? power : bignumber(a.toPrecision(60)).pow(b.toPrecision(60)).toNumber();
}

function allowedUlps(name: Name, format: FloatFormat, expected: number): number {
  const growing = name === "pow" && format === f32;
  const octaves = growing ? Math.min(Math.abs(Math.log2(Math.abs(expected))), 150) : 0;
  return BOUNDS[name][format.name] + F32_POW_ULPS_PER_OCTAVE * octaves;
}

const device = await TestDevice.open();
afterAll(() => device?.close());

/** Checks every result against the reference. A wrong sign, even of zero, is a huge distance. */
async function expectWithin(
  name: Name,
  format: FloatFormat,
  cases: readonly Operands[],
  ulps: (expected: number) => number,
): Promise<void> {
  const arity = Math[name].length;
  const signature = { name: `${format.name}_${name}`, operand: format, result: format, arity };
  const results = (await device?.evaluate(signature, cases)) ?? [];
  const faults = cases.flatMap((operands, index) => {
    const [a, b] = operands.map(format.decode);
    const expected = reference(name, a, b);
    const got = format.decode(results[index]);
    const distance = Math.abs(Number(results[index] - format.encode(expected)));
    if (Number.isNaN(expected) && Number.isNaN(got)) return [];
    if (!Number.isNaN(expected) && !Number.isNaN(got) && distance <= ulps(expected)) return [];
    return [`${signature.name}(${[a, b].slice(0, arity)}) is ${got}, not ${expected}`];
  });
  expect(faults.slice(0, 5)).toEqual([]);
}

describe.skipIf(!device).each([f64, f32])("$name Math on WebGPU", (format) => {
  const unary = unaryCases(format, CASES_PER_RECIPE);
  const binary = binaryCases(format, CASES_PER_RECIPE);
  const isSingular = (x: number) => x === 0 || !Number.isFinite(x);
  const singular = specialPairs(format).filter((pair) =>
    pair.map(format.decode).some((x) => isSingular(x) || Math.abs(x) === 1),
  );

  describe.each(Object.keys(BOUNDS) as Name[])("%s", (name) => {
    it("stays within its bound", () =>
      expectWithin(name, format, Math[name].length === 2 ? binary : unary, (expected) =>
        allowedUlps(name, format, expected),
      ));

    it("gives JavaScript's zeros, ones, infinities and NaNs at 0, ±1, ±∞ and NaN", () => {
      const cases = singular.filter((pair) => {
        const [a, b] = pair.map(format.decode);
        const value = reference(name, a, b);
        const applies = Math[name].length === 2 || isSingular(a) || Math.abs(a) === 1;
        return applies && (isSingular(value) || Math.abs(value) === 1);
      });
      return expectWithin(name, format, cases, () => 0);
    });
  });

  const upTo = (last: number) => Array.from({ length: last }, (_, index) => index + 1);
  const powersOfTwo = upTo(2 * format.maxExponent).map((n) => n - format.maxExponent);
  const wholePowers = upTo(50)
    .flatMap((base) => upTo(33).map((n) => [-base, n]))
    .filter(([base, n]) => Math.abs(base ** n) < 2 ** format.fractionBits);

  it.each<[Name, string, number[][]]>([
    ["pow", "whole numbers", wholePowers],
    ["pow", "powers of two", powersOfTwo.map((n) => [2, n])],
    ["log2", "powers of two", powersOfTwo.map((n) => [2 ** n, 0])],
    ["log10", "powers of ten", upTo(10).map((n) => [10 ** n, 0])],
    ["cbrt", "cubes", upTo(200).map((n) => [n ** 3, 0])],
  ])("%s is exact on %s", (name, _, operands) => {
    const cases = operands.map(([a, b]): Operands => [format.encode(a), format.encode(b)]);
    return expectWithin(name, format, cases, () => 0);
  });
});
