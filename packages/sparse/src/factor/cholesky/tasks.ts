/**
 * Cuts the numeric phase into tasks: runs of whole subtrees at the bottom of the tree, and above
 * them blocks of one supernode's rows. The cuts depend on the pattern alone.
 */
import { groupBy } from "../../groups.ts";
import { panelAt } from "../../sptrsv/supernodal/panels.ts";
import { PACKED_ROWS } from "../supernodal/product.ts";
import type { Analysis } from "./symbolic.ts";

/** With this many subtrees, threads finish at about the same time. */
const SUBTREES = 128;

/** A task should take a hundred microseconds or so, to outweigh a cold cache. */
const MIN_TASK_OPERATIONS = 1e6;

/** A supernode takes about as long to set up as this many operations. */
const SUPERNODE_OPERATIONS = 500;

/** Task t factors the rows tops[t] ≤ i < bottoms[t] of the panels firsts[t] ≤ s < lasts[t]. */
export type Tasks<List> = Record<"firsts" | "lasts" | "tops" | "bottoms", List>;

/** The operations that each supernode's subtree causes, and those of the whole forest. */
function weighSubtrees({ panels, parents }: Analysis) {
  const weights = new Float64Array(panels.count);
  let total = 0;
  for (let s = 0; s < panels.count; s++) {
    const { width, height } = panelAt(panels, s);
    weights[s] += SUPERNODE_OPERATIONS + width * (height - width / 2) ** 2;
    if (parents[s] >= 0) weights[parents[s]] += weights[s];
    else total += weights[s];
  }
  return { weights, total };
}

/** The tasks in an order in which they can run, and for each those that wait for it. */
export function cutIntoTasks(analysis: Analysis) {
  const { panels, parents } = analysis;
  const { weights, total } = weighSubtrees(analysis);
  const limit = Math.max(total / SUBTREES, MIN_TASK_OPERATIONS);
  const tasks: Tasks<number[]> = { firsts: [], lasts: [], tops: [], bottoms: [] };
  const add = (first: number, last: number, top: number, bottom: number) => {
    tasks.lasts.push(last);
    tasks.tops.push(top);
    tasks.bottoms.push(bottom);
    return tasks.firsts.push(first) - 1;
  };

  // Supernode s has the tasks from leaders[s] to finishers[s]. The leader has its diagonal block.
  const [leaders, finishers] = [0, 1].map(() => new Int32Array(panels.count));
  for (let s = 0, room = 0; s < panels.count; s++) {
    if (weights[s] > limit) {
      const { width, height } = panelAt(panels, s);
      const blocks = Math.ceil((height - width) / PACKED_ROWS);
      const edge = (block: number) => width + Math.round(((height - width) * block) / blocks);
      leaders[s] = add(s, s + 1, 0, width);
      for (let block = 0; block < blocks; block++) add(s, s + 1, edge(block), edge(block + 1));
      room = 0;
    } else {
      if (room <= 0) {
        add(s, s, 0, panels.order);
        room = limit;
      }
      leaders[s] = tasks.firsts.length - 1;
      tasks.lasts[leaders[s]]++;
      if (parents[s] < 0 || weights[parents[s]] > limit) room -= weights[s];
    }
    finishers[s] = tasks.firsts.length - 1;
  }

  const [before, after]: number[][] = [[], []];
  const link = (from: number, to: number) => {
    if (from === to) return;
    before.push(from);
    after.push(to);
  };
  for (let s = 0; s < panels.count; s++) {
    for (let task = leaders[s]; task <= finishers[s]; task++) {
      link(leaders[s], task);
      if (parents[s] >= 0) link(task, leaders[parents[s]]);
    }
  }
  const { offsets, members } = groupBy(Int32Array.from(before), tasks.firsts.length);
  return { tasks, offsets, successors: members.map((edge) => after[edge]) };
}
