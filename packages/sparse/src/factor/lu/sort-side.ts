/** The pattern of L from the finished fronts' rows, or that of Uᵀ from their columns. */
import { parallelFor, range, type Scope, serial, type Vector, View } from "@sitos/core";
import { compactKernel, hostArray } from "@sitos/core/internal";

/** The fronts that have pivots, on one side. */
export interface Side<List> {
  indices: List;
  /** Supernode s has the pivots from starts[s] up to starts[s + 1]. */
  starts: List;
  /** Its indices lie from lists[s] on: those of the pivots, and then the others. */
  lists: List;
  /** The number of other indices before it. */
  rowOffsets: List;
}

interface SortArguments extends Side<Vector> {
  /** Receives where each front has its other indices, in ascending order of their places. */
  sources: Vector;
  /** Receives those places, and then the pivots' indices in order. The rest is room to work in. */
  work: Vector;
}

/** Dealing all indices out in ascending order sorts every supernode's list at once. */
const sortKernel = compactKernel("lu.sortSide", (_, args: SortArguments, { slice }) => {
  const { indices, starts, lists, rowOffsets, sources, work } = args;
  const count = starts.length - 1;
  const [order, entries] = [starts[count], sources.length];
  const rows = work;
  const [pivots, places, ends] = [0, 1, 2].map((k) => slice(work, entries + k * order));
  const [owners, ranks, cursors] = [0, 1, 2].map((k) => slice(ends, order + k * entries));
  const eachOther = (visit: (place: number, s: number, rank: number) => void) => {
    for (let s = 0; s < count; s++) {
      const others = slice(indices, lists[s] + starts[s + 1] - starts[s]);
      const length = rowOffsets[s + 1] - rowOffsets[s];
      for (let rank = 0; rank < length; rank++) visit(places[others[rank]], s, rank);
    }
  };
  for (let s = 0; s < count; s++) {
    cursors[s] = rowOffsets[s];
    for (let place = starts[s]; place < starts[s + 1]; place++) {
      pivots[place] = indices[lists[s] + place - starts[s]];
      places[pivots[place]] = place;
      ends[place] = 0;
    }
  }
  eachOther((place) => {
    ends[place]++;
  });
  for (let place = 0, sum = 0; place < order; place++) {
    sum += ends[place];
    ends[place] = sum - ends[place];
  }
  eachOther((place, s, rank) => {
    owners[ends[place]] = s;
    ranks[ends[place]++] = rank;
  });
  for (let place = 0, k = 0; place < order; place++) {
    for (; k < ends[place]; k++) {
      const slot = cursors[owners[k]]++;
      rows[slot] = place;
      sources[slot] = ranks[k];
    }
  }
});

/**
 * Each supernode's other indices by their final places, ascending, and where its front has them.
 * `order` is the planned one, which the indices refer to, and comes back as the pivots took it.
 */
export function sortSide(scope: Scope, side: Side<View<"i32">>, planned: Int32Array) {
  const { indices, starts, lists, rowOffsets } = side;
  const count = starts.size - 1;
  const entries = hostArray(rowOffsets, "read")[count];
  const integers = { dtype: "i32", space: serial() } as const;
  const sources = scope.use(View.uninitialized([entries], integers));
  using work = View.uninitialized([3 * (entries + planned.length) + count], integers);
  parallelFor(range(1), sortKernel, { indices, starts, lists, rowOffsets, sources, work });
  const results = hostArray(work, "read");
  const order = new Int32Array(planned.length);
  for (let k = 0; k < order.length; k++) order[k] = planned[results[entries + k]];
  return { rows: results.slice(0, entries), sources, order };
}
