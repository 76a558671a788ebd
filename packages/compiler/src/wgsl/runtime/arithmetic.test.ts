import { afterAll, describe, expect, it } from "vitest";
import { type Operands, type Signature, TestDevice } from "./testing/device.ts";
import {
  bool,
  type FloatFormat,
  f32,
  f64,
  i32,
  quietBit,
  signBit,
  u32,
} from "./testing/formats.ts";
import { draw, Sampler, specialPairs } from "./testing/samples.ts";

const CASES_PER_RECIPE = 12_000;

const device = await TestDevice.open();
afterAll(() => device?.close());

function floatCases(format: FloatFormat): Operands[] {
  const sample = new Sampler(format);
  const { fractionBits: precision, maxExponent: top } = format;
  const bottom = -top - precision;
  const half = top >> 1;
  const cancelling = (a: bigint): Operands => [a, sample.near(a)];
  const squared = (a: bigint): Operands => [sample.near(format.encode(format.decode(a) ** 2)), a];
  const random = draw(CASES_PER_RECIPE, [
    () => [sample.any(), sample.any()],
    () => [sample.scaled(-2, 2), sample.scaled(-2, 2)],
    () => [sample.patterned(-4, 90), sample.patterned(-4, 90)],
    () => [sample.patterned(0, 1), sample.patterned(-precision - 3, 1)],
    () => cancelling(sample.patterned(bottom, top)),
    () => squared(sample.patterned(-half, half)),
    // Results around the two ends of the range.
    () => [sample.patterned(bottom, 4 - top), sample.patterned(bottom, 4 - top)],
    () => [sample.patterned(bottom, precision - top), sample.patterned(-precision, precision)],
    () => [sample.patterned(top - 2, top), sample.patterned(top - precision - 2, top)],
    () => [sample.patterned(top - 2, top), sample.patterned(-2, 2)],
    () => [sample.patterned(bottom, -top), sample.patterned(top - precision, top)],
  ]);
  return [...specialPairs(format), ...random];
}

function integerCases(): Operands[] {
  const sample = new Sampler(f32);
  const powers = Array.from({ length: 33 }, (_, n) => 2 ** n);
  const edges = powers.flatMap((power) => [power - 1, power, power + 1, -power]);
  return [
    ...edges.map((n): Operands => [u32.encode(n), 0n]),
    ...draw(CASES_PER_RECIPE, [() => [u32.encode(sample.word() >> sample.integer(0, 31)), 0n]]),
  ];
}

/** The NaN that x86 gives. JavaScript leaves its bits open, and other processors differ. */
function nanFrom(format: FloatFormat, operands: readonly bigint[]): bigint {
  const first = operands.find((bits) => Number.isNaN(format.decode(bits)));
  return (first ?? format.encode(-Infinity)) | quietBit(format);
}

/** Converts between widths. A NaN keeps its sign and the top of its payload. */
function convert(from: FloatFormat, to: FloatFormat, bits: bigint): bigint {
  const value = from.decode(bits);
  if (!Number.isNaN(value)) return to.encode(value);
  const payload =
    BigInt.asUintN(from.fractionBits, bits) << BigInt(to.fractionBits - from.fractionBits);
  return to.encode(bits & signBit(from) ? -Infinity : Infinity) | quietBit(to) | payload;
}

async function expectBits(
  signature: Signature,
  cases: readonly Operands[],
  reference: (a: bigint, b: bigint) => bigint,
): Promise<void> {
  const results = (await device?.evaluate(signature, cases)) ?? [];
  const faults = cases.flatMap(([a, b], index) => {
    const expected = reference(a, b);
    if (results[index] === expected) return [];
    const [x, y, got, wanted] = [a, b, results[index], expected].map((bits) => bits.toString(16));
    return [`${signature.name}(${x}, ${y}) is ${got}, not ${wanted}`];
  });
  expect(faults.slice(0, 5)).toEqual([]);
}

type Operation = (a: number, b: number) => number;

function itMatches(format: FloatFormat, cases: Operands[], operations: Record<string, Operation>) {
  for (const [suffix, operation] of Object.entries(operations)) {
    const name = `${format.name}_${suffix}`;
    const arity = operation.length;
    it(`${name} matches JavaScript bit for bit`, () =>
      expectBits({ name, operand: format, result: format, arity }, cases, (a, b) => {
        const value = operation(format.decode(a), format.decode(b));
        return Number.isNaN(value) ? nanFrom(format, [a, b].slice(0, arity)) : format.encode(value);
      }));
  }
}

describe.skipIf(!device)("exact operations on WebGPU", () => {
  const cases = { f64: floatCases(f64), f32: floatCases(f32) };

  itMatches(f64, cases.f64, {
    add: (a, b) => a + b,
    sub: (a, b) => a - b,
    mul: (a, b) => a * b,
    div: (a, b) => a / b,
    sqrt: Math.sqrt,
    floor: Math.floor,
    ceil: Math.ceil,
    trunc: Math.trunc,
  });

  for (const format of [f64, f32]) {
    itMatches(format, cases[format.name], { min: Math.min, max: Math.max, rem: (a, b) => a % b });

    const name = `${format.name}_to_i32`;
    it(`${name} wraps as JavaScript's | 0 does`, () =>
      expectBits({ name, operand: format, result: i32, arity: 1 }, cases[format.name], (a) =>
        i32.encode(format.decode(a) | 0),
      ));
  }

  it.each([
    ["f64_neg", (a: bigint) => a ^ signBit(f64)],
    ["f64_abs", (a: bigint) => a & ~signBit(f64)],
  ])("%s changes only the sign bit, even of NaN", (name, reference) =>
    expectBits({ name, operand: f64, result: f64, arity: 1 }, specialPairs(f64), reference),
  );

  it.each<[string, (a: number, b: number) => boolean]>([
    ["f64_eq", (a, b) => a === b],
    ["f64_ne", (a, b) => a !== b],
    ["f64_lt", (a, b) => a < b],
    ["f64_le", (a, b) => a <= b],
  ])("%s compares as JavaScript does", (name, holds) =>
    expectBits({ name, operand: f64, result: bool, arity: 2 }, cases.f64, (a, b) =>
      BigInt(holds(f64.decode(a), f64.decode(b))),
    ),
  );

  it.each([
    ["f64_from_i32", i32],
    ["f64_from_u32", u32],
  ])("%s is exact", (name, operand) =>
    expectBits({ name, operand, result: f64, arity: 1 }, integerCases(), (a) =>
      f64.encode(operand.decode(a)),
    ),
  );

  it("f64_from_f32 is exact, for subnormals too", () =>
    expectBits({ name: "f64_from_f32", operand: f32, result: f64, arity: 1 }, cases.f32, (a) =>
      convert(f32, f64, a),
    ));

  it("f64_to_f32 rounds to even, for subnormals too", () => {
    const sample = new Sampler(f64);
    const inRange = draw(CASES_PER_RECIPE, [
      () => [sample.patterned(-152, -124), 0n],
      () => [sample.patterned(126, 128), 0n],
    ]);
    const signature = { name: "f64_to_f32", operand: f64, result: f32, arity: 1 };
    return expectBits(signature, [...cases.f64, ...inRange], (a) => convert(f64, f32, a));
  });
});
