import { complexDefinition, type ElementType, numberType } from "@sitos/compiler";
import { refuse, requireInteger } from "../validate.ts";
import { type DType, ScalarType, scalarTypeOf } from "./dtype.ts";

/** One value of some element type, to pass to a kernel: made by `int`, `uint` or `scalar`. */
export class Scalar {
  readonly #type: ScalarType;
  /** The numbers that make it up, in storage order. */
  readonly components: readonly number[];

  /** @internal */
  constructor(type: ScalarType, components: readonly number[]) {
    this.#type = type;
    this.components = components;
  }

  /** @internal */
  get type(): ScalarType {
    return this.#type;
  }
}

/** Like a plain number, a complex argument takes the width of what it meets. */
const ANY_WIDTH_COMPLEX = new ScalarType("complex", {
  kind: "record",
  definition: complexDefinition,
  component: numberType("real"),
});

/** A complex number on the host. */
export class Complex extends Scalar {
  readonly re: number;
  readonly im: number;

  /** @internal */
  constructor(re: number, im: number) {
    super(ANY_WIDTH_COMPLEX, Object.freeze([re, im]));
    this.re = re;
    this.im = im;
  }
}

/** A value for one element: a number, or what `complex` or `scalar` returns. */
export type ScalarLike = number | Scalar;

const I32 = scalarTypeOf("i32");
const U32 = scalarTypeOf("u32");

/** Marks a kernel argument as a signed 32-bit integer. A plain number is floating. */
export function int(value: number): Scalar {
  requireInteger("int", "value", value, -(2 ** 31));
  return new Scalar(I32, [value]);
}

/** Marks a kernel argument as an unsigned 32-bit integer. */
export function uint(value: number): Scalar {
  requireInteger("uint", "value", value, 0, 2 ** 32 - 1);
  return new Scalar(U32, [value]);
}

/** The complex number re + i·im. */
export function complex(re: number, im = 0): Complex {
  if (typeof re !== "number") refuse("complex", "re", "a number", re);
  if (typeof im !== "number") refuse("complex", "im", "a number", im);
  return new Complex(re, im);
}

/** A value of any element type, from its numbers in storage order: a pack's lanes, say. */
export function scalar(dtype: DType, components: ArrayLike<number>): Scalar {
  const type = scalarTypeOf(dtype, "scalar");
  const numbers = Array.from(components ?? []);
  if (numbers.length !== type.components || numbers.some((x) => typeof x !== "number")) {
    refuse("scalar", "components", `${type.components} numbers for ${type}`, components);
  }
  return new Scalar(type, Object.freeze(numbers));
}

function holdsComplex(type: ElementType): boolean {
  if (type.kind === "number") return false;
  return type.definition === complexDefinition || holdsComplex(type.component);
}

/** `value` in the form that a kernel can combine with elements of `type`; refuses a misfit. */
export function toElement(
  caller: string,
  name: string,
  value: ScalarLike,
  dtype: DType,
): ScalarLike {
  const type = scalarTypeOf(dtype, caller);
  if (typeof value === "number") {
    if (type.primitive === "i32") requireInteger(caller, name, value, -(2 ** 31));
    else if (type.primitive === "u32") requireInteger(caller, name, value, 0, 2 ** 32 - 1);
    else return value;
    return new Scalar(type.primitive === "i32" ? I32 : U32, [value]);
  }
  if (value instanceof Complex && holdsComplex(type.element)) return value;
  if (value instanceof Scalar && value.type === type) return value;
  const expected = holdsComplex(type.element) ? "a number or complex(re, im)" : "a real number";
  return refuse(caller, name, `${expected} for ${type} elements`, value);
}
