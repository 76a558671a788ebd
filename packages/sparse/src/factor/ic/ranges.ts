/** The order of elimination, and the ranges that cut its rows and columns into blocks. */
import { naturalOrder } from "@sitos/core/internal";
import { type CrsGraph, nestedDissection, type SeparatorTree } from "@sitos/graph";
import { groupBy } from "../../groups.ts";

/** Enough subtrees to keep dozens of threads busy. More would only lengthen the separators. */
const SUBTREES = 32;

/** A subtree with fewer of A's entries costs less than the dozen tasks that come with it. */
const MIN_SUBTREE_ENTRIES = 32_768;

/** The dissection counts the unknowns at a mesh's node as one, and most meshes have no more. */
const ROWS_PER_NODE = 3;

/** An order, with a tree whose subtrees can be eliminated independently. */
export interface Ordering {
  readonly order: Int32Array;
  readonly tree: SeparatorTree;
}

/** The most rows in a range, unless the user says. It depends on the pattern alone. */
export function defaultBlockSize(rows: number, nnz: number): number {
  const least = (MIN_SUBTREE_ENTRIES * rows) / Math.max(nnz, 1);
  return Math.ceil(Math.max(rows / SUBTREES, Math.min(least, rows), 1));
}

/** An order under a tree of one node. */
export function undivided(order: Int32Array): Ordering {
  return { order, tree: { offsets: Int32Array.of(0, order.length), parents: Int32Array.of(-1) } };
}

/**
 * Nested dissection down to `blockSize` rows. Within a range the rows keep the order that they have
 * in A: on a mesh that preconditions better than an order for low fill, and suits the caches.
 */
export async function dissected(graph: CrsGraph, blockSize: number): Promise<Ordering> {
  if (graph.rows <= blockSize) return undivided(naturalOrder(graph.rows));
  const leafSize = Math.ceil(blockSize / ROWS_PER_NODE);
  const { order, tree } = await nestedDissection(graph, { leafSize });
  const ends = prunedEnds(tree, blockSize);
  const nodeOf = new Int32Array(graph.rows);
  for (let node = 0, k = 0; node < ends.length; node++) {
    for (; k < ends[node]; k++) nodeOf[order[k]] = node;
  }
  return { order: groupBy(nodeOf, ends.length).members, tree };
}

/** Where the nodes end that remain once every subtree of at most `blockSize` rows is one node. */
function prunedEnds({ offsets, parents }: SeparatorTree, blockSize: number): number[] {
  const subtreeRows = new Int32Array(parents.length);
  for (const [node, parent] of parents.entries()) {
    subtreeRows[node] += offsets[node + 1] - offsets[node];
    if (parent >= 0) subtreeRows[parent] += subtreeRows[node];
  }
  const remains = (node: number) => parents[node] < 0 || subtreeRows[parents[node]] > blockSize;
  return [...parents.keys()].filter(remains).map((node) => offsets[node + 1]);
}

/**
 * Where each range starts, and then the number of rows. The ranges are the nodes of the pruned
 * tree, without the empty ones, and cut evenly where they have more than `blockSize` rows.
 */
export function rangesOf(tree: SeparatorTree, blockSize: number): Int32Array {
  const starts = [0];
  for (const end of prunedEnds(tree, blockSize)) {
    const begin = starts[starts.length - 1];
    const pieces = Math.ceil((end - begin) / blockSize);
    for (let k = 1; k <= pieces; k++) starts.push(begin + Math.floor(((end - begin) * k) / pieces));
  }
  return Int32Array.from(starts);
}
