/**
 * The symbolic phase of P·A·Q = L·U. Rows are matched with columns, and the pairs ordered by the
 * pattern of B + Bᵀ, where B has the matched entries on its diagonal. Its supernodes are the
 * fronts.
 */

import { type FloatType, type Scope, serial, type View } from "@sitos/core";
import { indexTables, naturalOrder } from "@sitos/core/internal";
import type { CrsGraph } from "@sitos/graph";
import {
  allocatePattern,
  graphOnStorage,
  type HostPattern,
  hostPattern,
  patternIn,
} from "@sitos/graph/internal";
import type { CrsMatrix } from "../../crs-matrix.ts";
import { ownersOf } from "../../sptrsv/supernodal/panels.ts";
import {
  type CheckedOrdering,
  chooseElimination,
  type Elimination,
  postordered,
} from "../ordering.ts";
import { parentsOf, partitionColumns, type Relaxation } from "../supernodal/partition.ts";
import { type Entries, entriesByFront } from "./entries.ts";
import type { Magnitudes } from "./magnitudes.ts";
import { matchRows } from "./matching.ts";
import { type Peeling, peel, unpeeled } from "./singletons.ts";

/** Each front copies its whole remainder, and a wider one has more rows to choose pivots from. */
const RELAXATION: Relaxation = { free: 48, share: 0.05 };

/** The fronts, in postorder. Rows and columns are numbered by their places in the two orders. */
export interface Analysis {
  /** The pivots as they would come if none were exchanged or delayed. */
  readonly rowOrder: Int32Array;
  readonly columnOrder: Int32Array;
  /** The rows and columns from starts[f] up to starts[f + 1] are complete once front f is. */
  readonly starts: Int32Array;
  /** Each front's parent, or −1. */
  readonly parents: Int32Array;
  /** Front f's subtree has the fronts from firstDescendants[f] to f. */
  readonly firstDescendants: Int32Array;
  /** The order of each front if the pattern were symmetric, and no pivot delayed. */
  readonly heights: Int32Array;
  /** The entries of L and U, under the same assumptions. */
  readonly estimate: number;
  readonly entries: Entries<View<"i32">>;
  /** Copies for kernels. */
  readonly tables: Record<"starts" | "parents" | "firstDescendants", View<"i32">>;
}

/** The pattern among the pivots (rowOf[j], j) for j in `core`, with those on its diagonal. */
function coreGraph(
  { rowOffsets, columns }: HostPattern,
  rowOf: Int32Array,
  core: Int32Array,
): CrsGraph {
  const { length } = core;
  const places = new Int32Array(rowOf.length).fill(-1);
  for (let place = 0; place < length; place++) places[core[place]] = place;
  using storage = allocatePattern(length, columns.length);
  const kept = patternIn(storage, length, columns.length);
  kept.rowOffsets[0] = 0;
  for (let place = 0, next = 0; place < length; place++) {
    const row = rowOf[core[place]];
    for (let k = rowOffsets[row]; k < rowOffsets[row + 1]; k++) {
      if (places[columns[k]] >= 0) kept.columns[next++] = places[columns[k]];
    }
    kept.rowOffsets[place + 1] = next;
  }
  return graphOnStorage(length, length, storage, serial());
}

/** The elimination of the core, after the singletons. Each of those is a tree by itself. */
function afterSingletons({ singletons, core }: Peeling, inner: Elimination): Elimination {
  const first = singletons.length;
  if (first === 0) return inner;
  const length = first + core.length;
  const order = new Int32Array(length);
  const parents = new Int32Array(length).fill(-1);
  const columnCounts = new Int32Array(length).fill(1);
  order.set(singletons);
  columnCounts.set(inner.tree.columnCounts, first);
  for (let k = 0; k < core.length; k++) {
    order[first + k] = core[inner.order[k]];
    if (inner.tree.parents[k] >= 0) parents[first + k] = first + inner.tree.parents[k];
  }
  const nnz = first + inner.tree.nnz;
  return { order, tree: { parents, columnCounts, nnz, postorder: naturalOrder(length) } };
}

/** Analyses a clean host matrix for `owner`, in nearly O(nnz) beyond matching and ordering. */
export async function analyse(
  owner: Scope,
  caller: string,
  A: CrsMatrix<FloatType>,
  magnitudes: Magnitudes,
  ordering: CheckedOrdering,
): Promise<Analysis> {
  const pattern = hostPattern(A.graph);
  const matched = matchRows(caller, pattern, magnitudes);
  const rowOf = matched ?? naturalOrder(A.rows);
  const isGiven = typeof ordering !== "string" || ordering === "natural";
  const peeling = isGiven ? unpeeled(A.rows) : peel(pattern, rowOf);
  const isWhole = !matched && peeling.core.length === A.rows;
  using core = isWhole ? undefined : coreGraph(pattern, rowOf, peeling.core);
  const inner = await chooseElimination(core ?? A.graph, ordering);
  const { order, tree } = afterSingletons(peeling, isGiven ? postordered(inner) : inner);
  const rowOrder = matched ? order.map((j) => matched[j]) : order;
  const starts = partitionColumns(tree, RELAXATION);
  const parents = parentsOf(starts, ownersOf(starts), tree);
  const heights = new Int32Array(parents.length);
  const firstDescendants = naturalOrder(parents.length);
  let estimate = 0;
  for (let f = 0; f < parents.length; f++) {
    const [width, parent] = [starts[f + 1] - starts[f], parents[f]];
    heights[f] = width + tree.columnCounts[starts[f + 1] - 1] - 1;
    estimate += width * (2 * heights[f] - width);
    if (parent >= 0 && firstDescendants[parent] === parent) {
      firstDescendants[parent] = firstDescendants[f];
    }
  }
  const lists = { rowOrder, columnOrder: order, starts, parents, firstDescendants };
  const tables = indexTables(owner, serial(), lists);
  return { heights, estimate, entries: entriesByFront(owner, A.graph, tables), tables, ...lists };
}
