import {
  ArgumentError,
  type ArrayOf,
  deepCopy,
  type FloatType,
  MemoryError,
  NumericalError,
  Scope,
  View,
} from "@sitos/core";
import type { AnyMatrix } from "@sitos/sparse";
import { defaultTolerance } from "../krylov/options.ts";
import type { Floats } from "../krylov/workspace.ts";
import type { SolveResult } from "../result.ts";
import { attempt, type System } from "./attempt.ts";
import { type Choices, choicesFor, type Failure } from "./choose.ts";
import { requireSolveOptions, type SolveMethod, type SolveOptions } from "./options.ts";
import type { PreconditionerName } from "./preconditioners.ts";
import { systemOf } from "./system.ts";

/** What `solve` found, and how. With several columns, the figures are those of the worst. */
export interface Solution<X> extends SolveResult {
  /** A new view, which the caller disposes of, or a typed array if b was an array. */
  readonly x: X;
  readonly method: SolveMethod;
  readonly preconditioner: PreconditionerName;
  /** The entries of the factors, complete or not, if there were any. */
  readonly factorNnz?: number;
}

type Report = Omit<Solution<unknown>, "x">;

const caller = "solve";

/** What needs no method: a b that is zero, or not finite. x = 0 is the answer to both. */
async function trivialResult(B: Floats): Promise<SolveResult | undefined> {
  const numbers = await B.read();
  const converged = numbers.every((number) => number === 0);
  if (!converged && numbers.every(Number.isFinite)) return undefined;
  const [reason, residual] = converged
    ? (["converged", 0] as const)
    : (["not-finite", NaN] as const);
  return { converged, reason, iterations: 0, residual, history: [residual] };
}

/** Tries choices until one succeeds. If none does, X gets the best that was found. */
async function tryInTurn(system: System, choices: Choices, options: SolveOptions): Promise<Report> {
  const { X } = system;
  const { tolerance = defaultTolerance(X.dtype) } = options;
  const trivial = await trivialResult(system.B);
  using trial = View.uninitialized(X.shape, { dtype: X.dtype, space: X.space, label: "x" });
  let best: Report | undefined;
  let failure: Failure | undefined;
  for (let next = choices.next(); !next.done; next = choices.next(failure)) {
    const { method, preconditioner } = next.value;
    if (trivial) return { ...trivial, method, preconditioner: "none" };
    trial.fill(0);
    try {
      const outcome = await attempt({ ...system, X: trial }, next.value, { ...options, tolerance });
      if (
        outcome.converged ||
        !best ||
        outcome.residual < best.residual ||
        Number.isNaN(best.residual)
      ) {
        best = { ...outcome, method, preconditioner };
        await deepCopy(trial, X);
      }
      if (outcome.converged) return best;
      if (outcome.reason === "aborted") return { ...best, reason: "aborted" };
      failure = outcome.reason;
    } catch (error) {
      if (!(error instanceof NumericalError || error instanceof MemoryError)) throw error;
      failure = error;
    }
  }
  // A try may have met the tolerance, though not its aim, on a matrix that proved singular.
  if (best && best.residual <= tolerance) return { ...best, converged: true, reason: "converged" };
  if (!best || failure instanceof Error) throw failure;
  return best;
}

/**
 * Solves A·x = b by a method that it chooses from A, and tries others if that fails. For A that is
 * not square it minimises ‖b − A·x‖. b is a vector, or a view with a column for each system. The
 * result names the method, and says whether the true residual met the tolerance.
 *
 * @throws {NumericalError} if the last method cannot be set up, as for a singular matrix.
 * @throws {MemoryError} if it does not fit.
 * @throws {ArgumentError} if shapes, types, spaces or options do not fit.
 */
export function solve<T extends FloatType, U extends FloatType>(
  A: AnyMatrix<T> | View<T>,
  b: View<U>,
  options?: SolveOptions,
): Promise<Solution<View<T extends "c64" | "c128" ? T : U>>>;
export function solve<T extends FloatType>(
  A: AnyMatrix<T> | View<T>,
  b: ArrayOf<NoInfer<T>> | readonly number[],
  options?: SolveOptions,
): Promise<Solution<ArrayOf<T>>>;
export async function solve(
  matrix: AnyMatrix<FloatType> | Floats,
  b: Floats | ArrayLike<number>,
  options: SolveOptions = {},
): Promise<Solution<unknown>> {
  requireSolveOptions(caller, options);
  using owned = new Scope();
  const { A, B } = await systemOf(caller, matrix, b, owned);
  const { method = "auto", preconditioner = "none" } = options;
  const needsSquare = !["auto", "lsqr"].includes(method) || preconditioner !== "none";
  if (A.rows !== A.cols && needsSquare) {
    throw new ArgumentError(
      `${caller}: A is ${A.rows}×${A.cols}, and only "lsqr" with no preconditioner takes a ` +
        "matrix that is not square.",
    );
  }
  const choices = await choicesFor(A, B.shape[1] ?? 1, options);
  const shape = [A.cols, ...B.shape.slice(1)];
  const X = View.zeros(shape, { dtype: B.dtype, space: B.space, label: "x" });
  let x: unknown;
  try {
    const report = await tryInTurn({ A, B, X }, choices, options);
    x = b instanceof View ? X : await X.read();
    return { x, ...report };
  } finally {
    if (x !== X) X.dispose();
  }
}
