/**
 * Cuts the supernodes into a few tasks, each of which a thread runs from end to end: whole subtrees
 * of the elimination tree at the bottom, and its unbranched paths above them. The cuts depend on
 * the panels alone.
 */
import { naturalOrder } from "@sitos/core/internal";
import { type Groups, groupBy, groupCount } from "../../../groups.ts";
import { ownersOf, type Panels, panelAt } from "../panels.ts";

/** With this many subtrees, threads finish at about the same time. */
const SUBTREES = 32;

/** A task should take tens of microseconds, to outweigh a fork and a cold cache. */
const MIN_TASK_ELEMENTS = 100_000;

/** Tasks, numbered level by level. */
export interface Tasks {
  /** Each task's supernodes, ascending. */
  readonly supernodes: Groups;
  /** Level l has the tasks from levelOffsets[l] up to levelOffsets[l + 1]. */
  readonly levelOffsets: Int32Array;
  /** The task that owns each column. */
  readonly taskOfColumn: Int32Array;
  /** In a forward sweep, task `after[k]` needs task `before[k]`. */
  readonly edges: { readonly before: number[]; readonly after: number[] };
}

/** Each supernode's parent, or −1. All that depend on a supernode are among its ancestors. */
function eliminationTree({ count, rowOffsets, rows }: Panels, owners: Int32Array): Int32Array {
  const [sources, targets] = [new Int32Array(rows.length), new Int32Array(rows.length)];
  let edges = 0;
  for (let s = 0; s < count; s++) {
    for (let k = rowOffsets[s], last = -1; k < rowOffsets[s + 1]; k++) {
      if (owners[rows[k]] === last) continue;
      last = owners[rows[k]];
      sources[edges] = s;
      targets[edges++] = last;
    }
  }
  const { members } = groupBy(targets.subarray(0, edges), count);
  const parents = new Int32Array(count).fill(-1);
  // A short cut towards the root of each tree so far.
  const towardsRoot = naturalOrder(count);
  for (let k = 0; k < edges; k++) {
    const edge = members[k];
    let root = sources[edge];
    while (towardsRoot[root] !== root) {
      towardsRoot[root] = towardsRoot[towardsRoot[root]];
      root = towardsRoot[root];
    }
    if (root !== targets[edge]) parents[root] = towardsRoot[root] = targets[edge];
  }
  return parents;
}

/** Each supernode's task. A task comes after all that it depends on. */
function assign({ count, panelOffsets, size }: Panels, parents: Int32Array): Int32Array {
  const limit = Math.max(size / SUBTREES, MIN_TASK_ELEMENTS);
  const weights = new Float64Array(count);
  for (let s = 0; s < count; s++) {
    weights[s] += panelOffsets[s + 1] - panelOffsets[s];
    if (parents[s] >= 0) weights[parents[s]] += weights[s];
  }
  const isHigh = (s: number) => weights[s] > limit;
  const taskOf = new Int32Array(count);
  let tasks = 0;
  let room = 0;
  for (let s = count - 1; s >= 0; s--) {
    if (isHigh(s)) continue;
    if (parents[s] >= 0 && !isHigh(parents[s])) {
      taskOf[s] = taskOf[parents[s]];
      continue;
    }
    // Small subtrees share a task.
    if (weights[s] > room) [tasks, room] = [tasks + 1, limit];
    room -= weights[s];
    taskOf[s] = tasks - 1;
  }
  const highChildren = new Int32Array(count);
  for (let s = 0; s < count; s++) {
    if (!isHigh(s)) continue;
    if (highChildren[s] !== 1) taskOf[s] = tasks++;
    if (parents[s] < 0) continue;
    highChildren[parents[s]]++;
    taskOf[parents[s]] = taskOf[s];
  }
  return taskOf;
}

/** All of a small factor is one task, whatever its tree. */
function asOneTask({ count, order }: Panels): Tasks {
  return {
    supernodes: { offsets: Int32Array.of(0, count), members: naturalOrder(count) },
    levelOffsets: Int32Array.of(0, 1),
    taskOfColumn: new Int32Array(order),
    edges: { before: [], after: [] },
  };
}

/** The tasks of these panels, in O(order + the rows of all panels). */
export function cutIntoTasks(panels: Panels): Tasks {
  if (panels.size <= MIN_TASK_ELEMENTS && panels.count > 0) return asOneTask(panels);
  const owners = ownersOf(panels.starts);
  const parents = eliminationTree(panels, owners);
  const provisional = assign(panels, parents);
  const count = groupCount(provisional);

  const levelOf = new Int32Array(count);
  const links = new Set<number>();
  for (const s of groupBy(provisional, count).members) {
    if (parents[s] < 0) continue;
    const [before, after] = [provisional[s], provisional[parents[s]]];
    if (before === after) continue;
    levelOf[after] = Math.max(levelOf[after], levelOf[before] + 1);
    links.add(before * count + after);
  }
  const levels = groupBy(levelOf, groupCount(levelOf));
  const numbers = groupBy(levels.members, count).members;
  const taskOf = provisional.map((task) => numbers[task]);
  const taskOfColumn = new Int32Array(panels.order);
  for (let j = 0; j < owners.length; j++) taskOfColumn[j] = taskOf[owners[j]];
  return {
    supernodes: groupBy(taskOf, count),
    levelOffsets: levels.offsets,
    taskOfColumn,
    edges: {
      before: Array.from(links, (link) => numbers[Math.floor(link / count)]),
      after: Array.from(links, (link) => numbers[link % count]),
    },
  };
}

/**
 * Where a forward sweep puts its updates. Those for a task's own rows go straight there. For other
 * rows it has accumulators behind the vector, which the row's task adds up in a fixed order before
 * it starts, so no sum is atomic and none depends on timing.
 */
export function routeUpdates(panels: Panels, { supernodes, taskOfColumn }: Tasks) {
  const { order, rowOffsets, rows } = panels;
  const tasks = supernodes.offsets.length - 1;
  const targets = new Int32Array(rows.length);
  const latestAccumulator = new Int32Array(order);
  const rowOfAccumulator: number[] = [];
  for (let task = 0; task < tasks; task++) {
    const firstOwn = order + rowOfAccumulator.length;
    for (let at = supernodes.offsets[task]; at < supernodes.offsets[task + 1]; at++) {
      const s = supernodes.members[at];
      for (let k = rowOffsets[s]; k < rowOffsets[s + 1]; k++) {
        const row = rows[k];
        const isOwn = taskOfColumn[row] === task;
        if (!isOwn && latestAccumulator[row] < firstOwn) {
          latestAccumulator[row] = order + rowOfAccumulator.push(row) - 1;
        }
        targets[k] = isOwn ? row : latestAccumulator[row];
      }
    }
  }
  const receivers = Int32Array.from(rowOfAccumulator, (row) => taskOfColumn[row]);
  const { offsets, members } = groupBy(receivers, tasks);
  return {
    targets,
    incomingOffsets: offsets,
    incomingFrom: members.map((accumulator) => order + accumulator),
    incomingTo: members.map((accumulator) => rowOfAccumulator[accumulator]),
  };
}

/** Where each task has a buffer as long as its tallest panel, from `begin` on. */
export function placeBuffers(panels: Panels, { supernodes }: Tasks, begin: number): Int32Array {
  const offsets = new Int32Array(supernodes.offsets.length).fill(begin);
  for (let task = 0; task + 1 < offsets.length; task++) {
    let tallest = 0;
    for (let at = supernodes.offsets[task]; at < supernodes.offsets[task + 1]; at++) {
      tallest = Math.max(tallest, panelAt(panels, supernodes.members[at]).height);
    }
    offsets[task + 1] = offsets[task] + tallest;
  }
  return offsets;
}
