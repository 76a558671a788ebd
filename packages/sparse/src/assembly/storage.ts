import { type DType, Scope, type Space, serial, View } from "@sitos/core";
import {
  bytesOf,
  hostArray,
  isHost,
  type NumberArray,
  rehome,
  trimmed,
} from "@sitos/core/internal";
import type { CrsGraph } from "@sitos/graph";
import { allocatePattern, graphOnStorage, patternIn, requireCapacity } from "@sitos/graph/internal";

/** A matrix's size and element type. */
export interface MatrixSize<T extends DType = DType> {
  rows: number;
  cols: number;
  nnz: number;
  dtype: T;
}

/** Windows on a matrix's storage in the heap. Each value is one or more consecutive numbers. */
export interface MatrixStorage {
  readonly rowOffsets: Int32Array;
  readonly columns: Int32Array;
  readonly values: NumberArray;
  /** The same storage for kernels: the row offsets and columns end to end, and the values. */
  readonly views: { readonly pattern: View<"i32">; readonly values: View };
}

/** A graph and its values, both of which the receiver disposes of. */
export interface MatrixParts<T extends DType> {
  graph: CrsGraph;
  values: View<T>;
}

/**
 * Allocates room for `nnz` entries in the heap, lets `fill` write a valid matrix there, and moves
 * it to `space`. The last row offset says how many of the entries were used.
 */
export function buildParts<T extends DType>(
  caller: string,
  size: MatrixSize<T>,
  fill: (storage: MatrixStorage) => void,
  space: Space,
): MatrixParts<T> {
  const { rows, cols, nnz, dtype } = size;
  requireCapacity(caller, size, bytesOf(dtype, caller));
  const scope = new Scope();
  try {
    const pattern = scope.use(allocatePattern(rows, nnz));
    const room = scope.use(View.uninitialized([nnz], { dtype, space: serial(), label: "values" }));
    const views = { pattern, values: room };
    const storage = { values: hostArray(room), views, ...patternIn(pattern, rows, nnz) };
    fill(storage);

    const used = storage.rowOffsets[rows];
    const host = scope.use(trimmed(pattern, rows + 1 + used));
    const kept = scope.use(trimmed(room, used));
    const values = isHost(space)
      ? kept
      : scope.use(View.from(hostArray(kept, "read"), { dtype, space, label: "values" }));
    // Last, because the graph is the one thing that the scope does not own.
    return { graph: graphOnStorage(rows, cols, host, space), values: rehome(values, space) };
  } finally {
    scope.dispose();
  }
}
