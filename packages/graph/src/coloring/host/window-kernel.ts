import type { Matrix, Vector } from "@sitos/core";
import { libraryKernel } from "@sitos/core/internal";
import { report, taskAt } from "./tasks.ts";
import { type NetArguments, passWindow } from "./window.ts";

interface WindowArguments {
  problem: NetArguments;
  tasks: Matrix;
  /** The nets' bits: a row for each task, or one for all. */
  tables: Matrix;
  words: number;
  /**
   * For window 0: task t may touch only the nets from `fences[t]` up to `fences[t + 1]`. A vertex
   * that has another net *strays*, and is listed one whole list further on.
   */
  fences?: Vector;
  /** Whether each vertex's nets ascend, so that its first and last tell if it strays. */
  sorted: boolean;
}

/** Takes task t's vertices through its window. */
export const windowKernel = libraryKernel(
  "color.window",
  { taskAt, report, passWindow },
  (t, args: WindowArguments, { taskAt, report, passWindow, reduce }) => {
    const { problem, tasks, tables, words, fences, sorted } = args;
    const { rows, rowOffsets, columns } = problem.nets;
    const task = taskAt(tasks, t);
    const table = tables[t % tables.length];
    let straysEnd = rows + task.begin;
    const [firstNet, ownNets] = fences ? [fences[t], fences[t + 1] - fences[t]] : [0, 0];
    const distance = (k: number) => (columns[k] - firstNet) >>> 0;
    // Checking a block of vertices ahead of their turn would leave the thread waiting for memory.
    const strays = (v: number) => {
      if (!fences) return false;
      const [begin, end] = [rowOffsets[v], rowOffsets[v + 1]];
      if (begin === end) return false;
      const farthest = sorted
        ? Math.max(distance(begin), distance(end - 1))
        : reduce(begin, end, distance, "max");
      if (farthest < ownNets) return false;
      problem.waiting[straysEnd++] = v;
      return true;
    };
    const { begin, end, left } = task;
    const own = { begin, end, left, base: fences ? 0 : task.base };
    const { leftEnd, count } = passWindow(problem, own, { table, words }, strays);
    report(tasks, t, { leftEnd, count, straysEnd });
  },
);
