/** Allocating a sum, once its size is known. */
import {
  type DType,
  MemoryError,
  parallelScan,
  range,
  type Scope,
  type Vector,
  View,
} from "@sitos/core";
import { bytesOf, describeBytes, libraryKernel } from "@sitos/core/internal";
import type { CrsMatrix } from "../crs-matrix.ts";

/** A sum of `nnz` entries, with A's shape, element type and space. */
export interface SumSize<T extends DType = DType> {
  readonly caller: string;
  readonly A: Pick<CrsMatrix<T>, "rows" | "dtype" | "space">;
  readonly nnz: number;
}

/** Runs `allocate`. If that finds no room, the error gives the size of the whole sum. */
export function forSum<Result>({ caller, A, nnz }: SumSize, allocate: () => Result): Result {
  try {
    return allocate();
  } catch (cause) {
    if (!(cause instanceof MemoryError)) throw cause;
    const bytes = Int32Array.BYTES_PER_ELEMENT * (A.rows + 1 + nnz) + bytesOf(A.dtype) * nnz;
    throw new MemoryError(
      `${caller}: the sum has ${nnz} entries and needs ${describeBytes(bytes)}. ${cause.message}`,
      { cause },
    );
  }
}

/** Uninitialised values for a sum. */
export function allocateValues<T extends DType>(size: SumSize<T>): View<T> {
  const { dtype, space } = size.A;
  return forSum(size, () => View.uninitialized([size.nnz], { dtype, space, label: "values" }));
}

/** Uninitialised integers in A's space, which `scope` owns. */
export function indices(scope: Scope, { space }: SumSize["A"], length: number, label: string) {
  return scope.use(View.uninitialized([length], { dtype: "i32", space, label }));
}

const offsetsKernel = libraryKernel(
  "spadd.offsets",
  (row, { lengths, pattern }: Record<"lengths" | "pattern", Vector>, { prefix }) => {
    pattern[row] = prefix(row < lengths.length ? lengths[row] : 0);
  },
);

/** A sum's pattern with its row offsets written, and room for the columns after them. */
export function layOutRows(scope: Scope, size: SumSize, lengths: View<"i32">): View<"i32"> {
  const { A, nnz } = size;
  const pattern = forSum(size, () => indices(scope, A, A.rows + 1 + nnz, "pattern"));
  const policy = range(A.rows + 1, { space: A.space });
  parallelScan(policy, offsetsKernel, { lengths, pattern }, { into: null });
  return pattern;
}
