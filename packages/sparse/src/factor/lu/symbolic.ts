/**
 * The symbolic phase of P·A·Q = L·U. Rows are matched with columns, and the pairs ordered by the
 * pattern of B + Bᵀ, where B has the matched entries on its diagonal. Its supernodes are the
 * fronts.
 */

import { type FloatType, type Scope, serial, View } from "@sitos/core";
import { hostArray, naturalOrder } from "@sitos/core/internal";
import type { CrsGraph } from "@sitos/graph";
import {
  allocatePattern,
  graphOnStorage,
  type HostPattern,
  hostPattern,
  patternIn,
  positionsOf,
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
  /** A's entries, by the front that takes them in. `sources` says where they lie in A. */
  readonly entries: Record<"offsets" | "rows" | "columns", Int32Array> & {
    readonly views: Record<"rows" | "columns" | "sources", View<"i32">>;
  };
  /** The entries of L and U if the pattern were symmetric, and no pivot delayed. */
  readonly estimate: number;
  /** The order of the largest front, under the same assumptions. */
  readonly largestFront: number;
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

/** An entry goes to the first front that completes its row or its column. */
function entriesByFront(
  scope: Scope,
  pattern: HostPattern,
  { rowOrder, columnOrder }: Pick<Analysis, "rowOrder" | "columnOrder">,
  owners: Int32Array,
  count: number,
): Analysis["entries"] {
  const [rowPlaces, columnPlaces] = [positionsOf(rowOrder), positionsOf(columnOrder)];
  const { rowOffsets, columns: given } = pattern;
  const offsets = new Int32Array(count + 1);
  for (let i = 0; i < rowPlaces.length; i++) {
    for (let k = rowOffsets[i], end = rowOffsets[i + 1]; k < end; k++) {
      offsets[owners[Math.min(rowPlaces[i], columnPlaces[given[k]])]]++;
    }
  }
  for (let f = 1; f <= count; f++) offsets[f] += offsets[f - 1];
  const entries = scope.use(
    View.uninitialized([3, given.length], { dtype: "i32", space: serial(), label: "entries" }),
  );
  const parts = [0, 1, 2].map((row) => entries.unmanaged().subview(row));
  const [rows, columns, sources] = parts.map((part) => hostArray(part));
  // Each offset is where its front ends. Filling the fronts backwards leaves it at the start.
  for (let i = rowPlaces.length - 1; i >= 0; i--) {
    for (let k = rowOffsets[i + 1] - 1, first = rowOffsets[i]; k >= first; k--) {
      const column = columnPlaces[given[k]];
      const e = --offsets[owners[Math.min(rowPlaces[i], column)]];
      rows[e] = rowPlaces[i];
      columns[e] = column;
      sources[e] = k;
    }
  }
  return {
    offsets,
    rows,
    columns,
    views: { rows: parts[0], columns: parts[1], sources: parts[2] },
  };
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
  const orders = { rowOrder: order.map((j) => rowOf[j]), columnOrder: order };
  const starts = partitionColumns(tree, RELAXATION);
  const owners = ownersOf(starts);
  let [estimate, largestFront] = [0, 0];
  for (let f = 0; f + 1 < starts.length; f++) {
    const width = starts[f + 1] - starts[f];
    const below = tree.columnCounts[starts[f + 1] - 1] - 1;
    estimate += width * (width + 2 * below);
    largestFront = Math.max(largestFront, width + below);
  }
  return {
    ...orders,
    starts,
    parents: parentsOf(starts, owners, tree),
    entries: entriesByFront(owner, pattern, orders, owners, starts.length - 1),
    estimate,
    largestFront,
  };
}
