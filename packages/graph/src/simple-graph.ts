/** The pattern of A + Aᵀ, found on the host once per graph. */
import type { Scope } from "@sitos/core";
import { type CrsGraph, derivedFrom, graphOnStorage, heldBy, hostPattern } from "./crs-graph.ts";
import { allocatePattern, type HostPattern, patternIn } from "./pattern-storage.ts";
import { rowOrder } from "./row-order.ts";
import { transposeInto } from "./transpose.ts";
import { requireCapacity } from "./validate.ts";

/** The graphs that were built here, and so need no looking at. */
const simple = new WeakSet<CrsGraph>();

/**
 * A + Aᵀ of a square graph, with sorted rows and no duplicates, but perhaps with self-loops. Most
 * graphs are in this form already, and stand for themselves. The graph owns any other.
 */
export function symmetricGraph(graph: CrsGraph): CrsGraph {
  return simple.has(graph) || derivedFrom(graph, isOwnMirror) ? graph : simpleGraph(graph);
}

/** A + Aᵀ of a square graph, which owns it: sorted rows, no self-loops and no duplicates. */
export function simpleGraph(graph: CrsGraph): CrsGraph {
  return derivedFrom(graph, buildSimpleGraph);
}

/**
 * Whether a pattern is symmetric and its rows strictly ascend. Going down the rows, each entry
 * right of the diagonal must find its mirror image first among the entries that the other row has
 * left. So when a row's turn comes, none is left of the diagonal.
 */
function isOwnMirror(graph: CrsGraph): boolean {
  const { rowOffsets, columns } = hostPattern(graph);
  const unmatched = rowOffsets.slice(0, graph.rows);
  for (let v = 0; v < unmatched.length; v++) {
    const end = rowOffsets[v + 1];
    let k = unmatched[v];
    if (k < end && columns[k] === v) k++;
    for (let previous = v; k < end; k++) {
      const w = columns[k];
      const mirror = unmatched[w];
      if (w <= previous || mirror === rowOffsets[w + 1] || columns[mirror] !== v) return false;
      unmatched[w] = mirror + 1;
      previous = w;
    }
  }
  return true;
}

function buildSimpleGraph(graph: CrsGraph, owned: Scope): CrsGraph {
  const { rows, space } = graph;
  const pattern = hostPattern(graph);
  const isSymmetric = derivedFrom(graph, isOwnMirror);
  const mirrored = isSymmetric ? pattern : transposeOf(pattern);
  const sorted = isSymmetric || rowOrder(graph).sorted ? pattern : transposeOf(mirrored);

  const edges = mergeRows(sorted, mirrored);
  requireCapacity("A + Aᵀ", { rows, cols: rows, nnz: edges });
  using host = allocatePattern(rows, edges);
  mergeRows(sorted, mirrored, patternIn(host, rows, edges));
  const built = heldBy(owned, graphOnStorage(rows, rows, host, space));
  simple.add(built);
  return built;
}

/** The transpose of a square pattern, whose rows come out sorted. */
function transposeOf(pattern: HostPattern): HostPattern {
  const rowOffsets = new Int32Array(pattern.rowOffsets.length);
  const transposed = { rowOffsets, columns: new Int32Array(pattern.columns.length) };
  transposeInto(pattern, transposed);
  return transposed;
}

/** Counts the distinct entries of two sorted patterns off the diagonal, and writes any `union`. */
function mergeRows(first: HostPattern, second: HostPattern, union?: HostPattern): number {
  const rows = first.rowOffsets.length - 1;
  const [left, right, merged] = [first.columns, second.columns, union?.columns];
  let count = 0;
  for (let v = 0, i = 0, j = 0; v < rows; v++) {
    const leftEnd = first.rowOffsets[v + 1];
    const rightEnd = second.rowOffsets[v + 1];
    if (union) union.rowOffsets[v] = count;
    for (let previous = -1; i < leftEnd || j < rightEnd; ) {
      const a = i < leftEnd ? left[i] : rows;
      const b = j < rightEnd ? right[j] : rows;
      // Which row is ahead cannot be predicted, so the minimum is taken without a branch.
      const w = b + ((a - b) & ((a - b) >> 31));
      i += +(a === w);
      j += +(b === w);
      if (w === previous || w === v) continue;
      if (merged) merged[count] = w;
      count++;
      previous = w;
    }
  }
  if (union) union.rowOffsets[rows] = count;
  return count;
}
