/**
 * With 128-bit registers a term takes so many instructions that a CPU looks only a few terms ahead,
 * and waits for their rows almost one by one. So it first asks for the rows of a whole batch.
 */
import { type Arguments, constant, helper, type Matrix, type Vector, type View } from "@sitos/core";
import { bytesOf, isHost } from "@sitos/core/internal";
import { compiledRows } from "../columns.ts";

const LINE_BYTES = 64;

/** The nonzeros in a batch; a power of two. */
const BATCH = 32;

/** A smaller matrix stays in a core's own cache. */
const MIN_MATRIX_BYTES = 2 ** 20;

/** Of longer rows, a run's would push each other out of that cache. */
const MAX_ROW_BYTES = 1024;

/** A matrix, and the row of it that each nonzero needs. */
export interface Distant {
  indices: Vector;
  matrix: Matrix;
  /** The numbers in a cache line, and the nonzeros in a batch. Both are compiled in. */
  line: number;
  batch: number;
}

/** Those of the matrices whose rows are worth asking for ahead. */
export function distantAmong(
  needs: { indices: View<"i32">; matrix: View }[],
): Arguments<Distant>[] {
  return needs.flatMap(({ indices, matrix }) => {
    const bytes = bytesOf(matrix.dtype);
    const pays = matrix.size * bytes > MIN_MATRIX_BYTES && matrix.shape[1] * bytes <= MAX_ROW_BYTES;
    if (!pays || !isHost(matrix.space)) return [];
    const [line, batch] = [constant(LINE_BYTES / bytes), constant(BATCH)];
    return [{ indices, matrix: compiledRows(matrix), line, batch }];
  });
}

/** Asks for the rows of every batch that starts among the nonzeros from `begin` to `end`. */
export const prefetchRows = helper(
  "mttkrp.prefetchRows",
  {},
  ({ prefetch, unroll }, distant: readonly Distant[], begin: number, end: number) => {
    unroll(distant.length, (m) => {
      const { indices, matrix, line, batch } = distant[m];
      const roundUp = (k: number) => (k + batch - 1) & -batch;
      for (let k = roundUp(begin), last = Math.min(roundUp(end), indices.length); k < last; k++) {
        const row = matrix[indices[k]];
        unroll(Math.ceil(row.length / line), (j) => prefetch(row, j * line));
      }
    });
  },
);
