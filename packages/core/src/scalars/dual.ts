import type { ScalarDefinition } from "@sitos/compiler";
import { helper } from "../kernel/helper.ts";
import { requireInteger } from "../validate.ts";
import { definitionOf, recordOver, type ScalarDescription } from "./define.ts";
import type { DType, PrimitiveOf, ScalarType } from "./dtype.ts";

interface Dual {
  value: number;
  partials: readonly number[];
}

const MAX_PARTIALS = 64;

/** f(a), given f's value and slope there. A zero partial stays zero, even at an infinite slope. */
const chain = helper(
  "dual.chain",
  (a: Dual, value: number, slope: number): Dual => ({
    value,
    partials: a.partials.map((d) => (d === 0 ? 0 : slope * d)),
  }),
);

/** f(a, b), given f's value and both slopes. A zero partial stays out, even if its slope is NaN. */
const chainBoth = helper(
  "dual.chain",
  (a: Dual, b: Dual, value: number, byA: number, byB: number): Dual => ({
    value,
    partials: a.partials.map(
      (d, k) => (d === 0 ? 0 : byA * d) + (b.partials[k] === 0 ? 0 : byB * b.partials[k]),
    ),
  }),
);

type Rule = (x: number) => readonly [value: number, slope: number];

/** Each function of one variable, with its derivative. */
const RULES: Record<string, Rule> = {
  abs: (x) => [Math.abs(x), Math.sign(x)],
  sign: (x) => [Math.sign(x), 0],
  floor: (x) => [Math.floor(x), 0],
  ceil: (x) => [Math.ceil(x), 0],
  trunc: (x) => [Math.trunc(x), 0],
  round: (x) => [Math.round(x), 0],
  sqrt: (x) => [Math.sqrt(x), 0.5 / Math.sqrt(x)],
  cbrt: (x) => [Math.cbrt(x), 1 / (3 * Math.cbrt(x) * Math.cbrt(x))],
  exp: (x) => [Math.exp(x), Math.exp(x)],
  expm1: (x) => [Math.expm1(x), Math.exp(x)],
  log: (x) => [Math.log(x), 1 / x],
  log1p: (x) => [Math.log1p(x), 1 / (1 + x)],
  log2: (x) => [Math.log2(x), Math.LOG2E / x],
  log10: (x) => [Math.log10(x), Math.LOG10E / x],
  sin: (x) => [Math.sin(x), Math.cos(x)],
  cos: (x) => [Math.cos(x), -Math.sin(x)],
  tan: (x) => [Math.tan(x), 1 + Math.tan(x) * Math.tan(x)],
  asin: (x) => [Math.asin(x), 1 / Math.sqrt(1 - x * x)],
  acos: (x) => [Math.acos(x), -1 / Math.sqrt(1 - x * x)],
  atan: (x) => [Math.atan(x), 1 / (1 + x * x)],
  sinh: (x) => [Math.sinh(x), Math.cosh(x)],
  cosh: (x) => [Math.cosh(x), Math.sinh(x)],
  tanh: (x) => [Math.tanh(x), 1 - Math.tanh(x) * Math.tanh(x)],
  asinh: (x) => [Math.asinh(x), 1 / Math.sqrt(x * x + 1)],
  acosh: (x) => [Math.acosh(x), 1 / Math.sqrt(x * x - 1)],
  atanh: (x) => [Math.atanh(x), 1 / (1 - x * x)],
};

function describeDual(count: number): ScalarDescription<Dual> {
  const functions = Object.entries(RULES).map(([name, rule]) => [
    name,
    helper(
      `dual.${name}`,
      { chain, rule: helper(`dual.${name}`, rule) },
      ({ chain, rule }, a: Dual) => {
        const [value, slope] = rule(a.value);
        return chain(a, value, slope);
      },
    ),
  ]);
  const operators: ScalarDescription<Dual>["operators"] = {
    from: (x) => ({ value: x }),
    add: (a, b) => ({
      value: a.value + b.value,
      partials: a.partials.map((d, k) => d + b.partials[k]),
    }),
    subtract: (a, b) => ({
      value: a.value - b.value,
      partials: a.partials.map((d, k) => d - b.partials[k]),
    }),
    negate: (a) => ({ value: -a.value, partials: a.partials.map((d) => -d) }),
    scale: (a, x) => ({ value: a.value * x, partials: a.partials.map((d) => d * x) }),
    unscale: (a, x) => ({ value: a.value / x, partials: a.partials.map((d) => d / x) }),
    multiply: (a, b) => ({
      value: a.value * b.value,
      partials: a.partials.map((d, k) => d * b.value + a.value * b.partials[k]),
    }),
    divide: (a, b) => {
      const value = a.value / b.value;
      return { value, partials: a.partials.map((d, k) => (d - value * b.partials[k]) / b.value) };
    },
    less: (a, b) => a.value < b.value,
    lessOrEqual: (a, b) => a.value <= b.value,
    pow: helper("dual.pow", { chainBoth }, ({ chainBoth }, a: Dual, b: Dual) => {
      const value = a.value ** b.value;
      const byBase = b.value === 0 ? 0 : b.value * a.value ** (b.value - 1);
      return chainBoth(a, b, value, byBase, value === 0 ? 0 : value * Math.log(a.value));
    }),
    hypot: helper("dual.hypot", { chainBoth }, ({ chainBoth }, a: Dual, b: Dual) => {
      const value = Math.hypot(a.value, b.value);
      return chainBoth(a, b, value, a.value / value, b.value / value);
    }),
    atan2: helper("dual.atan2", { chainBoth }, ({ chainBoth }, a: Dual, b: Dual) => {
      const square = a.value * a.value + b.value * b.value;
      return chainBoth(a, b, Math.atan2(a.value, b.value), b.value / square, -a.value / square);
    }),
  };
  return {
    name: "dual",
    fields: ["value", ["partials", count]],
    operators: { ...Object.fromEntries(functions), ...operators },
  };
}

const definitions = new Map<number, ScalarDefinition>();

/**
 * The element type of forward-mode dual numbers: a value, then its derivatives by `partials`
 * variables. Arithmetic and the floating functions of `Math` carry them along. `<` compares
 * values; `===` compares the derivatives too.
 */
export function dual<T extends DType>(dtype: T, partials = 1): ScalarType<PrimitiveOf<T>> {
  requireInteger("dual", "partials", partials, 1, MAX_PARTIALS);
  const definition = definitions.get(partials) ?? definitionOf(describeDual(partials));
  definitions.set(partials, definition);
  return recordOver(definition, dtype, `dual<${dtype}, ${partials}>`);
}
