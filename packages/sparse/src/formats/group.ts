/** Grouped lists as kernels and graphs have them. */

import type { Scope, Space } from "@sitos/core";
import { indexTables } from "@sitos/core/internal";
import type { CrsGraph } from "@sitos/graph";
import { allocatePattern, graphOnStorage, heldBy, patternIn } from "@sitos/graph/internal";
import { type Groups, groupBy } from "../groups.ts";
import type { Coordinates } from "../validate.ts";

/** A copy of the groups in `space`, which `owned` is given. */
export function groupsOn(owned: Scope, { offsets, members }: Groups, space: Space) {
  return indexTables(owned, space, { starts: offsets, order: members });
}

/** The entries in compressed rows, which `owned` is given: entry k there is listed at order[k]. */
export function compressRows(
  owned: Scope,
  { rows, cols, rowIndices, columnIndices }: Coordinates<Int32Array>,
  space: Space,
): { graph: CrsGraph; order: Int32Array } {
  using storage = allocatePattern(rows, rowIndices.length);
  const { offsets: starts, members: order } = groupBy(rowIndices, rows);
  const { rowOffsets, columns } = patternIn(storage, rows, order.length);
  rowOffsets.set(starts);
  for (let k = 0; k < order.length; k++) columns[k] = columnIndices[order[k]];
  return { graph: heldBy(owned, graphOnStorage(rows, cols, storage, space)), order };
}
