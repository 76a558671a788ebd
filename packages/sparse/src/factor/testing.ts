/** Systems for the tests of the direct solvers, and plain checks of what comes of them. */

import { type FloatType, type Mode, type Space, View } from "@sitos/core";
import { isComplexType } from "@sitos/core/internal";
import { CrsMatrix } from "../crs-matrix.ts";
import { backwardError, randomFrom, type Shape, vectorsFor } from "../sptrsv/testing.ts";
import type { Factorization } from "./factorization.ts";

interface Placement {
  space?: Space;
  dtype?: FloatType;
}

/** Row, column, real part and any imaginary part. */
export type Entry = readonly [number, number, number, number?];

/** A matrix that stores these entries as they come: unsorted, and with their duplicates. */
export function fromEntries(
  n: number,
  entries: readonly Entry[],
  { space, dtype = "f64" }: Placement = {},
): CrsMatrix<FloatType> {
  const sorted = entries.toSorted((a, b) => a[0] - b[0]);
  const rowOffsets = new Int32Array(n + 1);
  for (const [row] of sorted) rowOffsets[row + 1]++;
  for (let row = 0; row < n; row++) rowOffsets[row + 1] += rowOffsets[row];
  const columns = sorted.map(([, column]) => column);
  const values = sorted.flatMap(([, , re, im = 0]) => (isComplexType(dtype) ? [re, im] : [re]));
  return CrsMatrix.fromArrays({ rows: n, cols: n, rowOffsets, columns, values }, { space, dtype });
}

/** A matrix of those numbers in a table that are not 0. */
export function fromRows(rows: readonly (readonly number[])[], placement?: Placement) {
  const entries = rows.flatMap((row, i) => row.map((value, j): Entry => [i, j, value]));
  return fromEntries(
    rows.length,
    entries.filter(([, , value]) => value !== 0),
    placement,
  );
}

/** A with other values on its graph. */
export function revalued(A: CrsMatrix<FloatType>, values: ArrayLike<number>): CrsMatrix<FloatType> {
  using view = View.from(values, { dtype: A.dtype, space: A.space });
  return A.withValues(view);
}

/** A Hermitian, diagonally dominant matrix with this shape below its diagonal. */
export function definite(shape: Shape, placement?: Placement): CrsMatrix<FloatType> {
  const random = randomFrom(shape.length);
  const diagonal = shape.map(() => 1);
  const entries = shape.flatMap((columns, i) =>
    columns.flatMap((j): Entry[] => {
      const [re, im] = [random() - 0.5, random() - 0.5];
      diagonal[i]++;
      diagonal[j]++;
      return [
        [i, j, re, im],
        [j, i, re, -im],
      ];
    }),
  );
  return fromEntries(
    shape.length,
    [...entries, ...diagonal.map((d, i): Entry => [i, i, d])],
    placement,
  );
}

/** A matrix that needs pivoting: random entries in this shape and most of its mirror image. */
export function general(shape: Shape, placement?: Placement): CrsMatrix<FloatType> {
  const n = shape.length;
  const random = randomFrom(n);
  // The rows are rotated, which moves the entries that make it nonsingular off the diagonal.
  const entry = (i: number, j: number): Entry => [(i + 1) % n, j, random() - 0.5, random() - 0.5];
  const entries = shape.flatMap((columns, i) => [
    entry(i, i),
    ...columns.flatMap((j) => (random() < 0.7 ? [entry(i, j), entry(j, i)] : [entry(i, j)])),
  ]);
  return fromEntries(n, entries, placement);
}

/** The backward error of a solve into an x full of NaN, in units of ε. */
export async function errorOfSolve(
  A: CrsMatrix<FloatType>,
  factors: Factorization,
  { mode, columns }: { mode?: Mode; columns?: number } = {},
): Promise<number> {
  const { b, x } = vectorsFor(A, columns);
  factors.solve(b, x, { mode });
  const error = await backwardError(A, b, x, { mode });
  b.dispose();
  x.dispose();
  return error;
}

/** A real matrix as a table. */
export async function tableOf(A: CrsMatrix<FloatType>): Promise<number[][]> {
  const { rows, rowOffsets, columns, values } = await A.read();
  return Array.from({ length: rows }, (_, i) => {
    const row = new Array<number>(rows).fill(0);
    for (let k = rowOffsets[i]; k < rowOffsets[i + 1]; k++) row[columns[k]] += values[k];
    return row;
  });
}

/** The largest |(L·U)[k][l] − A[rowOrder[k]][order[l]]|. */
export function productError(
  [A, L, U]: readonly number[][][],
  rowOrder: Int32Array,
  order: Int32Array,
): number {
  const errors = L.flatMap((row, k) =>
    row.map((_, l) => row.reduce((sum, x, m) => sum + x * U[m][l], -A[rowOrder[k]][order[l]])),
  );
  return errors.reduce((largest, error) => Math.max(largest, Math.abs(error)), 0);
}
