/**
 * y ← β·y + α·A·x. A task is a block of rows and a segment of columns. With one segment it
 * finishes its part of y; with several it leaves sums, which `joinKernel` adds in order.
 */
import { helper, type Matrix, type Team, type Vector } from "@sitos/core";
import { libraryKernel } from "@sitos/core/internal";

export interface GemvArguments {
  A: Matrix;
  conjugate: boolean;
  x: Vector;
  y: Vector;
  alpha: number;
  beta: number;
  blockRows: number;
  segmentColumns: number;
  /** By segment and row, if there are several segments. */
  partials?: Matrix;
}

const update = helper("gemv.update", (i: number, sum: number, args: GemvArguments) => {
  const { y, alpha, beta } = args;
  // β = 0 must overwrite y, which may hold NaN.
  y[i] = beta === 0 ? alpha * sum : beta * y[i] + alpha * sum;
});

/** A task's rows and columns, how it reads A, and what it does with a row's sum. */
const taskOf = helper("gemv.task", { update }, (tools, task: number, args: GemvArguments) => {
  const { A, conjugate, blockRows, segmentColumns, partials } = args;
  const [rows, columns] = A.shape;
  const blocks = (((rows - 1) / blockRows) | 0) + 1;
  const segment = partials ? (task / blocks) | 0 : 0;
  const top = (task - segment * blocks) * blockRows;
  const left = segment * segmentColumns;
  return {
    top,
    bottom: top + Math.min(blockRows, rows - top),
    left,
    right: left + Math.min(segmentColumns, columns - left),
    entry: (i: number, j: number) => (conjugate ? tools.conj(A[i][j]) : A[i][j]),
    deliver: (i: number, sum: number) => {
      if (partials) partials[segment][i] = sum;
      else tools.update(i, sum, args);
    },
  };
});

/** For CPUs and contiguous rows: a few dot products at once, which share each load of x. */
export const rowsKernel = libraryKernel(
  "gemv.rows",
  { taskOf },
  (task, args: GemvArguments & { lanes: number }, { taskOf, reduce, unroll }) => {
    const { x, blockRows, lanes } = args;
    const { top, bottom, left, right, entry, deliver } = taskOf(task, args);
    // A short last block repeats its last row.
    const rows = unroll(blockRows, (k) => Math.min(top + k, bottom - 1));
    const sums = reduce(left, right, (j) => rows.map((i) => entry(i, j) * x[j]), "sum", lanes);
    unroll(blockRows, (k) => {
      if (top + k < bottom) deliver(top + k, sums[k]);
    });
  },
);

/** For CPUs and contiguous columns: adds `group` of them at once to sums that stay in the cache. */
export const columnsKernel = libraryKernel(
  "gemv.columns",
  { taskOf },
  (team: Team, args: GemvArguments & { sums: Vector; group: number }, { taskOf, unroll }) => {
    const { x, sums, group } = args;
    const { top, bottom, left, right, entry, deliver } = taskOf(team.leagueRank, args);
    const add = (first: number, count: number) => {
      const factors = unroll(count, (k) => x[first + k]);
      for (let i = top; i < bottom; i++) {
        const products = factors.map((factor, k) => entry(i, first + k) * factor);
        sums[i - top] += products.reduce((a, b) => a + b);
      }
    };
    for (let i = top; i < bottom; i++) sums[i - top] = 0;
    const rest = right - ((right - left) % group);
    for (let j = left; j < rest; j += group) add(j, group);
    for (let j = rest; j < right; j++) add(j, 1);
    for (let i = top; i < bottom; i++) deliver(i, sums[i - top]);
  },
);

/** For GPUs: a row per thread, and its columns over that thread's lanes. */
export const teamKernel = libraryKernel(
  "gemv.team",
  { taskOf },
  (team: Team, args: GemvArguments, { taskOf }) => {
    const { top, bottom, left, right, entry, deliver } = taskOf(team.leagueRank, args);
    team.threadFor(top, bottom, (i) => {
      const sum = team.vectorReduce(left, right, (j) => entry(i, j) * args.x[j]);
      team.singlePerThread(() => deliver(i, sum));
    });
  },
);

/** Finishes row i from its segments' sums. */
export const joinKernel = libraryKernel(
  "gemv.join",
  { update },
  (i, args: GemvArguments & { partials: Matrix }, { update, reduce }) => {
    const { partials } = args;
    const sum = reduce(0, partials.length, (segment) => partials[segment][i]);
    update(i, sum, args);
  },
);
