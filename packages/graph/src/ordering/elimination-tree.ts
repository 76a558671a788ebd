/**
 * The structure of L in P·A·Pᵀ = L·Lᵀ, found without forming L. The benchmarks load this file by
 * itself, so it imports no package.
 */
import type { HostPattern } from "../pattern-storage.ts";
import { positionsOf } from "./permutation.ts";

/** What eliminating in a given order leads to. Columns are numbered by position in that order. */
export interface EliminationTree {
  /** parents[j] is the least i > j with Lᵢⱼ ≠ 0, or −1 for a root. */
  readonly parents: Int32Array;
  /** The columns, with every subtree contiguous and its root last. Siblings keep their order. */
  readonly postorder: Int32Array;
  /** The entries of each column of L, with its diagonal. */
  readonly columnCounts: Int32Array;
  /** The entries of L, which may be more than 2³¹. */
  readonly nnz: number;
}

/**
 * The elimination tree and column counts of a symmetric pattern, in time nearly linear in its
 * size. Self-loops, duplicates and unsorted rows make no difference. Nothing is validated.
 */
export function eliminationTree(
  pattern: HostPattern,
  order: Int32Array = pattern.rowOffsets.subarray(1).map((_, k) => k),
): EliminationTree {
  const permuted = { order, position: positionsOf(order), ...pattern };
  const parents = findParents(permuted);
  const postorder = postorderOf(parents);
  const columnCounts = countColumns(permuted, parents, postorder);
  const nnz = columnCounts.reduce((sum, count) => sum + count, 0);
  return { parents, postorder, columnCounts, nnz };
}

/** A postorder of a forest in which every parent has a higher number than its children. */
export function postorderOf(parents: Int32Array): Int32Array {
  const { length } = parents;
  const sizes = new Int32Array(length).fill(1);
  for (let j = 0; j < length; j++) if (parents[j] >= 0) sizes[parents[j]] += sizes[j];

  // From the roots down, each subtree takes the end of the room that its parent has left.
  const postorder = new Int32Array(length);
  const roomEnd = new Int32Array(length + 1);
  roomEnd[length] = length;
  for (let j = length - 1; j >= 0; j--) {
    const owner = parents[j] < 0 ? length : parents[j];
    roomEnd[j] = roomEnd[owner] - 1;
    roomEnd[owner] -= sizes[j];
    postorder[roomEnd[j]] = j;
  }
  return postorder;
}

interface PermutedPattern extends HostPattern {
  readonly order: Int32Array;
  readonly position: Int32Array;
}

/** A forest that grows upwards, and quickly finds the root above a node. */
class GrowingForest {
  /** Some ancestor of each node; for a root, −1. */
  readonly #above: Int32Array;

  constructor(size: number) {
    this.#above = new Int32Array(size).fill(-1);
  }

  attach(root: number, parent: number): void {
    this.#above[root] = parent;
  }

  /** Halves the path that it walks. */
  rootOf(start: number): number {
    const above = this.#above;
    let node = start;
    for (let up = above[node]; up >= 0; up = above[node]) {
      if (above[up] < 0) return up;
      above[node] = above[up];
      node = above[up];
    }
    return node;
  }
}

/** Row i adopts every tree of the columns before it in which it has an entry. */
function findParents({ rowOffsets, columns, order, position }: PermutedPattern): Int32Array {
  const parents = new Int32Array(order.length).fill(-1);
  const forest = new GrowingForest(order.length);
  for (let i = 0; i < order.length; i++) {
    for (let k = rowOffsets[order[i]], end = rowOffsets[order[i] + 1]; k < end; k++) {
      const j = position[columns[k]];
      if (j >= i) continue;
      const root = forest.rootOf(j);
      if (root === i) continue;
      parents[root] = i;
      forest.attach(root, i);
    }
  }
  return parents;
}

/**
 * Row i of L is the union of the tree's paths up to i from the entries of row i of A. Put +1 on
 * each of those entries, −1 where the paths from two that are consecutive in postorder meet, and
 * −1 on i's parent. The sum over the subtree of j is then 1 if Lᵢⱼ ≠ 0, and otherwise 0, so one
 * summation counts for all rows at once.
 */
function countColumns(
  { rowOffsets, columns, order, position }: PermutedPattern,
  parents: Int32Array,
  postorder: Int32Array,
): Int32Array {
  const counts = new Int32Array(order.length);
  const latestInRow = new Int32Array(order.length).fill(-1);
  // It holds the finished subtrees, so the root above an earlier column is where that meets j.
  const finished = new GrowingForest(order.length);
  for (const j of postorder) {
    // Any earlier entry of row j lies below j, so its path already covers the diagonal.
    if (latestInRow[j] < 0) counts[j]++;
    for (let k = rowOffsets[order[j]], end = rowOffsets[order[j] + 1]; k < end; k++) {
      const i = position[columns[k]];
      if (i <= j) continue;
      counts[j]++;
      if (latestInRow[i] >= 0) counts[finished.rootOf(latestInRow[i])]--;
      latestInRow[i] = j;
    }
    if (parents[j] < 0) continue;
    counts[parents[j]] += counts[j] - 1;
    finished.attach(j, parents[j]);
  }
  return counts;
}
