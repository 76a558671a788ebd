/** The symbolic phase for one row of C: counting its entries, and writing them. */
import { helper, type Team, type Vector } from "@sitos/core";
import { compactKernel } from "@sitos/core/internal";
import { collectRow } from "./accumulate.ts";
import { type Jacobi, weightsFor } from "./jacobi-weights.ts";
import { forEachRow, type Scheduled } from "./schedule.ts";
import {
  type Add,
  addInTurn,
  isTwin,
  multiplicationsIn,
  type RightRows,
  type Task,
  type Terms,
  type Traversal,
} from "./traversal.ts";

/** What writing a row of C from B's plain rows needs. */
export interface Fused extends Traversal {
  /** Whether a dense accumulator is to give the columns in order. */
  sorted: boolean;
  /** If given, the values are computed along with the columns. B is then not compressed. */
  factors?: { A: Vector; B: Vector; jacobi?: Jacobi };
}

/** The arguments of the symbolic phase's kernels. */
export interface Symbolics extends Fused, Scheduled {
  /** No row has more distinct keys, which are B's columns or, if it is compressed, its words. */
  mostKeys: number;
  /** The length of each row of C. */
  counts: Vector;
}

/** Where a row is written: from `first` on, and not beyond `end`. */
interface Target {
  columns: Vector;
  values?: Vector;
  first: number;
  end: number;
}

/** The terms of a pattern: B's masks, or nothing but its columns. */
const patternTerms = helper("spgemm.patternTerms", ({ masks }: RightRows) => ({
  weigh: () => 0,
  times: (_weight: number, q: number) => (masks ? masks[q] : 0),
}));

/** No row has more distinct keys than multiplications. */
const keysAtMost = helper(
  "spgemm.keysAtMost",
  { multiplicationsIn },
  ({ multiplicationsIn }, { A, B, mostKeys }: Symbolics, row: number) =>
    Math.min(multiplicationsIn(A, B.rowOffsets, row), mostKeys),
);

/** counts[row] ← the length of that row of C. With masks in lanes, it must start at 0. */
export const countRow = helper(
  "spgemm.countRow",
  { collectRow, keysAtMost, isTwin, patternTerms },
  (tools, team: Team, args: Symbolics, task: Task) => {
    const { collectRow, keysAtMost, isTwin, patternTerms, popcount, atomicAdd } = tools;
    const { A, B, counts, method } = args;
    const { row } = task;
    if (!method.inLanes && task.follows && isTwin(A, row)) {
      counts[row] = counts[row - 1];
      return;
    }
    let bits = 0;
    const countBits = (_word: number, mask: number) => {
      if (method.inLanes) atomicAdd(counts, row, popcount(mask));
      else bits += popcount(mask);
    };
    const keys = collectRow(team, args, task, {
      terms: patternTerms(B),
      bound: () => keysAtMost(args, row),
      sorted: false,
      consume: B.masks ? countBits : undefined,
    });
    if (B.masks && !method.inLanes) counts[row] = bits;
    if (!B.masks && !task.idle) counts[row] = keys;
  },
);

/** `writeRow` from compressed rows: each word's set bits are its columns. */
const writeFromMasks = helper(
  "spgemm.writeFromMasks",
  { collectRow, patternTerms },
  (tools, team: Team, args: Symbolics, task: Task, target: Target, bound: () => number) => {
    const { collectRow, patternTerms, popcount, ctz32, atomicSub } = tools;
    const { counts, method, sorted } = args;
    const { columns, first, end } = target;
    let filled = 0;
    const consume = (word: number, mask: number) => {
      const length = popcount(mask);
      // Lanes take their places from the row's end, by counting its length down.
      const before = method.inLanes ? atomicSub(counts, task.row, length) - length : filled;
      if (!method.inLanes) filled += length;
      if (before + length > end - first) return;
      let place = first + before;
      let bits = mask;
      do {
        columns[place++] = (word << 5) + ctz32(bits);
        bits &= bits - 1;
      } while (bits !== 0);
    };
    collectRow(team, args, task, { terms: patternTerms(args.B), bound, sorted, consume });
    return filled;
  },
);

/** `writeRow` from plain rows. */
export const writeFromColumns = helper(
  "spgemm.writeFromColumns",
  { collectRow, addInTurn, patternTerms, weightsFor },
  (tools, team: Team, args: Fused, task: Task, target: Target, bound: () => number) => {
    const { collectRow, addInTurn, patternTerms, weightsFor, slice } = tools;
    const { A, B, factors, method, sorted } = args;
    const columns = slice(target.columns, target.first, target.end);
    const values = target.values ? slice(target.values, target.first, target.end) : undefined;
    const terms: Terms = factors
      ? {
          weigh: weightsFor(A, factors.A, task, factors.jacobi).weigh,
          times: (weight, q) => weight * factors.B[q],
          source: factors.B,
        }
      : patternTerms(B);
    if (method.dense && !sorted) {
      const produce = (add: Add) => addInTurn(args, task, terms, add);
      return method.accumulator.collectInto(columns, values, produce);
    }
    const consume = (column: number, sum: number, position: number) => {
      if (position >= columns.length) return;
      columns[position] = column;
      if (values) values[position] = sum;
    };
    return collectRow(team, args, task, { terms, bound, sorted, consume });
  },
);

/**
 * Writes a row of C. If the task follows another, that row lies right before. A thread alone gets
 * the row's length back, or −1 if it does not fit.
 *
 * @param keys A bound on the row's keys; by default, from its multiplications.
 */
export const writeRow = helper(
  "spgemm.writeRow",
  { writeFromMasks, writeFromColumns, isTwin, keysAtMost },
  (tools, team: Team, args: Symbolics, task: Task, target: Target, keys?: number) => {
    const { writeFromMasks, writeFromColumns, isTwin, keysAtMost, slice } = tools;
    const { columns, first, end } = target;
    if (!args.method.inLanes && !args.factors && task.follows && isTwin(args.A, task.row)) {
      const length = args.counts[task.row - 1];
      if (length > end - first) return -1;
      const [from, to] = [slice(columns, first - length, first), slice(columns, first)];
      team.vectorFor(0, length, (k) => {
        to[k] = from[k];
      });
      return length;
    }
    const bound = () => (keys === undefined ? keysAtMost(args, task.row) : keys);
    const length = args.B.masks
      ? writeFromMasks(team, args, task, target, bound)
      : writeFromColumns(team, args, task, target, bound);
    return length > end - first ? -1 : length;
  },
);

/** Counts all rows. */
export const countKernel = compactKernel(
  "spgemm.count",
  { forEachRow, keysAtMost, countRow },
  (team: Team, args: Symbolics, { forEachRow, keysAtMost, countRow }) =>
    forEachRow(
      team,
      args,
      (row) => keysAtMost(args, row),
      (task) => countRow(team, args, task),
    ),
);

interface Filling extends Symbolics {
  /** C's row offsets, and then its columns. */
  pattern: Vector;
  values?: Vector;
  /** On CPUs: for each team, the row before which its rows are written already. */
  resumeAt?: Vector;
}

/** Writes the rows of C, once they are counted. */
export const fillKernel = compactKernel(
  "spgemm.fill",
  { forEachRow, writeRow },
  (team: Team, args: Filling, { forEachRow, writeRow, slice }) => {
    const { pattern, values, resumeAt } = args;
    const columns = slice(pattern, args.counts.length + 1);
    const keysIn = (row: number) => Math.min(pattern[row + 1] - pattern[row], args.mostKeys);
    const firstMissing = resumeAt ? resumeAt[team.leagueRank] : 0;
    forEachRow(team, args, keysIn, (task) => {
      if (resumeAt && task.row < firstMissing) return;
      const [first, end] = [pattern[task.row], pattern[task.row + 1]];
      writeRow(team, args, task, { columns, values, first, end }, keysIn(task.row));
    });
  },
);
