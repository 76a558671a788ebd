import type { CrsMatrix } from "@sitos/sparse";
import { partsOf, precisionOf } from "./scalars.ts";

const INDEX_BYTES = 4;

/** The bytes of `count` elements of A's type. */
export function elementBytes(A: CrsMatrix, count: number): number {
  return count * partsOf(A.dtype) * precisionOf(A.dtype).bytes;
}

/** The bytes of A's row offsets, columns and values. */
export function matrixBytes(A: CrsMatrix): number {
  return INDEX_BYTES * (A.rows + 1 + A.nnz) + elementBytes(A, A.nnz);
}
