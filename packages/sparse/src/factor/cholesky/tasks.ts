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

/**
 * Task t works on the rows tops[t] ≤ i < bottoms[t] of the panels firsts[t] ≤ s < lasts[t]. It
 * subtracts the terms of earlier panels if gathers[t] is 1, and finishes the rows if finishes[t] is.
 */
export type Tasks<List> = Record<
  "firsts" | "lasts" | "tops" | "bottoms" | "gathers" | "finishes",
  List
>;

type Stage = "gather" | "finish" | "both";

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
  const tasks: Tasks<number[]> = {
    firsts: [],
    lasts: [],
    tops: [],
    bottoms: [],
    gathers: [],
    finishes: [],
  };
  const [before, after]: number[][] = [[], []];
  const link = (needs: Iterable<number>, task: number) => {
    for (const needed of needs) {
      if (needed === task) continue;
      before.push(needed);
      after.push(task);
    }
  };
  const add = (s: number, [top, bottom]: number[], stage: Stage, needs: Iterable<number>) => {
    const task = tasks.firsts.push(s) - 1;
    tasks.lasts.push(s + 1);
    tasks.tops.push(top);
    tasks.bottoms.push(bottom);
    tasks.gathers.push(Number(stage !== "finish"));
    tasks.finishes.push(Number(stage !== "gather"));
    link(needs, task);
    return task;
  };

  /** Blocks of rows gather their terms while the diagonal block is factored, and then finish. */
  const addBlocks = (s: number, needs: Iterable<number>) => {
    const { width, height } = panelAt(panels, s);
    const blocks = Math.ceil((height - width) / PACKED_ROWS);
    const edge = (block: number) => width + Math.round(((height - width) * block) / blocks);
    const diagonal = add(s, [0, width], "both", needs);
    if (blocks === 0) return [diagonal];
    return Array.from({ length: blocks }, (_, block) => {
      const rows = [edge(block), edge(block + 1)];
      return add(s, rows, "finish", [diagonal, add(s, rows, "gather", needs)]);
    });
  };

  // The tasks that finish each supernode's children. A given order need not keep subtrees together.
  const awaited = new Map<number, number[]>();
  for (let s = 0, room = 0; s < panels.count; s++) {
    const [parent, needs] = [parents[s], awaited.get(s) ?? []];
    awaited.delete(s);
    let finishers: number[];
    if (weights[s] > limit) {
      finishers = addBlocks(s, needs);
      room = 0;
    } else {
      if (room <= 0) {
        add(s, [0, panels.order], "both", []);
        room = limit;
      }
      finishers = [tasks.firsts.length - 1];
      tasks.lasts[finishers[0]] = s + 1;
      link(needs, finishers[0]);
      if (parent < 0 || weights[parent] > limit) room -= weights[s];
    }
    const known = awaited.get(parent) ?? [];
    if (known.at(-1) !== finishers[0]) known.push(...finishers);
    awaited.set(parent, known);
  }
  const { offsets, members } = groupBy(Int32Array.from(before), tasks.firsts.length);
  return { tasks, offsets, successors: members.map((edge) => after[edge]) };
}
