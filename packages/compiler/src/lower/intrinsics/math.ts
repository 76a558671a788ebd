import { fail } from "../../diagnostics.ts";
import { isFloating } from "../../infer/lattice.ts";
import { typeOf } from "../../ir/ir.ts";
import type { Context } from "../context.ts";
import {
  applyInCommon,
  applyToBits,
  commonType,
  convertNumber,
  divideIntegers,
  literalValue,
  numberBinary,
  power,
  truthOf,
} from "../numbers.ts";
import { binary, callOperator, inCommonRecord, select } from "../scalars.ts";
import {
  asNumber,
  asScalar,
  literal,
  type NumberValue,
  native,
  number,
  type ScalarValue,
  type StructValue,
  struct,
  typed,
  type Value,
} from "../values.ts";

/** The functions that no instruction computes. CPUs call JavaScript's own. */
const TRANSCENDENTALS = [
  ...["exp", "expm1", "log", "log1p", "log2", "log10", "cbrt"],
  ...["sin", "cos", "tan", "asin", "acos", "atan"],
  ...["sinh", "cosh", "tanh", "asinh", "acosh", "atanh"],
];

const CONSTANTS = ["E", "LN2", "LN10", "LOG2E", "LOG10E", "PI", "SQRT1_2", "SQRT2"] as const;

type Implementation = (context: Context, args: readonly NumberValue[]) => Value;

/** ⌊a / b⌋ or ⌈a / b⌉ of integers, exactly: the truncated quotient, moved by one if need be. */
function roundQuotient(context: Context, op: string, a: NumberValue, b: NumberValue): Value {
  const quotient = divideIntegers(context, a, b);
  if (op === "trunc") return quotient;
  const calculate = (
    operator: "%" | "<" | "!==" | "===" | "&" | "+" | "-",
    x: NumberValue,
    y: NumberValue,
  ) => numberBinary(context, operator, x, y);
  const zero = literal(0);
  const inexact = calculate("!==", calculate("%", a, b), zero);
  const signs = [calculate("<", a, zero), calculate("<", b, zero)] as const;
  const wrongWay = calculate(op === "floor" ? "!==" : "===", ...signs);
  return calculate(op === "floor" ? "-" : "+", quotient, calculate("&", inexact, wrongWay));
}

function rounding(op: "floor" | "ceil" | "trunc"): Implementation {
  return (context, [x]) => {
    if (x.quotient) return roundQuotient(context, op, ...x.quotient);
    return isFloating(x.type.base) ? { ...applyInCommon(context, op, [x]), rounded: true } : x;
  };
}

function extreme(op: "min" | "max"): Implementation {
  return (context, args) => args.reduce((a, b) => applyInCommon(context, op, [a, b]));
}

const IMPLEMENTATIONS: Record<string, Implementation> = {
  floor: rounding("floor"),
  ceil: rounding("ceil"),
  trunc: rounding("trunc"),
  min: extreme("min"),
  max: extreme("max"),
  abs: (context, [x]) => (x.type.base === "u32" ? x : applyInCommon(context, "abs", [x])),
  sqrt: (context, [x]) => applyInCommon(context, "sqrt", [x], "real"),
  pow: (context, [base, exponent]) => power(context, base, exponent),
  atan2: (context, args) => applyInCommon(context, "math", args, "real", "atan2"),
  imul: (context, args) => applyToBits(context, "mul", "i32", args),
  clz32: (context, [x]) => applyToBits(context, "clz", "i32", [x]),
  hypot(context, args) {
    const pair = (a: NumberValue, b: NumberValue) =>
      applyInCommon(context, "math", [a, b], "real", "hypot");
    return args.length === 1 ? applyInCommon(context, "abs", args, "real") : args.reduce(pair);
  },
  // Adding ½ and flooring would round 0.49999999999999994 up, and lose the sign of −0.
  round(context, [x]) {
    if (!isFloating(x.type.base)) return x;
    const above = applyInCommon(context, "ceil", [x]);
    const tooFar = binary(context, ">", binary(context, "-", above, literal(0.5)), x);
    const below = binary(context, "-", above, literal(1));
    return { ...asNumber(select(context, truthOf(context, tooFar), below, above)), rounded: true };
  },
  sign(context, [x]) {
    const is = (operator: "<" | ">") => truthOf(context, binary(context, operator, x, literal(0)));
    return select(context, is(">"), literal(1), select(context, is("<"), literal(-1), x));
  },
  fround(context, [x]) {
    const type = commonType([x], "real");
    const single = typed(context.out.convert(x.ir, typeOf("f32", type.lanes)));
    return number(type.base, convertNumber(context, single, type).ir);
  },
};

for (const name of TRANSCENDENTALS) {
  IMPLEMENTATIONS[name] = (context, [x]) => applyInCommon(context, "math", [x], "real", name);
}

function onRecords(context: Context, name: string, values: readonly ScalarValue[]): Value {
  const { type, args } = inCommonRecord(context, values);
  if ((name !== "min" && name !== "max") || type.definition.operators[name]) {
    return callOperator(context, type, name, args);
  }
  return args.reduce<Value>((best, next) => {
    const better = binary(context, name === "min" ? "<" : ">", next, best);
    return select(context, truthOf(context, better), next, best);
  }, args.shift() ?? values[0]);
}

/** Calls a function of `Math`. On a record it calls the operator of that name. */
export function callMath(context: Context, name: string, values: readonly Value[]): Value {
  const original = Math[name as "hypot"];
  const needed = ["min", "max", "hypot"].includes(name) ? 1 : original.length;
  if (values.length < needed) fail(`Math.${name} needs ${needed} or more arguments.`);
  const scalars = values.map(asScalar);
  if (scalars.some(({ kind }) => kind === "record")) return onRecords(context, name, scalars);
  const numbers = scalars.map(asNumber);
  const literals = numbers.map(literalValue).filter((value) => value !== undefined);
  if (literals.length === numbers.length) return literal(original(...literals));
  return IMPLEMENTATIONS[name](context, numbers);
}

const objects = new WeakMap<Context, StructValue>();

/** `Math`, without `random`: a kernel's results must not depend on who runs it. */
export function mathObject(context: Context): StructValue {
  const known = objects.get(context);
  if (known) return known;
  const fields: Record<string, Value> = {
    random: { kind: "nothing", reason: "Math.random is not reproducible; pass a Random instead" },
  };
  for (const name of CONSTANTS) fields[name] = literal(Math[name]);
  for (const name of Object.keys(IMPLEMENTATIONS)) {
    fields[name] = native((...args) => callMath(context, name, args));
  }
  objects.set(context, struct(fields));
  return struct(fields);
}
