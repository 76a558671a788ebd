import type { ArrayOf, DType, Space, Vector, View } from "@sitos/core";
import {
  bytesOf,
  componentsOf,
  defaultSpace,
  type Given,
  kernelFields,
  requireChoice,
} from "@sitos/core/internal";
import type { CrsGraph, CrsPattern, KernelGraph } from "@sitos/graph";
import { requirePattern, transposedPattern } from "@sitos/graph/internal";
import {
  countEntries,
  type Symmetry,
  scatterTriplets,
  type TripletBatch,
} from "./assembly/scatter.ts";
import { sortRowsAndSumDuplicates } from "./assembly/sort-rows.ts";
import { buildParts, type MatrixSize, type MatrixStorage } from "./assembly/storage.ts";
import {
  chooseDType,
  copiedParts,
  type DefaultDType,
  type MatrixOptions,
  readParts,
  SparseMatrix,
  sharedParts,
  stored,
} from "./formats/sparse-matrix.ts";
import { permuteValues } from "./permute-values.ts";
import { coordinatesOf, requireValues } from "./validate.ts";

/** A matrix in compressed rows, as plain arrays. */
export interface CrsArrays<
  Values extends ArrayLike<number> = ArrayLike<number>,
  Indices extends ArrayLike<number> = ArrayLike<number>,
> extends CrsPattern<Indices> {
  /** Each entry's value; a complex one as its real and imaginary part. */
  values: Values;
}

/** A matrix as a list of entries in any order, with indices from 0. */
export interface Triplets<
  Values extends ArrayLike<number> = ArrayLike<number>,
  Indices extends ArrayLike<number> = ArrayLike<number>,
> {
  rows: number;
  cols: number;
  rowIndices: Indices;
  columnIndices: Indices;
  /** Each entry's value; a complex one as its real and imaginary part. */
  values: Values;
}

export type { MatrixOptions };

/** A `CrsMatrix` as a kernel sees it. */
export interface KernelMatrix extends KernelGraph {
  readonly values: Vector;
}

/**
 * A sparse matrix in compressed rows: an immutable graph, and a value for each of its entries.
 * Entries that repeat a position add up. Pass it to a kernel as a `KernelMatrix`.
 */
export class CrsMatrix<T extends DType = DType> extends SparseMatrix<T> {
  /** @internal Takes over `values`, and the maker's hold on `graph` if it still has one. */
  constructor(graph: CrsGraph, values: View<T>) {
    const { rows, cols, rowOffsets, columns } = graph[kernelFields]();
    const fields = { rows, cols, rowOffsets, columns, values };
    super(graph.rows, graph.cols, { graph, values, fields });
    Object.freeze(this);
  }

  /**
   * A matrix that holds a copy of the arrays as they are, in O(rows + nnz). Rows may be unsorted
   * and may hold duplicates.
   *
   * @throws {ArgumentError} if they do not form a matrix of that shape.
   * @throws {MemoryError} if it does not fit.
   */
  static fromArrays<V extends ArrayLike<number>, T extends DType = DefaultDType<V>>(
    arrays: CrsArrays<V>,
    options: MatrixOptions<T> = {},
  ): CrsMatrix<Given<T>> {
    const caller = "CrsMatrix.fromArrays";
    const dtype = chooseDType(arrays?.values, options);
    requirePattern(caller, arrays, bytesOf(dtype, caller));
    return new CrsMatrix(...partsFromArrays(caller, arrays, dtype, options.space));
  }

  /**
   * A matrix with sorted rows from entries in any order, in O(rows + nnz·log(longest row)). Each
   * value is rounded to `dtype`, and duplicates are then summed in f64, in the order given. Zeros
   * are kept.
   *
   * @throws {ArgumentError} if the arrays differ in length or an index is out of range.
   * @throws {MemoryError} if it does not fit.
   */
  static fromTriplets<V extends ArrayLike<number>, T extends DType = DefaultDType<V>>(
    triplets: Triplets<V>,
    options: MatrixOptions<T> = {},
  ): CrsMatrix<Given<T>> {
    const caller = "CrsMatrix.fromTriplets";
    const dtype = chooseDType(triplets?.values, options);
    const coordinates = coordinatesOf(caller, triplets, bytesOf(dtype, caller));
    const { rows, cols, rowIndices, columnIndices } = coordinates;
    const { values } = triplets;
    const count = rowIndices.length;
    requireValues(caller, values, count, dtype);

    const isFloats = values instanceof Float64Array || values instanceof Float32Array;
    const batch = {
      rowIndices,
      columnIndices,
      values: isFloats ? values : new Float64Array(values),
      count,
    };
    const assembly = { rows, cols, dtype, symmetry: "general", batches: [batch] } as const;
    return assemble(assembly, options.space, caller);
  }

  /** The pattern, which matrices made by `withValues` share. The matrix owns it. */
  get graph(): CrsGraph {
    return this[stored]("graph").graph;
  }

  /**
   * A matrix with this very graph and other values, of any element type. It shares their storage
   * and keeps it alive, so `values` may be disposed of, and writes to it show in the matrix.
   *
   * @throws {ArgumentError} unless `values` has shape [nnz] and lives in this matrix's memory.
   */
  withValues<U extends DType>(values: View<U>): CrsMatrix<U> {
    return new CrsMatrix(...sharedParts(this, values));
  }

  /** A copy of the matrix as plain arrays, once the work queued on its space has run. */
  async read<Own extends DType>(
    this: CrsMatrix<Own>,
  ): Promise<CrsArrays<ArrayOf<Own>, Int32Array>> {
    return readParts(this);
  }

  /** A copy in `space`, with a graph of its own. */
  async to(space: Space): Promise<CrsMatrix<T>> {
    return new CrsMatrix(...(await copiedParts(this, space)));
  }

  /**
   * Aᵀ, or Aᴴ with `conjugate`, with sorted rows. The values move in this matrix's space. The
   * pattern is transposed on the host, once for each graph, in O(rows + cols + nnz).
   */
  async transpose(options: { conjugate?: boolean } = {}): Promise<CrsMatrix<T>> {
    const { values } = this[stored]("transpose");
    const { conjugate = false } = options;
    requireChoice("transpose", "conjugate", conjugate, [true, false]);
    const { graph, permutation } = transposedPattern(this.graph);
    return new CrsMatrix(graph, permuteValues(values, permutation, conjugate));
  }
}

/** The graph and values for a copy of arrays whose pattern is valid. Refuses unfit values. */
export function partsFromArrays<T extends DType>(
  caller: string,
  { rows, cols, rowOffsets, columns, values }: CrsArrays,
  dtype: T,
  space: Space = defaultSpace(),
): readonly [CrsGraph, View<T>] {
  requireValues(caller, values, columns.length, dtype);
  const copy = (storage: MatrixStorage) => {
    storage.rowOffsets.set(rowOffsets);
    storage.columns.set(columns);
    storage.values.set(values);
  };
  const parts = buildParts(caller, { rows, cols, nnz: columns.length, dtype }, copy, space);
  return [parts.graph, parts.values];
}

/**
 * A matrix whose storage `fill` writes in place. Nothing is validated: it must write every row
 * offset and every entry up to the last offset, which may be below `nnz`.
 *
 * @param caller What a `MemoryError` starts with.
 */
export function buildMatrix<T extends DType>(
  size: MatrixSize<T>,
  fill: (storage: MatrixStorage) => void,
  space: Space = defaultSpace(),
  caller = "buildMatrix",
): CrsMatrix<T> {
  const { graph, values } = buildParts(caller, size, fill, space);
  return new CrsMatrix(graph, values);
}

/**
 * A matrix with sorted rows from batches of triplets, built straight into the heap. Entries off
 * the diagonal are mirrored as `symmetry` says, and duplicates are summed in f64, in input order.
 *
 * @param caller What a `MemoryError` starts with.
 */
export function assemble<T extends DType>(
  assembly: Omit<MatrixSize<T>, "nnz"> & { symmetry: Symmetry; batches: readonly TripletBatch[] },
  space?: Space,
  caller = "assemble",
): CrsMatrix<T> {
  const { rows, cols, dtype, symmetry, batches } = assembly;
  const components = componentsOf(dtype);
  const fill = (storage: MatrixStorage) => {
    scatterTriplets(batches, symmetry, components, storage);
    sortRowsAndSumDuplicates(storage, components);
  };
  const nnz = countEntries(batches, symmetry);
  return buildMatrix({ rows, cols, nnz, dtype }, fill, space, caller);
}
