/**
 * A rank's rows as [left | diagonal block | right]. The block meets only the rank's own part of x.
 * The rest, the coupling, meets *ghosts*: elements that other ranks own.
 */

import { type FloatType, type Scope, View } from "@sitos/core";
import { componentsOf } from "@sitos/core/internal";
import { CrsMatrix, submatrix } from "@sitos/sparse";
import type { Partition } from "./partition.ts";

/** The parts of a rank's rows, on their space. */
export interface Split<T extends FloatType> {
  readonly block: CrsMatrix<T>;
  /** The rows that have entries outside the block. */
  readonly boundary: View<"i32">;
  /** Those entries: a row for each of `boundary`, and a column for each of `ghosts`. */
  readonly coupling: CrsMatrix<T>;
  /** The ghosts' indices in the whole vector, ascending. */
  readonly ghosts: Int32Array;
}

/** The entries in a range of columns, on the host, with their columns in the whole matrix. */
async function entriesIn(rows: CrsMatrix<FloatType>, begin: number, end: number) {
  using part = await submatrix(rows, { columns: { begin, end } });
  const { rowOffsets, columns, values } = await part.read();
  return { rowOffsets, columns: columns.map((column) => column + begin), values };
}

/** Copies the parts out of `rows`. It needs no memory in proportion to the whole matrix. */
export async function split<T extends FloatType>(
  rows: CrsMatrix<T>,
  { begin, end, size }: Partition,
  owned: Scope,
): Promise<Split<T>> {
  const { dtype, space } = rows;
  const width = componentsOf(dtype);
  const sides = [];
  if (begin > 0) sides.push(await entriesIn(rows, 0, begin));
  if (end < size) sides.push(await entriesIn(rows, end, size));

  const count = sides.reduce((sum, side) => sum + side.columns.length, 0);
  const [columns, values] = [new Int32Array(count), new Float64Array(count * width)];
  const [boundary, rowOffsets]: number[][] = [[], [0]];
  for (let row = 0, filled = 0; filled < count; row++) {
    for (const side of sides) {
      for (let k = side.rowOffsets[row]; k < side.rowOffsets[row + 1]; k++, filled++) {
        columns[filled] = side.columns[k];
        for (let c = 0; c < width; c++) values[filled * width + c] = side.values[k * width + c];
      }
    }
    if (filled === rowOffsets[boundary.length]) continue;
    boundary.push(row);
    rowOffsets.push(filled);
  }

  const ghosts = columns.toSorted().filter((column, k, sorted) => column !== sorted[k - 1]);
  const arrays = {
    rows: boundary.length,
    cols: ghosts.length,
    rowOffsets,
    columns: columns.map((column) => countBelow(ghosts, column)),
    values,
  };
  return {
    block: owned.use(await submatrix(rows, { columns: { begin, end } })),
    boundary: owned.use(View.from(boundary, { dtype: "i32", space, label: "boundary rows" })),
    coupling: owned.use(CrsMatrix.fromArrays(arrays, { dtype, space })),
    ghosts,
  };
}

/** How many elements of an ascending array are below `value`. */
export function countBelow(sorted: Int32Array, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
