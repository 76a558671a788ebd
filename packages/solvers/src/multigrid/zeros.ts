import type { DType, Space } from "@sitos/core";
import { componentsOf } from "@sitos/core/internal";
import type { CrsPattern } from "@sitos/graph";
import { CrsMatrix } from "@sitos/sparse";

/** A matrix of zeros on a pattern. */
export function zerosOn(pattern: CrsPattern, dtype: DType, space: Space): CrsMatrix {
  const values = new Float32Array(componentsOf(dtype) * pattern.columns.length);
  return CrsMatrix.fromArrays({ ...pattern, values }, { dtype, space });
}
