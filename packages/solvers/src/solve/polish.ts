/**
 * ‖Aᴴr‖ ≤ tolerance·‖A‖·‖r‖ can hold far from the minimum if A's condition is beyond 1/tolerance,
 * as it is for a polynomial in years. So `solve` goes on, and sees whether the residual still falls.
 */
import { deepCopy, View } from "@sitos/core";
import { lsqr } from "../krylov/lsqr.ts";
import type { KrylovOptions } from "../krylov/options.ts";
import type { Floats } from "../krylov/workspace.ts";
import type { OperatorLike } from "../operator.ts";
import type { SolveResult } from "../result.ts";

/** Unless at most this share of the residual is left, x stays: more steps may only add noise. */
const GAIN = 0.999;

/** Continues from a least-squares solution, within what is left of the iterations. */
export async function polished(
  first: SolveResult,
  { A, b, x }: { A: OperatorLike; b: Floats; x: Floats },
  options: KrylovOptions & { tolerance: number; maxIterations: number },
  tighter: number,
): Promise<SolveResult> {
  const { tolerance, maxIterations, onProgress } = options;
  using trial = View.uninitialized(x.shape, { dtype: x.dtype, space: x.space, label: "x" });
  await deepCopy(x, trial);
  const second = await lsqr(A, b, trial, {
    ...options,
    tolerance: tighter,
    maxIterations: maxIterations - first.iterations,
    onProgress: onProgress && ((count, residual) => onProgress(first.iterations + count, residual)),
  });
  const spent = {
    iterations: first.iterations + second.iterations,
    history: [...first.history, ...second.history.slice(1)],
  };
  if (!(second.residual <= GAIN * first.residual)) return { ...first, ...spent };
  await deepCopy(trial, x);
  if (second.residual > tolerance) return { ...second, ...spent };
  return { ...second, ...spent, converged: true, reason: "converged" };
}
