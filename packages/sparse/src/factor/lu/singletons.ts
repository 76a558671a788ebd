/**
 * A pivot that is alone in what remains of its row, or of its column, changes no other entry. An
 * order for B + Bᵀ cannot see that, and would fill even a triangular matrix. So these go first.
 */
import { naturalOrder } from "@sitos/core/internal";
import { type HostPattern, transposeInto } from "@sitos/graph/internal";

/** The singletons in an order in which they can go, and the other pivots in their own. */
export interface Peeling {
  readonly singletons: Int32Array;
  readonly core: Int32Array;
}

/** No singletons. */
export const unpeeled = (count: number): Peeling => ({
  singletons: new Int32Array(0),
  core: naturalOrder(count),
});

/** Peels a clean pattern in which column j has its pivot in row rowOf[j], in O(rows + nnz). */
export function peel(pattern: HostPattern, rowOf: Int32Array): Peeling {
  const { rowOffsets, columns } = pattern;
  const { length } = rowOf;
  // The entries that remain in each pivot's row and column, and the pivot of each row.
  const [inRow, inColumn, pivotOf, singletons] = [0, 1, 2, 3].map(() => new Int32Array(length));
  for (let k = 0; k < columns.length; k++) inColumn[columns[k]]++;
  const isTaken = new Uint8Array(length);
  let count = 0;
  const take = (j: number) => {
    if (isTaken[j]) return;
    isTaken[j] = 1;
    singletons[count++] = j;
  };
  for (let j = 0; j < length; j++) {
    pivotOf[rowOf[j]] = j;
    inRow[j] = rowOffsets[rowOf[j] + 1] - rowOffsets[rowOf[j]];
    // One that is alone both ways frees no other, and suits any order.
    if ((inRow[j] === 1) !== (inColumn[j] === 1)) take(j);
  }
  if (count === 0) return unpeeled(length);

  const byColumns = {
    rowOffsets: new Int32Array(length + 1),
    columns: new Int32Array(columns.length),
  };
  transposeInto(pattern, byColumns);
  for (let next = 0; next < count; next++) {
    const j = singletons[next];
    for (let k = rowOffsets[rowOf[j]]; k < rowOffsets[rowOf[j] + 1]; k++) {
      if (--inColumn[columns[k]] === 1) take(columns[k]);
    }
    for (let k = byColumns.rowOffsets[j]; k < byColumns.rowOffsets[j + 1]; k++) {
      const other = pivotOf[byColumns.columns[k]];
      if (--inRow[other] === 1) take(other);
    }
  }
  const core = new Int32Array(length - count);
  for (let j = 0, k = 0; j < length; j++) if (!isTaken[j]) core[k++] = j;
  return { singletons: singletons.subarray(0, count), core };
}
