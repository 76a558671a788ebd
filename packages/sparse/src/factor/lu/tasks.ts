/**
 * Cuts the fronts into tasks. All but the last are runs of whole subtrees, which can go at the same
 * time. The last passes over all fronts, and takes those that are left. No result depends on this.
 */
import type { Analysis } from "./symbolic.ts";

/** With this many subtrees for each, threads finish at about the same time. */
const SUBTREES_PER_THREAD = 8;

/** A task should take a hundred microseconds or so, to outweigh a fork and a cold cache. */
const MIN_TASK_WORK = 400_000;

/** Opening and retiring a front costs about this many multiplications, and so does each element. */
const OVERHEAD = { front: 1_000, element: 12 };

/** Each task has memory of its own, so a run below this share of a subtree's work is not one. */
const MIN_SHARE = 1 / 8;

/** The fronts first ≤ f < last, and the room that they are likely to need. */
export interface Task {
  first: number;
  last: number;
  store: number;
  indices: number;
}

type Run = Pick<Task, "first" | "last">;

function runsOfSubtrees(analysis: Analysis, threads: number): Run[] {
  const { starts, heights, parents, firstDescendants } = analysis;
  const work = new Float64Array(parents.length);
  let total = 0;
  for (let f = 0; f < parents.length; f++) {
    const pivots = starts[f + 1] - starts[f];
    const side = heights[f] - pivots / 2;
    work[f] += OVERHEAD.front + (pivots + OVERHEAD.element) * side * side;
    if (parents[f] >= 0) work[parents[f]] += work[f];
    else total += work[f];
  }
  const limit = Math.max(total / (SUBTREES_PER_THREAD * threads), MIN_TASK_WORK);
  const runs: Run[] = [];
  for (let last = parents.length; last > 0; ) {
    let [first, sum] = [last, 0];
    for (; first > 0 && sum + work[first - 1] <= limit; first = firstDescendants[first - 1]) {
      sum += work[first - 1];
    }
    if (sum >= MIN_SHARE * limit) runs.push({ first, last });
    last = Math.min(first, last - 1);
  }
  return runs.length > 1 ? runs.reverse() : [];
}

/** Enough for most matrices, and for a few delays. */
function roomFor({ starts, heights }: Analysis, runs: readonly Run[]) {
  let [entries, indices, columns, largest] = [0, 0, 0, 0];
  for (const { first, last } of runs) {
    for (let f = first; f < last; f++) {
      const pivots = starts[f + 1] - starts[f];
      entries += pivots * (2 * heights[f] - pivots);
      indices += 2 * heights[f];
      largest = Math.max(largest, heights[f]);
    }
    columns += starts[last] - starts[first];
  }
  return {
    store: entries + 3 * largest * largest + 4 * columns,
    indices: indices + 3 * (columns + 2 * largest),
  };
}

/** The tasks for this many threads, in O(fronts). */
export function cutIntoTasks(analysis: Analysis, threads: number): Task[] {
  const runs = threads > 1 ? runsOfSubtrees(analysis, threads) : [];
  const last = analysis.parents.length;
  const gaps = [...runs, { first: last }].map(({ first }, t) => ({
    first: t > 0 ? runs[t - 1].last : 0,
    last: first,
  }));
  return [
    ...runs.map((run) => ({ ...run, ...roomFor(analysis, [run]) })),
    { first: 0, last, ...roomFor(analysis, gaps) },
  ];
}
