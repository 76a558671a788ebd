import type { DType } from "@sitos/core";
import { refuse, scalarTypeOf } from "@sitos/core/internal";
import { requireNumbers } from "@sitos/graph/internal";

/** Refuses `values` unless they are the numbers of `count` elements of type `dtype`. */
export function requireValues(
  caller: string,
  values: ArrayLike<number>,
  count: number,
  dtype: DType,
): void {
  const { components, primitive } = scalarTypeOf(dtype, caller);
  const because = components === 1 ? "one per entry" : `${components} per ${dtype} entry`;
  requireNumbers(caller, "values", values, { length: count * components, because });

  const isInteger = primitive === "i32" || primitive === "u32";
  if (!isInteger && (values instanceof Float64Array || values instanceof Float32Array)) return;
  for (let k = 0; k < values.length; k++) {
    const value = values[k];
    if (typeof value !== "number") refuse(caller, `values[${k}]`, "a number", value);
    if (isInteger && value !== (primitive === "i32" ? value | 0 : value >>> 0)) {
      refuse(caller, `values[${k}]`, `a whole number that fits ${primitive}`, value);
    }
  }
}
