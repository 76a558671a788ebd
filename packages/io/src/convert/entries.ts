/** The last step of a reader or a conversion: from lists of entries to a matrix. */
import type { FloatType, Space } from "@sitos/core";
import { componentsOf } from "@sitos/core/internal";
import type { CrsMatrix } from "@sitos/sparse";
import { assemble, type Symmetry } from "@sitos/sparse/internal";

/** Each entry's row and column, from 0 and within range. */
export interface Coordinates {
  readonly rowIndices: Int32Array;
  readonly columnIndices: Int32Array;
}

/** A matrix's entries in any order. */
export interface EntryLists extends Coordinates {
  readonly rows: number;
  readonly cols: number;
  readonly symmetry?: Symmetry;
  /** Absent if every entry is 1. A complex value is two numbers. */
  readonly values?: Float64Array;
  readonly isComplex: boolean;
}

/** Real numbers as complex ones: each followed by a zero. */
function withImaginaryParts(real: Float64Array): Float64Array {
  const interleaved = new Float64Array(2 * real.length);
  for (let k = 0; k < real.length; k++) interleaved[2 * k] = real[k];
  return interleaved;
}

/** A matrix with sorted rows and duplicates summed. `where` starts a `MemoryError`'s message. */
export function matrixOf(
  entries: EntryLists,
  { dtype, space, where }: { dtype: FloatType; space?: Space; where: string },
): CrsMatrix<FloatType> {
  const { rows, cols, symmetry = "general", rowIndices, columnIndices, isComplex } = entries;
  const isWidened = componentsOf(dtype) === 2 && !isComplex;
  const values = entries.values && isWidened ? withImaginaryParts(entries.values) : entries.values;
  const batches = [{ rowIndices, columnIndices, values, count: rowIndices.length }];
  return assemble({ rows, cols, dtype, symmetry, batches }, space, where);
}
