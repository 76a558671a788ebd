import { type CrsGraph, derivedFrom, hostPattern } from "./crs-graph.ts";

/** How the columns run within every row of a graph. */
export interface RowOrder {
  /** They never fall. */
  readonly sorted: boolean;
  /** They always rise, so that none repeats. */
  readonly merged: boolean;
}

/** The order of a graph's rows: found on the host in O(rows + nnz), once per graph. */
export function rowOrder(graph: CrsGraph): RowOrder {
  return derivedFrom(graph, findRowOrder);
}

function findRowOrder(graph: CrsGraph): RowOrder {
  const { rowOffsets, columns } = hostPattern(graph);
  let merged = true;
  for (let row = 0; row < graph.rows; row++) {
    for (let k = rowOffsets[row] + 1, end = rowOffsets[row + 1]; k < end; k++) {
      if (columns[k] > columns[k - 1]) continue;
      if (columns[k] < columns[k - 1]) return { sorted: false, merged: false };
      merged = false;
    }
  }
  return { sorted: true, merged };
}

/** The most entries in one row: found on the host in O(rows), once per graph. */
export function longestRow(graph: CrsGraph): number {
  return derivedFrom(graph, findLongestRow);
}

function findLongestRow(graph: CrsGraph): number {
  const { rowOffsets } = hostPattern(graph);
  let longest = 0;
  for (let row = 0; row < graph.rows; row++) {
    longest = Math.max(longest, rowOffsets[row + 1] - rowOffsets[row]);
  }
  return longest;
}
