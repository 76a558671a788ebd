/** The sizes by which pivots are compared. */
import { type FloatType, NumericalError } from "@sitos/core";
import { hostArray, isComplexType, type NumberArray } from "@sitos/core/internal";
import { hostPattern } from "@sitos/graph/internal";
import type { CrsMatrix } from "../../crs-matrix.ts";
import { notFinite } from "../entries.ts";

/** The sizes of a matrix's entries. That of a complex one is the larger of its parts'. */
export interface Magnitudes {
  /** These numbers have them as their absolute values. */
  readonly sizes: NumberArray;
  /** The reciprocal of each row's largest. Weighted so, no equation counts more for its units. */
  readonly weights: Float64Array;
}

/** The error for a singular matrix. `cause` continues "row i". */
export function singular(caller: string, row: number, cause: string): NumericalError {
  return new NumericalError(
    `${caller}: row ${row} ${cause}, so A is singular. Check for a missing or repeated equation ` +
      "or boundary condition, or add a multiple of the identity.",
    { index: row },
  );
}

function largerParts(parts: NumberArray): Float64Array {
  const sizes = new Float64Array(parts.length / 2);
  for (let k = 0; k < sizes.length; k++) {
    sizes[k] = Math.max(Math.abs(parts[2 * k]), Math.abs(parts[2 * k + 1]));
  }
  return sizes;
}

/**
 * Measures a clean host matrix, in O(rows + nnz).
 *
 * @throws {NumericalError} for a row that is all zeros, or has an entry that is not finite.
 */
export function magnitudesOf(caller: string, A: CrsMatrix<FloatType>): Magnitudes {
  const { rowOffsets, columns } = hostPattern(A.graph);
  const values = hostArray(A.values, "read");
  const sizes = isComplexType(A.dtype) ? largerParts(values) : values;
  const weights = new Float64Array(A.rows);
  for (let i = 0; i < weights.length; i++) {
    let largest = 0;
    for (let k = rowOffsets[i], end = rowOffsets[i + 1]; k < end; k++) {
      const size = Math.abs(sizes[k]);
      if (!(size < Infinity)) throw notFinite(caller, A, i, columns[k]);
      if (size > largest) largest = size;
    }
    if (largest === 0) throw singular(caller, i, "has no entry other than zero");
    weights[i] = Math.min(1 / largest, Number.MAX_VALUE);
  }
  return { sizes, weights };
}
