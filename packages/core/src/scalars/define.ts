import { type AnyFunction, defineRecord, type ScalarDefinition } from "@sitos/compiler";
import { Helper } from "../kernel/helper.ts";
import { refuse, requireChoice, requireInteger } from "../validate.ts";
import {
  type DType,
  type PrimitiveOf,
  type ScalarType,
  scalarTypeFor,
  scalarTypeOf,
} from "./dtype.ts";

const ARITHMETIC = ["from", "add", "subtract", "multiply", "divide", "negate", "scale", "unscale"];
const OTHERS = ["less", "lessOrEqual", "equal", "conj", "re", "im"];
const OPERATORS = [
  ...ARITHMETIC,
  ...OTHERS,
  ...Object.getOwnPropertyNames(Math).filter((name) => /^[a-z]/.test(name)),
];

/** Every field lives in a register while a kernel works on it. */
const MAX_ARRAY_FIELD = 64;

/** A plain function in the kernel language, or a helper if it needs the toolbox. */
type Operator<F extends AnyFunction> = F | Helper<F>;

type Unary<S> = Operator<(a: S) => S | number>;
type Binary<S> = Operator<(a: S, b: S) => S>;
type Comparison<S> = Operator<(a: S, b: S) => boolean>;

type UnaryName =
  | ("negate" | "conj" | "re" | "im" | "abs" | "sign" | "floor" | "ceil" | "trunc" | "round")
  | ("sqrt" | "cbrt" | "exp" | "expm1" | "log" | "log1p" | "log2" | "log10")
  | ("sin" | "cos" | "tan" | "asin" | "acos" | "atan")
  | ("sinh" | "cosh" | "tanh" | "asinh" | "acosh" | "atanh");

type BinaryName =
  "add" | "subtract" | "multiply" | "divide" | "pow" | "min" | "max" | "atan2" | "hypot";

/**
 * A scalar with the fields of `S`. Its operators are written in the kernel language, on objects
 * with those fields. A kernel that uses one that is left out does not compile.
 */
export interface ScalarDescription<S extends object> {
  name: string;
  /** The fields in storage order: a name, or a name and a length for an array. */
  fields: readonly ((keyof S & string) | readonly [name: keyof S & string, length: number])[];
  operators: Partial<Record<UnaryName, Unary<S>> & Record<BinaryName, Binary<S>>> & {
    /** The scalar that stands for a plain number. Fields that it leaves out are zero. */
    from: Operator<(x: number) => Partial<S>>;
    /** a·x and a/x for a plain x. Without them, x goes through `from`. */
    scale?: Operator<(a: S, x: number) => S>;
    unscale?: Operator<(a: S, x: number) => S>;
    /** `<` and `>`; `<=` and `>=`. */
    less?: Comparison<S>;
    lessOrEqual?: Comparison<S>;
    /** `===`; field by field if left out. */
    equal?: Comparison<S>;
  };
}

/** The element type of a scalar whose fields are of `dtype`. */
export function recordOver<T extends DType>(
  definition: ScalarDefinition,
  dtype: T,
  name = `${definition.name}<${dtype}>`,
): ScalarType<PrimitiveOf<T>> {
  const { element: component, primitive } = scalarTypeOf(dtype, definition.name);
  if (primitive !== "f32" && primitive !== "f64")
    refuse(definition.name, "dtype", "floating", dtype);
  return scalarTypeFor({ kind: "record", definition, component }, name) as ScalarType<
    PrimitiveOf<T>
  >;
}

/** Validates a description, and turns it into what the compiler takes. */
export function definitionOf<S extends object>(
  description: ScalarDescription<S>,
): ScalarDefinition {
  const caller = "defineScalar";
  const { name, fields, operators } = description ?? {};
  if (typeof name !== "string") refuse(caller, "name", "a string", name);
  if (!Array.isArray(fields) || fields.length === 0)
    refuse(caller, "fields", "a list of names", fields);
  const named = fields.map((field) => {
    const [name, length] = Array.isArray(field) ? field : [field];
    if (typeof name !== "string") refuse(caller, "each field", "a name or [name, length]", field);
    if (length !== undefined)
      requireInteger(caller, `the length of ${name}`, length, 1, MAX_ARRAY_FIELD);
    return { name, length };
  });
  if (new Set(named.map((field) => field.name)).size < named.length) {
    refuse(caller, "fields", "distinct", fields);
  }
  const given = Object.entries({ ...operators, from: operators?.from }).map(([key, body]) => {
    requireChoice(caller, "each operator's name", key, OPERATORS);
    if (body instanceof Helper) return [key, body.definition];
    return typeof body === "function"
      ? [key, body]
      : refuse(caller, `operators.${key}`, "a function", body);
  });
  return defineRecord(name, named, Object.fromEntries(given));
}

/**
 * Defines a scalar type from its fields and operators, so that existing kernels run on it. Returns
 * a function that gives the element type whose fields are of some floating `dtype`.
 */
export function defineScalar<S extends object>(
  description: ScalarDescription<S>,
): <T extends DType>(dtype: T) => ScalarType<PrimitiveOf<T>> {
  const definition = definitionOf(description);
  return (dtype) => recordOver(definition, dtype);
}
