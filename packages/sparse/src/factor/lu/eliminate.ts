/**
 * Multifrontal elimination with threshold partial pivoting. A front sums its
 * entries of A and its children's remainders, eliminates what it can, and leaves a remainder of its
 * own on a stack. A column whose large entries all lie in incomplete rows is delayed: it stays in
 * that remainder. A root delays nothing, so only a column of zeros can be left over.
 */
import { type FloatType, NumericalError, type Scope } from "@sitos/core";
import { hostArray } from "@sitos/core/internal";
import { singular } from "./magnitudes.ts";
import { layout } from "./records.ts";
import { type LuProblem, Workspace } from "./workspace.ts";

/** Says that entries grew beyond `maxGrowth`. A stricter choice of pivots may avoid that. */
export class GrowthError extends NumericalError {
  constructor({ caller, values }: LuProblem<FloatType>, row: number) {
    super(
      `${caller}: the factors overflow ${values.dtype} near row ${row}. Scale A, or try another ` +
        "ordering.",
      { index: row },
    );
  }
}

/**
 * Runs all fronts. `owner` gets the memory.
 *
 * @throws {NumericalError} if the matrix is singular, or its factors overflow.
 */
export function eliminate<T extends FloatType>(owner: Scope, problem: LuProblem<T>): Workspace<T> {
  const workspace = new Workspace(owner, problem);
  const last = workspace.taskCount - 1;
  for (let busy = last; busy > 0; ) {
    workspace.run("subtrees");
    busy = 0;
    for (let t = 0; t < last; t++) busy += Number(workspace.supply(t));
  }
  // The last task stops at the first front that has failed, in whichever task it did.
  do workspace.run("last");
  while (workspace.supply(last));
  const failed = workspace.nextRecord(last);
  if (failed < 0) return workspace;

  const { front: at, stage } = layout();
  const record = workspace.fronts.subarray(failed);
  const rows = hostArray(workspace.indices.view, "read").subarray(record[at.indices]);
  const { rowOrder } = problem.analysis;
  if (record[at.stage] === stage.overgrown) throw new GrowthError(problem, rowOrder[rows[0]]);
  throw singular(problem.caller, rowOrder[rows[record[at.pivots]]], "has no pivot other than zero");
}
