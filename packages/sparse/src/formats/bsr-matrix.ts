import {
  ArgumentError,
  type ArrayOf,
  constant,
  type DType,
  type Indexed,
  int,
  type Matrix,
  type Space,
  View,
} from "@sitos/core";
import { bytesOf, defaultSpace, type Given, refuse, requireInteger } from "@sitos/core/internal";
import { CrsGraph, type KernelGraph } from "@sitos/graph";
import { requireCapacity, requireDimensions, requirePattern } from "@sitos/graph/internal";
import { requireValues } from "../validate.ts";
import {
  chooseDType,
  copiedParts,
  type DefaultDType,
  type MatrixOptions,
  readParts,
  SparseMatrix,
  sharedParts,
  stored,
} from "./sparse-matrix.ts";

/** A matrix in compressed rows of square blocks, as plain arrays. */
export interface BsrArrays<
  Values extends ArrayLike<number> = ArrayLike<number>,
  Indices extends ArrayLike<number> = ArrayLike<number>,
> {
  /** Counted in scalars, so a multiple of `blockSize`. */
  rows: number;
  /** Counted in scalars, so a multiple of `blockSize`. */
  cols: number;
  blockSize: number;
  /** Block row I has the blocks from rowOffsets[I] up to rowOffsets[I + 1]. */
  rowOffsets: Indices;
  /** Each block's column, counted in blocks. */
  columns: Indices;
  /** Block after block, each in row-major order; a complex value as its two parts. */
  values: Values;
}

/** A `BsrMatrix` as a kernel sees it. */
export interface KernelBsrMatrix {
  readonly rows: number;
  readonly cols: number;
  /** A compile-time constant, as are the extents and strides of a block. */
  readonly blockSize: number;
  /** The pattern of the blocks. */
  readonly graph: KernelGraph;
  /** `values[k]` is block k. */
  readonly values: Indexed<Matrix>;
}

/**
 * A sparse matrix of dense square blocks: an immutable graph of blocks, and row-major `values` of
 * shape [blocks, blockSize, blockSize]. Blocks that repeat a position add up. Pass it to a kernel
 * as a `KernelBsrMatrix`.
 */
export class BsrMatrix<T extends DType = DType> extends SparseMatrix<T> {
  readonly blockSize: number;

  /** @internal Takes over `values`, and the maker's hold on `graph` if it still has one. */
  constructor(graph: CrsGraph, values: View<T>) {
    const blockSize = values.shape[1];
    const [rows, cols] = [graph.rows * blockSize, graph.cols * blockSize];
    const fields = {
      rows: int(rows),
      cols: int(cols),
      blockSize: constant(blockSize),
      graph,
      values: constant(values, { batched: true }),
    };
    super(rows, cols, { graph, values, fields });
    this.blockSize = blockSize;
    Object.freeze(this);
  }

  /**
   * A matrix that holds a copy of the arrays as they are, in O(rows + nnz). Block rows may be
   * unsorted and may hold duplicates.
   *
   * @throws {ArgumentError} if they do not form a matrix of that shape.
   * @throws {MemoryError} if it does not fit.
   */
  static fromArrays<V extends ArrayLike<number>, T extends DType = DefaultDType<V>>(
    arrays: BsrArrays<V>,
    options: MatrixOptions<T> = {},
  ): BsrMatrix<Given<T>> {
    const caller = "BsrMatrix.fromArrays";
    requireDimensions(caller, arrays);
    const { rows, cols, blockSize, rowOffsets, columns, values } = arrays;
    requireBlockSize(caller, arrays, blockSize);
    const pattern = { rows: rows / blockSize, cols: cols / blockSize, rowOffsets, columns };
    requirePattern(`${caller} (counting in blocks)`, pattern);
    const dtype = chooseDType(values, options);
    const nnz = columns.length * blockSize ** 2;
    requireCapacity(caller, { rows, cols, nnz });
    requireCapacity(caller, { ...pattern, nnz: columns.length }, blockSize ** 2 * bytesOf(dtype));
    requireValues(caller, values, nnz, dtype);

    const { space = defaultSpace() } = options;
    const shape = [columns.length, blockSize, blockSize];
    using blocks = View.from(values, { shape, dtype, space, label: "values" });
    return new BsrMatrix(CrsGraph.fromArrays(pattern, { space }), blocks.subview());
  }

  /** The pattern of the blocks, which matrices made by `withValues` share. The matrix owns it. */
  get graph(): CrsGraph {
    return this[stored]("graph").graph;
  }

  /**
   * A matrix with this very graph and other values, of any element type. It shares their storage
   * and keeps it alive, so `values` may be disposed of, and writes to it show in the matrix.
   *
   * @throws {ArgumentError} unless `values` has the shape of this matrix's, is row-major without
   * gaps, and lives in this matrix's memory.
   */
  withValues<U extends DType>(values: View<U>): BsrMatrix<U> {
    const [graph, shared] = sharedParts(this, values);
    if (isRowMajor(shared)) return new BsrMatrix(graph, shared);
    shared.dispose();
    throw new ArgumentError(
      "withValues: the blocks must be row-major and without gaps, but values has strides " +
        `[${values.strides.join(", ")}]. Copy it into a view of the default layout.`,
    );
  }

  /** A copy of the matrix as plain arrays, once the work queued on its space has run. */
  async read<Own extends DType>(
    this: BsrMatrix<Own>,
  ): Promise<BsrArrays<ArrayOf<Own>, Int32Array>> {
    const { rows, cols, blockSize } = this;
    return { ...(await readParts(this)), rows, cols, blockSize };
  }

  /** A copy in `space`, with a graph of its own. */
  async to(space: Space): Promise<BsrMatrix<T>> {
    return new BsrMatrix(...(await copiedParts(this, space)));
  }
}

/** Refuses a block size that does not divide both dimensions. */
export function requireBlockSize(
  caller: string,
  { rows, cols }: { rows: number; cols: number },
  blockSize: number,
): void {
  requireInteger(caller, "blockSize", blockSize, 1);
  if (rows % blockSize === 0 && cols % blockSize === 0) return;
  refuse(
    caller,
    "blockSize",
    `a divisor of both dimensions of a ${rows}×${cols} matrix`,
    blockSize,
  );
}

function isRowMajor({ shape, strides, size, layout }: View): boolean {
  const expected = [shape[1] * shape[2], shape[2], 1];
  const fits = strides.every((stride, d) => shape[d] === 1 || stride === expected[d]);
  return size === 0 || (layout !== "tiled" && fits);
}
