/** Cuts the levels of packed rows into launches, for CPUs and for GPUs. */

import {
  type Arguments,
  constant,
  int,
  prepareFor,
  range,
  type Scope,
  type Space,
  teams,
  type View,
} from "@sitos/core";
import { flag, indexTables, isHost } from "@sitos/core/internal";
import { vectorLengthFor } from "../../spmv/methods/choose-lanes.ts";
import { columnCount, type Step } from "../bound-solves.ts";
import { levelKernel, runKernel } from "./kernels.ts";
import { chainLevels } from "./order.ts";

/** A level with fewer entries takes a thread less time than a fork and the cache lines it moves. */
export const THIN_LEVEL_ENTRIES = 16_384;

/** A task is a few microseconds of work. */
const TASK_ENTRIES = 4_096;

/** In longer rows, the loop costs little beside the entries. */
const UNROLLED_LENGTHS = 8;

/** From this mean length on, rows gain from two partial sums. Shorter ones overlap each other. */
const LONG_ROW = 24;

/** Right-hand sides that share a pass on a CPU. More would spill its registers. */
const MAX_WIDTH = 4;

/** The invocations in one GPU team, over all its threads and lanes. */
const TEAM_INVOCATIONS = 128;

/** A team does this many rounds of rows in less time than a launch takes. */
const THIN_LEVEL_ROUNDS = 2;

/** Keeps a launch short, as a GPU's driver may end one that runs for seconds. */
const MAX_GPU_CHAIN = 4_096;

/** Rows that are packed in the order of their levels. */
export interface Levels {
  /** Where each row starts, on the host and in the space. */
  readonly offsets: Int32Array;
  readonly offsetsView: View<"i32">;
  /** Where each level starts among the rows. */
  readonly levelOffsets: Int32Array;
  readonly space: Space;
  readonly owner: Scope;
}

type Operands = { columns: View; values: View; unitDiagonal: Arguments<boolean>; b: View; x: View };

/** A launch that still lacks its operands. */
export type Launch = (operands: Operands) => Step;

/** Launches of `runKernel`. With `"all"`, one thread takes every level. */
export function threadLaunches(levels: Levels, chain: boolean | "all"): Launch[] {
  const { offsets, levelOffsets, space, owner } = levels;
  const entriesOf = (level: number) =>
    offsets[levelOffsets[level + 1]] - offsets[levelOffsets[level]];
  const isThin = (level: number) => chain === "all" || entriesOf(level) < THIN_LEVEL_ENTRIES;
  const stages = chainLevels(levelOffsets.length - 1, isThin, chain ? Infinity : 1);
  const runOffsets: number[] = [];
  const runLengths: number[] = [];
  const taskOffsets: number[] = [];
  const firstTasks: number[] = [];
  for (const { firstLevel, endLevel, isThin } of stages) {
    firstTasks.push(taskOffsets.length);
    let [taskEnd, runLength] = [-1, -1];
    for (let row = levelOffsets[firstLevel]; row < levelOffsets[endLevel]; row++) {
      const length = offsets[row + 1] - offsets[row] - 1;
      if (offsets[row] > taskEnd) {
        taskOffsets.push(runLengths.length);
        taskEnd = isThin ? offsets[offsets.length - 1] : offsets[row] + TASK_ENTRIES;
      } else if (length === runLength) continue;
      runOffsets.push(offsets[row]);
      runLengths.push(length);
      runLength = length;
    }
  }
  firstTasks.push(taskOffsets.length);
  taskOffsets.push(runLengths.length);
  runOffsets.push(offsets[offsets.length - 1]);
  const hasLongRows = offsets[offsets.length - 1] >= LONG_ROW * offsets.length;
  const indices = indexTables(owner, space, { runOffsets, runLengths, taskOffsets });
  return stages.map((_, stage) => (operands) => {
    const tasks = firstTasks[stage + 1] - firstTasks[stage];
    const columns = columnCount(operands.b);
    const width = !isHost(space) ? 1 : columns > 2 ? MAX_WIDTH : columns;
    const policy = range(tasks * Math.ceil(columns / width), { space, chunkSize: 1 });
    return prepareFor(policy, runKernel, {
      ...operands,
      ...indices,
      firstTask: int(firstTasks[stage]),
      tasks: int(tasks),
      width: constant(width),
      unrolled: constant(isHost(space) ? UNROLLED_LENGTHS : 1),
      lanes: constant(isHost(space) && hasLongRows ? 2 : 1),
    });
  });
}

/** Launches of `levelKernel`. */
export function teamLaunches(levels: Levels, chain: boolean): Launch[] {
  const { offsets, offsetsView, levelOffsets, space, owner } = levels;
  const rows = offsets.length - 1;
  const vectorLength = vectorLengthFor({ rows, nnz: offsets[rows] - rows, space });
  const teamSize = TEAM_INVOCATIONS / vectorLength;
  const roundsOf = (level: number) =>
    Math.ceil((levelOffsets[level + 1] - levelOffsets[level]) / teamSize);
  const isThin = (level: number) => roundsOf(level) <= THIN_LEVEL_ROUNDS;
  const stages = chainLevels(levelOffsets.length - 1, isThin, chain ? MAX_GPU_CHAIN : 1);
  const indices = indexTables(owner, space, { levelOffsets });
  return stages.map(({ firstLevel, endLevel }) => (operands) => {
    const chained = endLevel - firstLevel > 1;
    const count = chained ? 1 : roundsOf(firstLevel);
    const policy = teams(count * columnCount(operands.b), { space, teamSize, vectorLength });
    return prepareFor(policy, levelKernel, {
      ...operands,
      ...indices,
      offsets: offsetsView,
      firstLevel: int(firstLevel),
      endLevel: int(endLevel),
      teams: int(count),
      chained: flag(chained),
    });
  });
}
