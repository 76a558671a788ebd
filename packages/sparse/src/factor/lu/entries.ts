/** A's entries, grouped by the first front that completes their row or their column. */
import { parallelFor, range, type Scope, serial, type Vector, View } from "@sitos/core";
import { compactKernel } from "@sitos/core/internal";
import type { CrsGraph, KernelGraph } from "@sitos/graph";

/**
 * Front f takes in the entries from offsets[f] up to offsets[f + 1]. Their rows and columns count
 * in the planned orders, and `sources` says where they lie in A.
 */
export type Entries<List> = Record<"offsets" | "rows" | "columns" | "sources", List>;

/** The two planned orders, and where each front starts in them. */
export type Plan<List> = Record<"rowOrder" | "columnOrder" | "starts", List>;

interface GroupArguments extends Plan<Vector> {
  graph: KernelGraph;
  entries: Entries<Vector>;
  /** Two numbers for each row. */
  work: Vector;
}

const groupKernel = compactKernel("lu.groupEntries", (_, args: GroupArguments, { slice }) => {
  const { graph, rowOrder, columnOrder, starts, work } = args;
  const { offsets, rows, columns, sources } = args.entries;
  const [owners, columnPlaces] = [work, slice(work, graph.rows)];
  const eachEntry = (visit: (front: number, row: number, column: number, k: number) => void) => {
    for (let row = 0; row < graph.rows; row++) {
      const end = graph.rowOffsets[rowOrder[row] + 1];
      for (let k = graph.rowOffsets[rowOrder[row]]; k < end; k++) {
        const column = columnPlaces[graph.columns[k]];
        visit(owners[Math.min(row, column)], row, column, k);
      }
    }
  };
  offsets[0] = 0;
  for (let f = 0; f + 1 < starts.length; f++) {
    offsets[f + 1] = 0;
    for (let place = starts[f]; place < starts[f + 1]; place++) {
      owners[place] = f;
      columnPlaces[columnOrder[place]] = place;
    }
  }
  eachEntry((f) => {
    offsets[f + 1]++;
  });
  // Front f starts at offsets[f + 1], and filling it moves that to its end.
  for (let f = 1, sum = 0; f < offsets.length; f++) {
    sum += offsets[f];
    offsets[f] = sum - offsets[f];
  }
  eachEntry((f, row, column, k) => {
    const e = offsets[f + 1]++;
    rows[e] = row;
    columns[e] = column;
    sources[e] = k;
  });
});

/** Groups a host graph's entries for `owner`, in O(rows + nnz). */
export function entriesByFront(
  owner: Scope,
  graph: CrsGraph,
  { rowOrder, columnOrder, starts }: Plan<View<"i32">>,
): Entries<View<"i32">> {
  const integers = (length: number) =>
    View.uninitialized([length], { dtype: "i32", space: serial(), label: "entries" });
  const offsets = owner.use(integers(starts.size));
  const [rows, columns, sources] = [0, 1, 2].map(() => owner.use(integers(graph.nnz)));
  const entries = { offsets, rows, columns, sources };
  using work = integers(2 * graph.rows);
  const once = range(1, { space: serial() });
  parallelFor(once, groupKernel, { graph, rowOrder, columnOrder, starts, entries, work });
  return entries;
}
