import {
  complexDefinition,
  componentCount,
  describeType,
  type ElementType,
  innermost,
  numberType,
  type StoredPrimitive,
} from "@sitos/compiler";
import { refuse } from "../validate.ts";

/** The floating-point element types: real and complex, in single and double precision. */
export type FloatType = "f32" | "f64" | "c64" | "c128";

/** A view's element type: a built-in one by name, or a pack, dual or user-defined scalar. */
export type DType = "i32" | "u32" | FloatType | ScalarType;

/** The number format that an element type is stored in. */
export type PrimitiveOf<T extends DType> = T extends ScalarType
  ? T["primitive"]
  : T extends "c64"
    ? "f32"
    : T extends "c128"
      ? "f64"
      : T & StoredPrimitive;

/** The typed array that holds elements of type `T`, each as one or more consecutive numbers. */
export type ArrayOf<T extends DType> = {
  i32: Int32Array;
  u32: Uint32Array;
  f32: Float32Array;
  f64: Float64Array;
}[PrimitiveOf<T>];

/** Any of the typed arrays that views exchange. */
export type NumberArray = Int32Array | Uint32Array | Float32Array | Float64Array;

interface ArrayClass {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): NumberArray;
  new (buffer: ArrayBufferLike, offset?: number, length?: number): NumberArray;
}

const ARRAY_CLASSES: Record<StoredPrimitive, ArrayClass> = {
  i32: Int32Array,
  u32: Uint32Array,
  f32: Float32Array,
  f64: Float64Array,
};

let nextId = 0;

/** An element type made by `pack`, `dual` or `defineScalar`. Equal types are the same object. */
export class ScalarType<P extends StoredPrimitive = StoredPrimitive> {
  /** The format of the numbers that make up an element. */
  readonly primitive: P;
  /** How many such numbers an element holds. */
  readonly components: number;
  readonly name: string;
  /** @internal */
  readonly element: ElementType;
  /** @internal */
  readonly id = nextId++;
  /** @internal */
  readonly Array: ArrayClass;

  /** @internal */
  constructor(name: string, element: ElementType) {
    this.name = name;
    this.element = element;
    this.primitive = innermost(element).base as P;
    this.components = componentCount(element);
    this.Array = ARRAY_CLASSES[this.primitive];
  }

  toString(): string {
    return this.name;
  }
}

const complexOf = (base: "f32" | "f64"): ElementType => ({
  kind: "record",
  definition: complexDefinition,
  component: numberType(base),
});

const definitionIds = new Map<object, number>();
const interned = new Map<string, ScalarType>();

function keyOf(element: ElementType): string {
  if (element.kind === "number") return `${element.base}x${element.lanes}`;
  const id = definitionIds.get(element.definition) ?? definitionIds.size;
  definitionIds.set(element.definition, id);
  return `${id}:${keyOf(element.component)}`;
}

/** The one object that stands for an element type. */
export function scalarTypeFor(element: ElementType, name = describeType(element)): ScalarType {
  const type = interned.get(keyOf(element)) ?? new ScalarType(name, element);
  interned.set(keyOf(element), type);
  return type;
}

const BUILT_IN = new Map<unknown, ScalarType>(
  Object.entries({
    i32: numberType("i32"),
    u32: numberType("u32"),
    f32: numberType("f32"),
    f64: numberType("f64"),
    c64: complexOf("f32"),
    c128: complexOf("f64"),
  }).map(([name, element]) => [name, scalarTypeFor(element, name)]),
);

/** The description of any element type. Refuses what is not one. */
export function scalarTypeOf(dtype: DType, caller = "dtype"): ScalarType {
  if (dtype instanceof ScalarType) return dtype;
  const expected = "i32, u32, f32, f64, c64, c128 or a scalar type";
  return BUILT_IN.get(dtype) ?? refuse(caller, "dtype", expected, dtype);
}

/** How many plain numbers one element holds: 2 for complex types. */
export function componentsOf(dtype: DType): number {
  return scalarTypeOf(dtype).components;
}

/** The bytes in one element. */
export function elementBytes(scalar: ScalarType): number {
  return scalar.components * scalar.Array.BYTES_PER_ELEMENT;
}

/** The same for any element type. Refuses what is not one. */
export function bytesOf(dtype: DType, caller?: string): number {
  return elementBytes(scalarTypeOf(dtype, caller));
}

/** Whether it is one of the two built-in complex types. */
export const isComplexType = (dtype: DType): boolean => dtype === "c64" || dtype === "c128";

/** The element type that a typed array holds, or undefined for any other value. */
export function dtypeOfArray(data: unknown): StoredPrimitive | undefined {
  if (data instanceof Float64Array) return "f64";
  if (data instanceof Float32Array) return "f32";
  if (data instanceof Int32Array) return "i32";
  return data instanceof Uint32Array ? "u32" : undefined;
}
