/** Pure operations as WebAssembly. Each leaves its result on the stack. */
import {
  constant,
  F64,
  I32,
  int,
  isFloat,
  type Operand,
  type Operation,
  type Type,
  temporary,
  U32,
} from "../ir/ir.ts";
import type { Assembler, PARAMETERS } from "./assembler.ts";
import { signed, unsigned } from "./binary.ts";
import { CONVERSIONS, Code, I64_TRUNC_SAT_F64, LOADS, opcode, Simd, ValueType } from "./opcodes.ts";

/** The index of an imported function. */
export type Importer = (name: string) => number;

function pushAsF64(code: Assembler, operand: Operand): void {
  code.push(operand);
  if (operand.type.primitive === "f32") code.write(Code.f64PromoteF32);
}

/** Pushes a number's bits: an i32, or for an f64 an i64. */
export function pushBits(code: Assembler, operand: Operand): void {
  code.push(operand);
  if (operand.type.primitive === "f32") code.write(Code.i32ReinterpretF32);
  if (operand.type.primitive === "f64") code.write(Code.i64ReinterpretF64);
}

/** JavaScript's conversion is modulo 2³². The remainder is exact, and NaN for ±∞, which gives 0. */
function truncateModular(code: Assembler, operand: Operand): void {
  pushAsF64(code, operand);
  pushAsF64(code, operand);
  code.push(constant(F64, 2 ** -32));
  code.instruction("mul", F64);
  code.instruction("trunc", F64);
  code.push(constant(F64, 2 ** 32));
  code.instruction("mul", F64);
  code.instruction("sub", F64);
  code.write(I64_TRUNC_SAT_F64, Code.i32WrapI64);
}

/** Dividing by 0 traps, and so does −2³¹ / −1. Both have a · b for the answer we want. */
function divideSafely(code: Assembler, op: "div" | "rem", a: Operand, b: Operand): void {
  const divide = (): void => {
    code.push(a, b);
    code.instruction(op, a.type);
  };
  if (b.kind === "constant" && b.value !== 0 && b.value !== -1) {
    divide();
    return;
  }
  code.push(b, int(a.type === I32 ? 1 : 0));
  code.instruction("add");
  code.push(int(a.type === I32 ? 1 : 0));
  code.instruction("le", U32);
  const either = (): void => {
    code.push(op === "div" ? a : int(0), b);
    code.instruction("mul");
    code.write(Code.else);
    divide();
  };
  code.nest(Code.if, undefined, either, ValueType.i32);
}

/** Pushes a scalar as a vector's lane: a true one is all ones. */
function pushLane(code: Assembler, operand: Operand, { primitive, lanes }: Type): void {
  if (primitive !== "bool") {
    code.push(operand);
    return;
  }
  code.push(int(0), operand);
  code.instruction("sub");
  if (lanes === 2) code.write(Code.i64ExtendI32S);
}

/** Masks use the integer lane instructions of their width. */
function laneInstruction(code: Assembler, op: "splat" | "extract" | "build", type: Type): void {
  if (type.primitive !== "bool") code.instruction(op, type);
  else if (type.lanes === 4) code.instruction(op, { ...type, name: "i32x4" });
  else code.write({ splat: Simd.splat64, extract: Simd.extract64, build: Simd.replace64 }[op]);
}

function emitLanes(code: Assembler, { op, args, result, detail }: Operation): void {
  const [first] = args;
  if (op === "extract") {
    code.push(first);
    laneInstruction(code, op, first.type);
    code.write(Number(detail));
    if (first.type.primitive !== "bool") return;
    if (first.type.lanes === 2) code.write(Code.i32WrapI64);
    code.push(int(1));
    code.instruction("and");
    return;
  }
  for (const [lane, arg] of args.entries()) {
    pushLane(code, arg, result.type);
    laneInstruction(code, lane === 0 ? "splat" : "build", result.type);
    if (lane > 0) code.write(lane);
  }
}

/** What WebAssembly lacks for scalar integers. */
function emitIntegerComposite(code: Assembler, { op, args: [a, b] }: Operation): void {
  if (op === "not" || op === "neg") {
    code.push(int(op === "not" ? -1 : 0), a);
    code.instruction("sub");
  } else if (op === "abs") {
    const negated = temporary(a.type);
    code.push(int(0), a);
    code.instruction("sub");
    code.pop(negated);
    code.push(negated, a, a, int(0));
    code.instruction("lt");
    code.write(Code.select);
  } else {
    code.push(a, b, ...(op === "min" ? [a, b] : [b, a]));
    code.instruction("lt", a.type);
    code.write(Code.select);
  }
}

function emitCall(
  code: Assembler,
  { op, args, result, detail }: Operation,
  imported: Importer,
): void {
  for (const arg of args) pushAsF64(code, arg);
  code.write(Code.call, unsigned(imported(op === "rem" ? op : String(detail))));
  if (result.type.primitive === "f32") code.write(Code.f32DemoteF64);
}

export function emitOperation(code: Assembler, it: Operation, imported: Importer): void {
  const { op, args, result, detail } = it;
  const [a, b, c] = args;
  const shift32 = [Code.i64Const, ...signed(32)];
  switch (op) {
    case "input":
      code.parameter(detail as (typeof PARAMETERS)[number]);
      return;
    case "parameter":
      code.parameter("parameters");
      code.write(LOADS[result.type.primitive], 2, unsigned(4 * Number(detail)));
      return;
    case "elements":
      code.push(a, int(Math.log2(Number(detail))));
      code.instruction("shr", U32);
      return;
    case "math":
      emitCall(code, it, imported);
      return;
    case "div":
    case "rem":
      if (!isFloat(a.type)) {
        divideSafely(code, op, a, b);
        return;
      }
      if (op === "rem") {
        emitCall(code, it, imported);
        return;
      }
      break;
    case "select":
      code.push(b, c, a);
      code.write(a.type.lanes > 1 ? Simd.bitselect : Code.select);
      return;
    case "convert": {
      const conversion = CONVERSIONS[`${a.type.name} ${result.type.name}`];
      if (!conversion) {
        truncateModular(code, a);
        return;
      }
      code.push(a);
      code.write(conversion);
      return;
    }
    case "bitcast":
      code.push(a);
      if (a.type.lanes > 1) return;
      code.write(isFloat(a.type) ? Code.i32ReinterpretF32 : Code.f32ReinterpretI32);
      return;
    case "sameBits":
      for (const arg of args) pushBits(code, arg);
      a.type === F64 ? code.write(Code.i64Eq) : code.instruction("eq");
      return;
    case "lowWord":
    case "highWord":
      pushBits(code, a);
      code.write(op === "highWord" ? [...shift32, Code.i64ShrU] : [], Code.i32WrapI64);
      return;
    case "fromWords":
    case "mulHigh":
      for (const arg of args) {
        code.push(arg);
        code.write(Code.i64ExtendI32U);
      }
      if (op === "mulHigh") {
        code.write(Code.i64Mul, shift32, Code.i64ShrU, Code.i32WrapI64);
        return;
      }
      code.write(shift32, Code.i64Shl, Code.i64Or, Code.f64ReinterpretI64);
      return;
    case "splat":
    case "build":
    case "extract":
      emitLanes(code, it);
      return;
    case "shuffle": {
      const bytes = [...String(detail)].flatMap((word) =>
        [0, 1, 2, 3].map((k) => 4 * Number(word) + k),
      );
      code.push(a, b);
      code.write(Simd.shuffle, bytes);
      return;
    }
    case "any":
    case "all":
      code.push(a);
      code.write(op === "any" ? Simd.anyTrue : Simd.allTrue);
      return;
  }
  if (!opcode(op, a.type)) {
    emitIntegerComposite(code, it);
    return;
  }
  code.push(...args);
  code.instruction(op, a.type);
}
