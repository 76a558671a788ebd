/** y ← βy + α·op(A)·x, row by row. Transposed modes run on the transposed pattern. */
import { helper, type Team, type Vector } from "@sitos/core";
import { libraryKernel } from "@sitos/core/internal";
import type { KernelGraph } from "@sitos/graph";

export interface SpmvArguments {
  /** The pattern of op(A). */
  pattern: KernelGraph;
  values: Vector;
  /** For a transposed pattern: where each of its entries has its value. */
  permutation?: Vector;
  conjugate: boolean;
  x: Vector;
  y: Vector;
  alpha: number;
  beta: number;
  /** How many partial sums a row has. */
  lanes: number;
}

/** Entry k of op(A), times the element of x that it meets. */
const product = helper("spmv.product", {}, ({ conj }, k: number, args: SpmvArguments) => {
  const { pattern, values, permutation, conjugate, x } = args;
  const value = values[permutation ? permutation[k] : k];
  return (conjugate ? conj(value) : value) * x[pattern.columns[k]];
});

const update = helper(
  "spmv.update",
  (row: number, sum: number, { y, alpha, beta }: SpmvArguments) => {
    // β = 0 must overwrite y, which may hold NaN.
    y[row] = beta === 0 ? alpha * sum : beta * y[row] + alpha * sum;
  },
);

/** For CPUs: one row per iteration. */
export const rowKernel = libraryKernel(
  "spmv.row",
  { product, update },
  (row, args: SpmvArguments, { product, update, reduce }) => {
    const { rowOffsets } = args.pattern;
    const term = (k: number) => product(k, args);
    update(row, reduce(rowOffsets[row], rowOffsets[row + 1], term, "sum", args.lanes), args);
  },
);

/** For GPUs: a block of rows per team, a row per thread, and the row's entries over its lanes. */
export const teamKernel = libraryKernel(
  "spmv.team",
  { product, update },
  (team: Team, args: SpmvArguments, { product, update }) => {
    const { rows, rowOffsets } = args.pattern;
    const first = team.leagueRank * team.teamSize;
    team.threadFor(first, Math.min(first + team.teamSize, rows), (row) => {
      const sum = team.vectorReduce(rowOffsets[row], rowOffsets[row + 1], (k) => product(k, args));
      team.singlePerThread(() => update(row, sum, args));
    });
  },
);
