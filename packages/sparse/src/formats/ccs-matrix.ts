import type { ArrayOf, DType, Space, Vector, View } from "@sitos/core";
import { bytesOf, type Given, kernelFields } from "@sitos/core/internal";
import type { CrsGraph } from "@sitos/graph";
import { requireDimensions, requirePattern } from "@sitos/graph/internal";
import { partsFromArrays } from "../crs-matrix.ts";
import {
  chooseDType,
  copiedParts,
  type DefaultDType,
  type MatrixOptions,
  readParts,
  SparseMatrix,
  sharedParts,
} from "./sparse-matrix.ts";

/** A matrix in compressed columns, as plain arrays. */
export interface CcsArrays<
  Values extends ArrayLike<number> = ArrayLike<number>,
  Indices extends ArrayLike<number> = ArrayLike<number>,
> {
  rows: number;
  cols: number;
  /** Column j has the entries from columnOffsets[j] up to columnOffsets[j + 1]. */
  columnOffsets: Indices;
  /** Each entry's row, from 0. A column may be unsorted and may repeat a row. */
  rowIndices: Indices;
  /** Each entry's value; a complex one as its real and imaginary part. */
  values: Values;
}

/** A `CcsMatrix` as a kernel sees it. */
export interface KernelCcsMatrix {
  readonly rows: number;
  readonly cols: number;
  readonly columnOffsets: Vector;
  readonly rowIndices: Vector;
  readonly values: Vector;
}

/** What the members of the transpose's pattern are to the user. */
const NAMES = {
  rows: "cols",
  cols: "rows",
  rowOffsets: "columnOffsets",
  columns: "rowIndices",
  total: "the last column offset",
};

/**
 * A sparse matrix in compressed columns, which are the compressed rows of its transpose. Entries
 * that repeat a position add up. Pass it to a kernel as a `KernelCcsMatrix`.
 */
export class CcsMatrix<T extends DType = DType> extends SparseMatrix<T> {
  /** @internal Like that of `CrsMatrix`, with the graph of Aᵀ. */
  constructor(graph: CrsGraph, values: View<T>) {
    const { rows, cols, rowOffsets, columns } = graph[kernelFields]();
    const fields = {
      rows: cols,
      cols: rows,
      columnOffsets: rowOffsets,
      rowIndices: columns,
      values,
    };
    super(graph.cols, graph.rows, { graph, values, fields });
    Object.freeze(this);
  }

  /**
   * A matrix that holds a copy of the arrays as they are, in O(cols + nnz).
   *
   * @throws {ArgumentError} if they do not form a matrix of that shape.
   * @throws {MemoryError} if it does not fit.
   */
  static fromArrays<V extends ArrayLike<number>, T extends DType = DefaultDType<V>>(
    arrays: CcsArrays<V>,
    options: MatrixOptions<T> = {},
  ): CcsMatrix<Given<T>> {
    const caller = "CcsMatrix.fromArrays";
    requireDimensions(caller, arrays);
    const {
      rows: cols,
      cols: rows,
      columnOffsets: rowOffsets,
      rowIndices: columns,
      values,
    } = arrays;
    const transpose = { rows, cols, rowOffsets, columns, values };
    const dtype = chooseDType(values, options);
    requirePattern(caller, transpose, bytesOf(dtype, caller), NAMES);
    return new CcsMatrix(...partsFromArrays(caller, transpose, dtype, options.space));
  }

  /** A matrix with this very pattern and other values, as `CrsMatrix.withValues` describes. */
  withValues<U extends DType>(values: View<U>): CcsMatrix<U> {
    return new CcsMatrix(...sharedParts(this, values));
  }

  /** A copy of the matrix as plain arrays, once the work queued on its space has run. */
  async read<Own extends DType>(
    this: CcsMatrix<Own>,
  ): Promise<CcsArrays<ArrayOf<Own>, Int32Array>> {
    const { rows, cols } = this;
    const { rowOffsets, columns, values } = await readParts(this);
    return { rows, cols, columnOffsets: rowOffsets, rowIndices: columns, values };
  }

  /** A copy in `space`, with a pattern of its own. */
  async to(space: Space): Promise<CcsMatrix<T>> {
    return new CcsMatrix(...(await copiedParts(this, space)));
  }
}
