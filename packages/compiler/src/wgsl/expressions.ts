/** Pure operations as WGSL expressions. An f64 is a `vec2<u32>`, worked on by the runtime. */
import { bitsOf, wordsOf } from "../ir/evaluate.ts";
import {
  type Constant,
  type Input,
  isFloat,
  type Op,
  type Operation,
  type Type,
} from "../ir/ir.ts";

/** Writes a call of a runtime function, and has that function linked in. */
export type Runtime = (name: string, ...args: string[]) => string;

const INFIX: Partial<Record<Op, string>> = {
  ...{ add: "+", sub: "-", mul: "*", div: "/", rem: "%", and: "&", or: "|", xor: "^" },
  ...{ eq: "==", ne: "!=", lt: "<", le: "<=" },
};

const BUILT_IN: Partial<Record<Op, string>> = {
  ...{ abs: "abs", min: "min", max: "max", sqrt: "sqrt", floor: "floor", ceil: "ceil" },
  ...{ trunc: "trunc", clz: "countLeadingZeros", ctz: "countTrailingZeros" },
  popcount: "countOneBits",
};

const INPUTS: Partial<Record<Input, string>> = {
  // Launches of more than 65,535 workgroups are folded into a second dimension.
  group: "i32(group_id.y * group_count.x + group_id.x)",
  groupCount: "i32(group_count.x * group_count.y)",
  invocation: "i32(invocation)",
};

const hex = (word: number): string => `0x${word.toString(16)}u`;

export function typeName({ primitive }: Type): string {
  return primitive === "f64" ? "vec2<u32>" : primitive;
}

export function constantText({ type, value }: Constant, runtime: Runtime): string {
  switch (type.primitive) {
    case "bool":
      return String(value !== 0);
    case "u32":
      return `${value}u`;
    case "i32":
      return value < 0 ? `i32(${value})` : `${value}i`;
    case "f64":
      return `vec2(${wordsOf(value).map(hex).join(", ")})`;
    case "f32": {
      // WGSL refuses infinities and NaN in constants, and may flush −0 and subnormals there.
      const isPlain =
        Object.is(value, 0) || (Math.abs(value) >= 2 ** -126 && Math.abs(value) < 2 ** 127);
      if (!isPlain) return runtime("f32_from_bits", hex(bitsOf(value)));
      return value < 0 ? `(${value}f)` : `${value}f`;
    }
  }
}

/** A value from the 32-bit words that hold it. */
export function fromWords({ primitive }: Type, word: (k: number) => string): string {
  if (primitive === "f64") return `vec2(${word(0)}, ${word(1)})`;
  return primitive === "u32" ? word(0) : `bitcast<${primitive}>(${word(0)})`;
}

/** The 32-bit words that hold a value. */
export function toWords({ primitive }: Type, value: string): string[] {
  if (primitive === "f64") return [`${value}.x`, `${value}.y`];
  return [primitive === "u32" ? value : `bitcast<u32>(${value})`];
}

function conversion(from: Type, to: Type, value: string, runtime: Runtime): string {
  if (to.primitive === "f64") {
    if (from.primitive === "bool") return runtime("f64_from_u32", `u32(${value})`);
    return runtime(`f64_from_${from.primitive}`, value);
  }
  if (isFloat(from) && !isFloat(to)) {
    const integer = runtime(`${from.primitive}_to_i32`, value);
    return to.primitive === "u32" ? `u32(${integer})` : integer;
  }
  return from.primitive === "f64" ? runtime("f64_to_f32", value) : `${to.primitive}(${value})`;
}

/** An operation, given its operands' text. The result is safe to use as an operand in turn. */
export function operationText(it: Operation, args: readonly string[], runtime: Runtime): string {
  const { op, result, detail } = it;
  const [a, b, c] = args;
  const type = it.args[0]?.type ?? result.type;
  switch (op) {
    case "input":
      return INPUTS[detail as Input] ?? unsupported(it);
    case "parameter":
      return fromWords(result.type, (k) => {
        const word = Number(detail) + k;
        return `parameters[${word >> 2}].${"xyzw"[word & 3]}`;
      });
    case "elements":
      return `i32(u32(${a}) >> ${Math.log2(Number(detail))})`;
    case "iteration":
      return a;
    case "select":
      return `select(${c}, ${b}, ${a})`;
    case "convert":
      return conversion(type, result.type, a, runtime);
    case "bitcast":
      return isFloat(type) ? `bitcast<u32>(${a})` : runtime("f32_from_bits", a);
    case "sameBits":
      return `(${toWords(type, a)[0]} == ${toWords(type, b)[0]})`;
    case "lowWord":
    case "highWord":
      return toWords(type, a)[op === "lowWord" ? 0 : 1];
    case "fromWords":
      return `vec2(${a}, ${b})`;
    case "mulHigh":
      return `${runtime("u64_mul_words", a, b)}.y`;
    case "math":
      return runtime(`${type.primitive}_${detail}`, ...args);
    case "shl":
    case "shr":
      return `(${a} ${op === "shl" ? "<<" : ">>"} u32(${b}))`;
    case "not":
      return `(${type.primitive === "bool" ? "!" : "~"}${a})`;
  }
  const differsFromJavaScript = op === "min" || op === "max" || op === "rem";
  if (type.primitive === "f64" || (type.primitive === "f32" && differsFromJavaScript)) {
    return runtime(`${type.primitive}_${op}`, ...args);
  }
  // A GPU's != may be false for NaN, and its compiler may take x == x for granted.
  if (type.primitive === "f32" && (op === "eq" || op === "ne")) {
    const equal = it.args[0] === it.args[1] ? `!${runtime("f32_is_nan", a)}` : `${a} == ${b}`;
    return op === "eq" ? `(${equal})` : `(!(${equal}))`;
  }
  if (op === "neg") return type.primitive === "u32" ? `(0u - ${a})` : `(-${a})`;
  if (op === "xor" && type.primitive === "bool") return `(${a} != ${b})`;
  // WGSL makes x / 0 equal x for integers; ours is 0.
  if (op === "div" && !isFloat(type) && it.args[1].kind !== "constant") {
    return `select(${a} / ${b}, 0, ${b} == 0)`;
  }
  if (INFIX[op]) return `(${a} ${INFIX[op]} ${b})`;
  return `${BUILT_IN[op] ?? unsupported(it)}(${args.join(", ")})`;
}

function unsupported({ op, detail }: Operation): never {
  throw new Error(`WGSL has no form of the operation ${op} ${detail ?? ""}.`);
}
