/** Between a matrix's diagonal and a vector. */
import { staged, type VectorLike } from "@sitos/blas/internal";
import { type DType, int, parallelFor, range, type Space, type Vector, View } from "@sitos/core";
import {
  bytesOf,
  componentsOf,
  defaultSpace,
  type Given,
  libraryKernel,
  refuse,
  rehome,
  requireInteger,
  requireOutput,
  requireRank,
} from "@sitos/core/internal";
import {
  allocatePattern,
  graphOnStorage,
  patternIn,
  requireCapacity,
  requireNumbers,
} from "@sitos/graph/internal";
import { CrsMatrix, type KernelMatrix } from "../crs-matrix.ts";
import { cleaned, vouchClean } from "../formats/clean.ts";
import { chooseDType, type DefaultDType, type MatrixOptions } from "../formats/sparse-matrix.ts";
import { sumInto } from "../formats/summation.ts";
import { requireValues } from "../validate.ts";
import { findEntry } from "./find-entry.ts";
import { requireCrs, requireVector } from "./operands.ts";
import { type DiagonalOptions, offsetOf } from "./triangles.ts";

interface Extraction {
  A: KernelMatrix;
  d: Vector;
  firstRow: number;
  firstColumn: number;
}

const diagonalKernel = libraryKernel(
  "diagonal",
  { findEntry },
  (i, { A, d, firstRow, firstColumn }: Extraction, { findEntry }) => {
    const k = findEntry(A, firstRow + i, firstColumn + i);
    d[i] = k < 0 ? 0 : A.values[k];
  },
);

/**
 * d ← the entries of A with j − i = offset, and 0 where none is stored, by a search of each
 * row. The main diagonal has min(rows, cols) elements. A typed array is copied in and out.
 *
 * @throws {ArgumentError} unless d has that diagonal's length, and A's element type and memory.
 */
export function diagonal<T extends DType>(
  A: CrsMatrix<T>,
  d: VectorLike<NoInfer<T>>,
  options: DiagonalOptions = {},
): void {
  const caller = "diagonal";
  requireCrs(caller, "A", A);
  const offset = offsetOf(caller, options);
  const [row, column] = [Math.max(-offset, 0), Math.max(offset, 0)];
  const length = Math.max(Math.min(A.rows - row, A.cols - column), 0);
  staged(caller, [A.values], (staging) => {
    const output = staging.output("d", d);
    requireVector(caller, A, output, length);
    requireOutput(caller, "d", output, { "A's values": A.values });
    const source = staging.use(cleaned(A));
    const args = { A: source, d: output, firstRow: int(row), firstColumn: int(column) };
    parallelFor(range(length, { space: A.space }), diagonalKernel, args);
  });
}

/**
 * The square matrix with a copy of d on its diagonal, zeros included, in O(n). A view gives it its
 * element type and space.
 *
 * @throws {ArgumentError} unless d is a vector.
 */
export function diagonalMatrix<T extends DType>(d: View<T>): CrsMatrix<T>;
export function diagonalMatrix<V extends ArrayLike<number>, T extends DType = DefaultDType<V>>(
  d: V,
  options?: MatrixOptions<T>,
): CrsMatrix<Given<T>>;
export function diagonalMatrix(d: View | ArrayLike<number>, options?: MatrixOptions): CrsMatrix {
  const caller = "diagonalMatrix";
  if (d instanceof View) {
    requireRank(caller, "d", d, 1);
    if (options !== undefined) refuse(caller, "options", "left out when d is a View", options);
    return onDiagonal(caller, d.size, d, (values) => sumInto({}, d, values));
  }
  requireNumbers(caller, "d", d);
  const dtype = chooseDType(d, options ?? {});
  const n = Math.ceil(d.length / componentsOf(dtype));
  requireValues(caller, d, n, dtype);
  return onDiagonal(caller, n, { dtype, space: options?.space }, (values) => values.write(d));
}

/**
 * The n×n identity, in O(n).
 *
 * @throws {ArgumentError} unless n is a whole number ≥ 0.
 */
export function identityMatrix<T extends DType = "f64">(
  n: number,
  options: MatrixOptions<T> = {},
): CrsMatrix<Given<T>> {
  requireInteger("identityMatrix", "n", n);
  const kind = { dtype: chooseDType(undefined, options), space: options.space };
  return onDiagonal("identityMatrix", n, kind, (values) => values.fill(1));
}

function onDiagonal<T extends DType>(
  caller: string,
  n: number,
  { dtype, space = defaultSpace() }: { dtype: T; space?: Space },
  fill: (values: View) => void,
): CrsMatrix<T> {
  requireCapacity(caller, { rows: n, cols: n, nnz: n }, bytesOf(dtype, caller));
  using values = View.uninitialized([n], { dtype, space, label: "values" });
  fill(values);
  using storage = allocatePattern(n, n);
  const { rowOffsets, columns } = patternIn(storage, n, n);
  for (let i = 0; i <= n; i++) rowOffsets[i] = i;
  columns.set(rowOffsets.subarray(0, n));
  return new CrsMatrix(vouchClean(graphOnStorage(n, n, storage, space)), rehome(values, space));
}
