/** What each operation means, in JavaScript. Constant folding uses it; the emitters must agree. */
import { type Constant, constant, isFloat, type Op, type Type } from "./ir.ts";

const bits = new DataView(new ArrayBuffer(8));

/** The nearest value of the type; for integers, JavaScript's modular conversion. */
export function normalise({ primitive }: Type, value: number): number {
  if (primitive === "f64") return value;
  if (primitive === "f32") return Math.fround(value);
  if (primitive === "bool") return value ? 1 : 0;
  return primitive === "i32" ? value | 0 : value >>> 0;
}

/** The low and high 32 bits of an f64. */
export function wordsOf(value: number): [low: number, high: number] {
  bits.setFloat64(0, value);
  return [bits.getUint32(4), bits.getUint32(0)];
}

/** The bits of an f32. */
export function bitsOf(value: number): number {
  bits.setFloat32(0, value);
  return bits.getUint32(0);
}

function popcount(value: number): number {
  let count = 0;
  for (let rest = value; rest !== 0; rest &= rest - 1) count++;
  return count;
}

function compute(op: Op, type: Type, args: readonly Constant[], detail?: number | string) {
  const [a, b, c] = args.map((arg) => arg.value);
  const from = args[0]?.type;
  switch (op) {
    case "add":
      return a + b;
    case "sub":
      return a - b;
    case "mul":
      return isFloat(type) ? a * b : Math.imul(a, b);
    case "mulHigh":
      return Number((BigInt(a) * BigInt(b)) >> 32n);
    case "div":
      return a / b;
    case "rem":
      return a % b;
    case "neg":
      return -a;
    case "min":
    case "max":
      return Math[op](a, b);
    case "abs":
    case "sqrt":
    case "floor":
    case "ceil":
    case "trunc":
      return Math[op](a);
    case "math":
      return Math[detail as "hypot"](...args.map((arg) => arg.value));
    case "and":
      return a & b;
    case "or":
      return a | b;
    case "xor":
      return a ^ b;
    case "not":
      return type.primitive === "bool" ? 1 - a : ~a;
    case "shl":
      return a << b;
    case "shr":
      return type.primitive === "u32" ? a >>> b : a >> b;
    case "clz":
      return Math.clz32(a);
    case "ctz":
      return popcount(~a & (a - 1));
    case "popcount":
      return popcount(a | 0);
    case "eq":
      return Number(a === b);
    case "ne":
      return Number(a !== b);
    case "lt":
      return Number(a < b);
    case "le":
      return Number(a <= b);
    case "select":
      return a ? b : c;
    case "bitcast":
      // A NaN's payload would not survive as a constant, so floats are made at run time.
      return isFloat(type) ? undefined : isFloat(from) ? bitsOf(a) : a;
    case "lowWord":
    case "highWord":
      return wordsOf(a)[op === "lowWord" ? 0 : 1];
    case "convert":
    case "splat":
    case "extract":
    case "any":
    case "all":
      return a;
    default:
      return undefined;
  }
}

/** The result of an operation on constants, where that is a constant. */
export function evaluate(
  op: Op,
  type: Type,
  args: readonly Constant[],
  detail?: number | string,
): Constant | undefined {
  const value = compute(op, type, args, detail);
  return value === undefined ? undefined : constant(type, normalise(type, value));
}
