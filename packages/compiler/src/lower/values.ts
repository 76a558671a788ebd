/** What an expression stands for while a kernel is lowered. Only numbers exist at run time. */
import { fail } from "../diagnostics.ts";
import { describeType, kindOfLiteral, type VariableType } from "../infer/lattice.ts";
import type { Site } from "../infer/solver.ts";
import { BOOL, constant, F64, I32, type Memory, type Operand, U32 } from "../ir/ir.ts";
import {
  type ElementType,
  type NumberKind,
  type NumberType,
  numberType,
  type RecordType,
  type ViewType,
} from "../signature.ts";

export interface NumberValue {
  readonly kind: "number";
  readonly type: NumberType;
  readonly ir: Operand;
  /** The undecided variables that it comes from. Using it as an integer decides them. */
  readonly sources?: readonly Site[];
  /** For `a / b` on integers: a and b, so that truncating it can be exact. */
  readonly quotient?: readonly [NumberValue, NumberValue];
  /** Set on a float that is known to be whole, which may therefore serve as an index. */
  readonly rounded?: boolean;
}

export interface RecordValue {
  readonly kind: "record";
  readonly type: RecordType;
  /** The fields in storage order, arrays spelt out. */
  readonly parts: readonly ScalarValue[];
}

export type ScalarValue = NumberValue | RecordValue;

/** One dimension of a view. Strides count numbers of the view's primitive. */
export interface Dimension {
  readonly extent: Operand;
  readonly stride: Operand;
  readonly tile?: { readonly size: number; readonly stride: Operand; readonly origin: Operand };
}

/** A view argument, scratch, a local array, or part of one of these. */
export interface ViewValue {
  readonly kind: "view";
  readonly name: string;
  readonly memory: Memory;
  readonly element: ElementType;
  readonly base: Operand;
  readonly dimensions: readonly Dimension[];
  readonly access: ViewType["access"];
  /** How many leading indices have been applied already. */
  readonly depth: number;
  /** For a local array: where its element type is being inferred. */
  readonly site?: Site;
  /** For a view read as packs: how far apart the elements in a pack's lanes lie. */
  readonly laneStride?: Operand;
  /** For a view chosen at run time: the memories that it may be in, and which of them it is. */
  readonly choice?: { readonly memories: readonly Memory[]; readonly selector: Operand };
  /** For a local array: whether it belongs to a scan's dry run, which may then write to it. */
  readonly dry?: boolean;
}

export interface FunctionValue {
  readonly kind: "function";
  readonly call: (args: readonly Value[]) => Value;
  /** Whether it uses nothing but its arguments, so that its code may be copied anywhere. */
  readonly closed?: boolean;
  readonly method?: boolean;
}

export interface StructValue {
  readonly kind: "struct";
  readonly fields: Readonly<Record<string, Value>>;
}

export interface TupleValue {
  readonly kind: "tuple";
  readonly items: readonly Value[];
  /** For an array literal: where to note that it has to live in memory after all. */
  readonly site?: Site;
}

export type Value =
  /** `unset` marks the value of a variable that was declared without one. */
  | ((ScalarValue | StructValue | TupleValue) & { readonly unset?: boolean })
  | ViewValue
  | FunctionValue
  | { readonly kind: "text"; readonly value: string }
  /** `undefined`. `reason` explains it, should it be used. */
  | { readonly kind: "nothing"; readonly reason?: string };

export const NOTHING: Value = { kind: "nothing" };

/**
 * What a call or branch yields if only some ways through it have a value. It can only be dropped.
 */
export const SOMETIMES_NOTHING: Value = { kind: "nothing", reason: "on some paths only" };

/** Whether a value is undefined, which has to be known at compile time. */
export function isNothing(value: Value): boolean {
  if (value === SOMETIMES_NOTHING || ("unset" in value && value.unset)) {
    fail(
      "Whether this is undefined is only known at run time, where kernels have no undefined or " +
        "null. Use a number, such as -1 or NaN, or a separate flag.",
    );
  }
  return value.kind === "nothing";
}

export function number(base: NumberKind, ir: Operand, sources?: readonly Site[]): NumberValue {
  return { kind: "number", type: numberType(base, ir.type.lanes), ir, sources };
}

/** A number whose kind is just its operand's primitive. */
export const typed = (ir: Operand): NumberValue => number(ir.type.primitive, ir);

/** A literal. One that is not whole keeps double precision until it meets a width. */
export function literal(value: number | boolean): NumberValue {
  if (typeof value === "boolean") return typed(constant(BOOL, Number(value)));
  const base = kindOfLiteral(value);
  return number(base, constant(base === "whole" ? I32 : base === "unsigned" ? U32 : F64, value));
}

export function constantValue(value: number | boolean | string | undefined): Value {
  if (value === undefined) return NOTHING;
  return typeof value === "string" ? { kind: "text", value } : literal(value);
}

export const struct = (fields: Record<string, Value>): StructValue => ({ kind: "struct", fields });

export const tuple = (items: readonly Value[]): TupleValue => ({ kind: "tuple", items });

/** A function that the compiler implements. Arguments that were left out arrive as nothing. */
export function native(call: (...args: Value[]) => Value | undefined): FunctionValue {
  const padded = (args: readonly Value[]): Value[] =>
    Array.from({ length: Math.max(args.length, call.length) }, (_, k) => args[k] ?? NOTHING);
  return { kind: "function", call: (args) => call(...padded(args)) ?? NOTHING };
}

/** The same struct or tuple with each member passed through `change`. */
export function mapMembers(
  value: StructValue | TupleValue,
  change: (member: Value, key: string | number) => Value,
): Value {
  if (value.kind === "tuple") return tuple(value.items.map(change));
  const entries = Object.entries(value.fields).map(([key, member]) => [key, change(member, key)]);
  return struct(Object.fromEntries(entries));
}

export function membersOf(value: StructValue | TupleValue): readonly Value[] {
  return value.kind === "tuple" ? value.items : Object.values(value.fields);
}

/** A member of a struct or tuple, if it has that one. */
export function memberOf(value: Value, key: string | number): Value | undefined {
  if (value.kind === "tuple") return value.items[Number(key)];
  return value.kind === "struct" && Object.hasOwn(value.fields, key)
    ? value.fields[key]
    : undefined;
}

export const isScalar = (value: Value): value is ScalarValue =>
  value.kind === "number" || value.kind === "record";

/** The value of a number that is known while compiling. */
export function knownNumber(value: Value): number | undefined {
  return value.kind === "number" && value.ir.kind === "constant" ? value.ir.value : undefined;
}

export function describe(value: Value): string {
  switch (value.kind) {
    case "number":
    case "record":
      return `a value of type ${describeType(value.type)}`;
    case "view":
      return `the view ${value.name}, still of rank ${value.dimensions.length}`;
    case "nothing":
      return value.reason ? `undefined (${value.reason})` : "undefined";
    case "text":
      return `the string "${value.value}"`;
    default:
      return { function: "a function", struct: "an object", tuple: "an array" }[value.kind];
  }
}

/** Stops because a value is not of the expected sort. */
export function expected(what: string, value: Value): never {
  return fail(`Expected ${what}, but this is ${describe(value)}.`);
}

export const asScalar = (value: Value): ScalarValue =>
  isScalar(value) ? value : expected("a number", value);

export const asNumber = (value: Value): NumberValue =>
  value.kind === "number" ? value : expected("a real number", value);

export const asView = (value: Value): ViewValue =>
  value.kind === "view" ? value : expected("a view", value);

export const asFunction = (value: Value): FunctionValue =>
  value.kind === "function" ? value : expected("a function", value);

/** A whole number that has to be known while compiling. */
export function asCount(value: Value, what: string): number {
  const known = knownNumber(value);
  if (known !== undefined && Number.isInteger(known) && known >= 0) return known;
  return fail(`${what} must be a whole number known at compile time: a literal or a constant(…).`);
}

/** The type of a value that a variable can hold. */
export function typeOfValue(value: Value): VariableType {
  if (isScalar(value)) return value.type;
  if (value.kind === "tuple") return { kind: "tuple", items: value.items.map(typeOfValue) };
  if (value.kind !== "struct") return expected("numbers", value);
  const fields = Object.entries(value.fields).map(([key, field]) => [key, typeOfValue(field)]);
  return { kind: "struct", fields: Object.fromEntries(fields) };
}

/** A value's numbers, in order. */
export function numbersOf(value: Value): NumberValue[] {
  if (value.kind === "record") return value.parts.flatMap(numbersOf);
  const isComposite = value.kind === "struct" || value.kind === "tuple";
  return isComposite ? membersOf(value).flatMap(numbersOf) : [asNumber(value)];
}

/** A value of the given type, from its numbers in order. */
export function assemble(type: ElementType, next: (type: NumberType) => NumberValue): ScalarValue;
export function assemble(type: VariableType, next: (type: NumberType) => NumberValue): Value;
export function assemble(type: VariableType, next: (type: NumberType) => NumberValue): Value {
  switch (type.kind) {
    case "number":
      return next(type);
    case "record": {
      const length = type.definition.fields.reduce((sum, field) => sum + (field.length ?? 1), 0);
      const parts = Array.from({ length }, () => assemble(type.component, next));
      return { kind: "record", type, parts };
    }
    case "tuple":
      return tuple(type.items.map((item) => assemble(item, next)));
    case "struct": {
      const fields = Object.entries(type.fields).map(([key, each]) => [key, assemble(each, next)]);
      return struct(Object.fromEntries(fields));
    }
  }
}
