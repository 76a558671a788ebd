import { type ElementType, innermost, numberType } from "@sitos/compiler";
import { refuse, requireInteger } from "../validate.ts";
import {
  type DType,
  type PrimitiveOf,
  type ScalarType,
  scalarTypeFor,
  scalarTypeOf,
} from "./dtype.ts";

/** A CPU has 16 SIMD registers. Far beyond that, longer packs only spill. */
const MAX_LANES = 64;

/**
 * The element type of SIMD packs: `lanes` values of `dtype` that arithmetic treats lane by lane.
 * Any length works; on CPUs, multiples of 4 (f32, integers) or 2 (f64) use vector instructions.
 * Comparing packs gives a mask, on which `?:`, `if` and `while` act lane by lane.
 *
 * A pack of complex or other scalars is stored field by field: all real parts, then all imaginary.
 */
export function pack<T extends DType>(dtype: T, lanes: number): ScalarType<PrimitiveOf<T>> {
  const { element, name } = scalarTypeOf(dtype, "pack");
  requireInteger("pack", "lanes", lanes, 2, MAX_LANES);
  const widen = (type: ElementType): ElementType => {
    if (type.kind === "record") return { ...type, component: widen(type.component) };
    return type.lanes === 1
      ? numberType(type.base, lanes)
      : refuse("pack", "dtype", "no pack", name);
  };
  return scalarTypeFor(widen(element), `pack<${name}, ${lanes}>`) as ScalarType<PrimitiveOf<T>>;
}

/** How many lanes an element has: 1 unless it is, or is made of, packs. */
export function laneCountOf(dtype: DType): number {
  return innermost(scalarTypeOf(dtype).element).lanes;
}
