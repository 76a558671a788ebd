/**
 * Which rows can be eliminated together. Row i needs row p if it has an entry in column p < i.
 *
 * A GPU takes the level sets of single rows. Those of a grid are diagonal planes, which a CPU's
 * caches cannot hold, so there the unit is a *run*: consecutive rows that each need the one before.
 * Runs are never cut. That leaves a plane grid to one thread, which is faster than two that pass
 * pieces of its lines between their caches.
 */
import { int, parallelFor, range, serial, type Vector, View } from "@sitos/core";
import { compactKernel, hostArray, isHost, naturalOrder } from "@sitos/core/internal";
import type { CrsGraph, KernelGraph } from "@sitos/graph";
import { hostGraph } from "@sitos/graph/internal";
import { groupBy, groupCount } from "../../groups.ts";

/** Sharing fewer updates saves less time than a fork and the cache lines that it moves. */
const MIN_SHARED_UPDATES = 24_000;

/** Threads pay if wide levels hold this share of the updates. */
const MIN_SHARE_IN_WIDE_LEVELS = 0.75;

/** Runs that are shorter on average jump about in memory, which costs what threads gain. */
const MIN_MEAN_RUN_UPDATES = 256;

/**
 * The engine puts optimised code in place only between launches, so sequential work is cut into
 * slices. A launch costs nothing beside this many entries.
 */
export const MIN_SLICE_ENTRIES = 65_536;

/** With this many slices, the first is a small share of the work. */
const MAX_SLICES = 64;

/** Runs in the order of their levels. Run r has the rows from begins[r] up to ends[r]. */
export interface Schedule {
  readonly begins: Int32Array;
  readonly ends: Int32Array;
  /** Where each level starts among the runs. */
  readonly levelOffsets: Int32Array;
  /** Whether a level is worth sharing among CPU threads. */
  isWide(level: number): boolean;
}

interface RunArguments {
  graph: KernelGraph;
  longest: number;
  levelOfRow: Vector;
  /** For each run: where it ends, its level and its work. */
  ends: Vector;
  levels: Vector;
  updates: Vector;
}

const runKernel = compactKernel("ilu.runs", (_, args: RunArguments) => {
  const { graph, longest, levelOfRow, ends, levels, updates } = args;
  const { rows, rowOffsets, columns } = graph;
  for (let run = 0, begin = 0; begin < rows; begin = ends[run++]) {
    let [row, level, work] = [begin, 0, 0];
    for (; row < Math.min(rows, begin + longest); row++) {
      const [first, end] = [rowOffsets[row], rowOffsets[row + 1]];
      let [k, needed] = [first, 0];
      for (; k < end && columns[k] < begin; k++) {
        needed = Math.max(needed, levelOfRow[columns[k]] + 1);
      }
      while (k < end && columns[k] < row) k++;
      if (row > begin && (k === first || columns[k - 1] !== row - 1)) break;
      level = Math.max(level, needed);
      // The rows that it needs are taken to be as long as its own. The bounds prevent overflow.
      const own = Math.min(k - first + 2, 0x4000) * Math.min(end - k + 2, 0x4000);
      work = Math.min(work + own, 0x4000_0000);
    }
    for (let i = begin; i < row; i++) levelOfRow[i] = level;
    ends[run] = row;
    levels[run] = level;
    updates[run] = work;
  }
});

/** All rows in order, for one thread: a few levels of one run each. */
export function inOrder({ rows, nnz }: CrsGraph): Schedule {
  const count = Math.min(rows, Math.ceil((rows + nnz) / MIN_SLICE_ENTRIES), MAX_SLICES);
  const levelOffsets = naturalOrder(count + 1);
  const cuts = levelOffsets.map((slice) => Math.floor((slice * rows) / count));
  return {
    begins: cuts.subarray(0, count),
    ends: cuts.subarray(1),
    levelOffsets,
    isWide: () => false,
  };
}

/** The levels of a clean graph, in O(rows + nnz) on the host, unless one thread does better. */
export function levelSchedule(graph: CrsGraph): Schedule | undefined {
  const { rows, space } = graph;
  if (rows === 0 || (isHost(space) && space.concurrency === 1)) return undefined;
  using table = View.uninitialized([4, rows], { dtype: "i32", space: serial(), label: "runs" });
  const [levelOfRow, ...lists] = [0, 1, 2, 3].map((k) => table.unmanaged().subview(k));
  parallelFor(range(1, { space: serial() }), runKernel, {
    graph: hostGraph(graph),
    longest: int(isHost(space) ? rows : 1),
    ...{ levelOfRow, ends: lists[0], levels: lists[1], updates: lists[2] },
  });
  const runs = hostArray(lists[0], "read").indexOf(rows) + 1;
  const [ends, levels, work] = lists.map((list) => hostArray(list, "read").subarray(0, runs));

  const totals = new Float64Array(groupCount(levels));
  const largest = new Float64Array(totals.length);
  for (let run = 0; run < runs; run++) {
    totals[levels[run]] += work[run];
    largest[levels[run]] = Math.max(largest[levels[run]], work[run]);
  }
  const isWide = (level: number) =>
    totals[level] - largest[level] >= Math.max(MIN_SHARED_UPDATES, largest[level]);
  const updates = totals.reduce((sum, total) => sum + total, 0);
  const shared = totals.reduce((sum, total, level) => sum + (isWide(level) ? total : 0), 0);
  const pays =
    shared >= MIN_SHARE_IN_WIDE_LEVELS * updates && updates >= MIN_MEAN_RUN_UPDATES * runs;
  if (isHost(space) && !pays) return undefined;

  const { offsets: levelOffsets, members } = groupBy(levels, totals.length);
  const begins = members.map((run) => (run > 0 ? ends[run - 1] : 0));
  return { begins, ends: members.map((run) => ends[run]), levelOffsets, isWide };
}
