/** The symbolic phase of P·A·Pᵀ = L·Lᴴ: the order, L's supernodes, and who updates whom. */

import { type FloatType, NumericalError } from "@sitos/core";
import { bytesOf } from "@sitos/core/internal";
import { type HostPattern, hostPattern, positionsOf, simpleGraph } from "@sitos/graph/internal";
import type { CrsMatrix } from "../../crs-matrix.ts";
import { groupBy } from "../../groups.ts";
import {
  layOutPanels,
  ownersOf,
  type Panels,
  type Supernodes,
} from "../../sptrsv/supernodal/panels.ts";
import { lowerTriangle, upperTriangle } from "../../tools/triangles.ts";
import { type CheckedOrdering, chooseElimination, type Elimination } from "../ordering.ts";
import { withRoomFor } from "../room.ts";
import { parentsOf, partitionColumns, type Relaxation } from "../supernodal/partition.ts";
import { SIZE_REMEDY } from "../supernodal/triangle.ts";

/**
 * Every solve reads the padding, so there is little. At this width an update's operands stay in
 * the second-level cache, and a wide separator gives several threads work.
 */
export const RELAXATION = { free: 8, share: 0.02, maxWidth: 128 } satisfies Relaxation;

/** What the pattern and the ordering decide. */
export interface Analysis {
  readonly order: Int32Array;
  readonly panels: Panels;
  /** The supernode of each column. */
  readonly owners: Int32Array;
  /** Each supernode's parent, or −1. */
  readonly parents: Int32Array;
}

function requireDiagonal(caller: string, { rowOffsets, columns }: HostPattern): void {
  for (let row = 0; row + 1 < rowOffsets.length; row++) {
    let k = rowOffsets[row];
    while (k < rowOffsets[row + 1] && columns[k] !== row) k++;
    if (k < rowOffsets[row + 1]) continue;
    throw new NumericalError(
      `${caller}: row ${row} has no diagonal entry, so A is not positive definite. ` +
        "Use sparseLu, or add a multiple of the identity.",
      { index: row },
    );
  }
}

/**
 * Row i of L reaches the supernodes on the tree's paths from the entries of row i of A. Taking the
 * rows in order leaves each supernode's list ascending, and shows where a path has been walked.
 */
function findRows(
  { rowOffsets: offsets, columns }: HostPattern,
  { order, tree }: Elimination,
  { starts, owners, parents }: { starts: Int32Array; owners: Int32Array; parents: Int32Array },
): Supernodes {
  const count = parents.length;
  const rowOffsets = new Int32Array(count + 1);
  for (let s = 0; s < count; s++) {
    rowOffsets[s + 1] = rowOffsets[s] + tree.columnCounts[starts[s + 1] - 1] - 1;
  }
  const rows = new Int32Array(rowOffsets[count]);
  const next = rowOffsets.slice();
  const latestRow = new Int32Array(count).fill(-1);
  const position = positionsOf(order);
  for (let i = 0; i < order.length; i++) {
    latestRow[owners[i]] = i;
    for (let k = offsets[order[i]], end = offsets[order[i] + 1]; k < end; k++) {
      const j = position[columns[k]];
      if (j > i) continue;
      for (let s = owners[j]; latestRow[s] !== i; s = parents[s]) {
        latestRow[s] = i;
        rows[next[s]++] = i;
      }
    }
  }
  return { starts, rowOffsets, rows };
}

/**
 * Analyses a clean matrix on the host, or one triangle of it, in nearly O(nnz + the supernodes'
 * rows) beyond the ordering.
 *
 * @throws {MemoryError} with the size of L, before anything of that size is allocated.
 */
export async function analyse(
  caller: string,
  A: CrsMatrix<FloatType>,
  ordering: CheckedOrdering,
  triangle: "lower" | "upper" | undefined,
): Promise<Analysis> {
  requireDiagonal(caller, hostPattern(A.graph));
  using part = triangle && (await (triangle === "lower" ? lowerTriangle : upperTriangle)(A));
  const { graph, dtype } = part ?? A;
  const elimination = await chooseElimination(graph, ordering);
  const { order, tree } = elimination;
  return withRoomFor({ caller, entries: tree.nnz, dtype, remedy: SIZE_REMEDY }, () => {
    const starts = partitionColumns(tree, RELAXATION);
    const owners = ownersOf(starts);
    const parents = parentsOf(starts, owners, tree);
    const pattern = hostPattern(simpleGraph(graph));
    const supernodes = findRows(pattern, elimination, { starts, owners, parents });
    return { order, owners, parents, panels: layOutPanels(caller, supernodes, bytesOf(dtype)) };
  });
}

/**
 * The updates of each supernode s, from offsets[s] up to offsets[s + 1]. Update u comes from the
 * supernode sources[u], whose rows from begins[u] up to ends[u] in `panels.rows` are columns of s.
 */
export function updatesOf({ panels: { count, rowOffsets, rows }, owners }: Analysis) {
  const [targets, sources, begins, ends] = [0, 1, 2, 3].map(() => new Int32Array(rows.length));
  let updates = 0;
  for (let s = 0; s < count; s++) {
    for (let k = rowOffsets[s]; k < rowOffsets[s + 1]; updates++) {
      targets[updates] = owners[rows[k]];
      sources[updates] = s;
      begins[updates] = k;
      while (k < rowOffsets[s + 1] && owners[rows[k]] === targets[updates]) k++;
      ends[updates] = k;
    }
  }
  const { offsets, members } = groupBy(targets.subarray(0, updates), count);
  const byTarget = (list: Int32Array) => members.map((u) => list[u]);
  return { offsets, sources: byTarget(sources), begins: byTarget(begins), ends: byTarget(ends) };
}
