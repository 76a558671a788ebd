/**
 * The coordinates are kept as a graph of two rows, the row indices and the column indices. So they
 * are immutable, shared, bound as one buffer and known to the host, like any pattern.
 */
import { type ArrayOf, type DType, int, type Space, type Vector, View } from "@sitos/core";
import { bytesOf, defaultSpace, type Given, rehome } from "@sitos/core/internal";
import type { CrsGraph } from "@sitos/graph";
import { allocatePattern, graphOnStorage, patternIn } from "@sitos/graph/internal";
import type { Triplets } from "../crs-matrix.ts";
import { coordinatesOf, requireValues } from "../validate.ts";
import {
  chooseDType,
  copiedParts,
  type DefaultDType,
  type MatrixOptions,
  readParts,
  SparseMatrix,
  sharedParts,
} from "./sparse-matrix.ts";

/** A `CooMatrix` as a kernel sees it. */
export interface KernelCooMatrix {
  readonly rows: number;
  readonly cols: number;
  readonly rowIndices: Vector;
  readonly columnIndices: Vector;
  readonly values: Vector;
}

/**
 * A sparse matrix as an immutable list of positions in any order, with a value for each. Entries
 * that repeat a position add up. Pass it to a kernel as a `KernelCooMatrix`.
 */
export class CooMatrix<T extends DType = DType> extends SparseMatrix<T> {
  /** @internal Like that of `CrsMatrix`, with the graph of the coordinates. */
  constructor({ rows, cols }: { rows: number; cols: number }, graph: CrsGraph, values: View<T>) {
    const indices = graph.columns.unmanaged();
    const fields = {
      rows: int(rows),
      cols: int(cols),
      rowIndices: indices.subview([0, values.size]),
      columnIndices: indices.subview([values.size, indices.size]),
      values,
    };
    super(rows, cols, { graph, values, fields });
    Object.freeze(this);
  }

  /**
   * A matrix that holds a copy of the entries in their given order, in O(nnz).
   *
   * @throws {ArgumentError} if the arrays differ in length or an index is out of range.
   * @throws {MemoryError} if it does not fit.
   */
  static fromArrays<V extends ArrayLike<number>, T extends DType = DefaultDType<V>>(
    triplets: Triplets<V>,
    options: MatrixOptions<T> = {},
  ): CooMatrix<Given<T>> {
    const caller = "CooMatrix.fromArrays";
    const dtype = chooseDType(triplets?.values, options);
    const entryBytes = bytesOf(dtype, caller) + Int32Array.BYTES_PER_ELEMENT;
    const { rows, cols, rowIndices, columnIndices } = coordinatesOf(caller, triplets, entryBytes);
    const nnz = rowIndices.length;
    requireValues(caller, triplets.values, nnz, dtype);

    const { space = defaultSpace() } = options;
    using values = View.from(triplets.values, { dtype, space, label: "values" });
    using storage = allocatePattern(2, 2 * nnz);
    const { rowOffsets, columns } = patternIn(storage, 2, 2 * nnz);
    rowOffsets.set([0, nnz, 2 * nnz]);
    columns.set(rowIndices);
    columns.set(columnIndices, nnz);
    const graph = graphOnStorage(2, Math.max(rows, cols), storage, space);
    return new CooMatrix({ rows, cols }, graph, rehome(values, space));
  }

  /** A matrix with these very positions and other values, as `CrsMatrix.withValues` describes. */
  withValues<U extends DType>(values: View<U>): CooMatrix<U> {
    return new CooMatrix(this, ...sharedParts(this, values));
  }

  /** A copy of the matrix as plain arrays, once the work queued on its space has run. */
  async read<Own extends DType>(this: CooMatrix<Own>): Promise<Triplets<ArrayOf<Own>, Int32Array>> {
    const { rows, cols, nnz } = this;
    const { columns: both, values } = await readParts(this);
    return { rows, cols, rowIndices: both.slice(0, nnz), columnIndices: both.slice(nnz), values };
  }

  /** A copy in `space`, with positions of its own. */
  async to(space: Space): Promise<CooMatrix<T>> {
    return new CooMatrix(this, ...(await copiedParts(this, space)));
  }
}
