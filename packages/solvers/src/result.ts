/**
 * Why a solver stopped.
 *
 * - `"converged"`: the true residual is within the tolerance.
 * - `"least-squares"`: it is not, but ‖Aᴴr‖ ≤ tolerance·‖A‖·‖r‖.
 * - `"max-iterations"`, `"aborted"`: the caller's limit, or signal.
 * - `"stagnation"`: the true residual has ceased to fall.
 * - `"breakdown"`: the method would divide by zero, and starting afresh does not help.
 * - `"indefinite"`, `"indefinite-preconditioner"`: one that must be positive definite is not.
 * - `"not-finite"`: a NaN or an infinity came up.
 */
export type StopReason =
  | "converged"
  | "least-squares"
  | "max-iterations"
  | "aborted"
  | "stagnation"
  | "breakdown"
  | "indefinite"
  | "indefinite-preconditioner"
  | "not-finite";

/** How a solve went. */
export interface SolveResult {
  /** Whether the reason is `"converged"` or `"least-squares"`. */
  readonly converged: boolean;
  readonly reason: StopReason;
  readonly iterations: number;
  /** ‖b − A·x‖/‖b‖, computed anew from the x that is returned; 0 if b is 0. */
  readonly residual: number;
  /** That ratio at the start, and then the method's estimate of it after each iteration. */
  readonly history: readonly number[];
}
