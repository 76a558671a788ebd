/** A matrix's entries on the host, where factorisations read them and explain their faults. */
import { ArgumentError, type FloatType, NumericalError, serial } from "@sitos/core";
import { componentsOf, hostArray, isComplexType } from "@sitos/core/internal";
import { hostPattern } from "@sitos/graph/internal";
import type { CrsMatrix } from "../crs-matrix.ts";
import { cleanCopy, cleaned } from "../formats/clean.ts";

/**
 * aᵢⱼ and conj(aⱼᵢ) may differ by this many ε times √(aᵢᵢ·aⱼⱼ). That admits the rounding of an
 * assembly or a Galerkin product, and changes A by no more than factoring it does.
 */
export const ASYMMETRY_EPSILONS = 64;

/** A copy of A as it is now, on `serial`, with sorted rows and its duplicates summed. */
export function cleanHostCopy<T extends FloatType>(A: CrsMatrix<T>): Promise<CrsMatrix<T>> {
  // `to` keeps tiles, and the host reads plain arrays.
  using clean = A.values.layout === "tiled" ? cleanCopy(A) : cleaned(A);
  return clean.to(serial());
}

/** The real and any imaginary part of A[i][j] in such a copy, in O(the row). */
function partsAt(A: CrsMatrix<FloatType>, i: number, j: number): number[] {
  const { rowOffsets, columns } = hostPattern(A.graph);
  const count = componentsOf(A.dtype);
  const found = columns.subarray(rowOffsets[i], rowOffsets[i + 1]).indexOf(j);
  if (found < 0) return new Array<number>(count).fill(0);
  const first = (rowOffsets[i] + found) * count;
  return [...hostArray(A.values, "read").subarray(first, first + count)];
}

/** `A[i][j] is …`, for a message. */
export function describeEntry(A: CrsMatrix<FloatType>, i: number, j: number): string {
  const [re, im] = partsAt(A, i, j);
  const imaginary = im === undefined ? "" : ` ${im < 0 ? "-" : "+"} ${Math.abs(im)}i`;
  return `A[${i}][${j}] is ${re}${imaginary}`;
}

/** The error for an entry that is infinite or NaN. */
export function notFinite(caller: string, A: CrsMatrix<FloatType>, i: number, j: number) {
  return new NumericalError(
    `${caller}: row ${i} has an entry that is not finite: ${describeEntry(A, i, j)}. ` +
      "Check how that row was assembled.",
    { index: i },
  );
}

/** The error for entry k of such a copy, which is not finite or does not match its mirror image. */
export function badEntry(caller: string, A: CrsMatrix<FloatType>, k: number): Error {
  const { rowOffsets, columns } = hostPattern(A.graph);
  const [i, j] = [rowOffsets.findLastIndex((offset) => offset <= k), columns[k]];
  if (!partsAt(A, i, j).every(Number.isFinite)) return notFinite(caller, A, i, j);
  if (!partsAt(A, j, i).every(Number.isFinite)) return notFinite(caller, A, j, i);
  const kind = isComplexType(A.dtype) ? "Hermitian" : "symmetric";
  const cause =
    i === j
      ? ", which is not real. Use sparseLu."
      : ` and ${describeEntry(A, j, i)}. Use sparseLu, or, if one triangle stands for the whole, ` +
        'pass triangle: "lower" or "upper".';
  return new ArgumentError(`${caller}: A must be ${kind}, but ${describeEntry(A, i, j)}${cause}`);
}
