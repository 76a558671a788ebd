/**
 * What `solve` tries, and in which order. Each choice is followed by the next only if it fails, and
 * how it failed may rule others out. It rests on counts and never on time, so that runs repeat.
 */
import { type FloatType, MemoryError, NumericalError } from "@sitos/core";
import { type CrsMatrix, isSymmetric } from "@sitos/sparse";
import { isSingle } from "../krylov/options.ts";
import type { StopReason } from "../result.ts";
import type { SolveMethod, SolveOptions } from "./options.ts";
import type { PreconditionerName } from "./preconditioners.ts";

/** One attempt. */
export interface Choice {
  readonly method: SolveMethod;
  readonly preconditioner: PreconditionerName;
  /** The iterations after which the next choice is likely to be quicker. */
  readonly budget?: number;
  /** A residual to go on to, below the tolerance, as far as rounding allows. */
  readonly aim?: number;
  /** A tolerance at which to test a least-squares solution again. */
  readonly polish?: number;
}

/** How an attempt failed: why it stopped, or what its set-up threw. */
export type Failure = StopReason | Error;

/** Gives choices, and is told how each failed. */
export type Choices = Generator<Choice, void, Failure>;

/** Up to here a factorisation takes seconds at most, even of a 3D mesh, and it never stalls. */
const MAX_ROWS_TO_FACTOR = 50_000;

/**
 * The entries and elements that a first try with Jacobi may visit: a few tenths of a second. It
 * needs no set-up, and compiles in a fraction of the time that a factorisation or multigrid does.
 */
const QUICK_WORK = 3e8;

/** An iteration of CG with Jacobi reads or writes about this many vectors. */
const VECTOR_PASSES = 15;

/** With fewer iterations than this, a first try has little hope. */
const MIN_QUICK_BUDGET = 50;

/** Without rounding, an iteration for each row would do. With it, this many nearly always do. */
const MAX_ITERATIONS_PER_ROW = 3;

/** Where multigrid or ILU needs more, it does not suit the matrix. */
const PRECONDITIONED_BUDGET = 500;

/** A try that stands in for a factorisation must be about as accurate, or x could be far worse. */
const QUICK_AIM = { single: 1e-6, double: 1e-12 };

type Matrix = CrsMatrix<FloatType>;

const isSmall = (A: Matrix): boolean => A.rows <= MAX_ROWS_TO_FACTOR;

/** A first try, if the work allows it. BiCGStab's iterations cost two of CG's. */
function quick(method: "cg" | "minres" | "bicgstab", A: Matrix, columns: number) {
  const work = (A.nnz + VECTOR_PASSES * A.rows) * columns * (method === "bicgstab" ? 2 : 1);
  const affordable = Math.floor(QUICK_WORK / work);
  if (affordable < MIN_QUICK_BUDGET) return undefined;
  const budget = Math.min(affordable, MAX_ITERATIONS_PER_ROW * A.rows + MIN_QUICK_BUDGET);
  const aim = isSmall(A) ? QUICK_AIM[isSingle(A.dtype) ? "single" : "double"] : undefined;
  // MINRES needs a positive definite preconditioner, which an indefinite A's diagonal seldom is.
  return { method, preconditioner: method === "minres" ? "none" : "jacobi", budget, aim } as const;
}

/** For a Hermitian A. It ends with true at any sign that A is not positive definite. */
function* positiveDefinite(A: Matrix, columns: number): Generator<Choice, boolean, Failure> {
  const first = quick("cg", A, columns);
  if (first) {
    // Jacobi fails, or is indefinite, only if the diagonal is not positive.
    const failure = yield first;
    if (failure instanceof Error || failure.startsWith("indefinite")) return true;
  }
  if (!isSmall(A)) {
    const failure = yield { method: "cg", preconditioner: "amg", budget: PRECONDITIONED_BUDGET };
    if (failure === "indefinite") return true;
  }
  const failure = yield { method: "cholesky", preconditioner: "none" };
  if (failure instanceof MemoryError) yield { method: "cg", preconditioner: "ic" };
  return failure instanceof NumericalError;
}

function* automatic(A: Matrix, columns: number, hermitian: boolean): Choices {
  if (hermitian && !(yield* positiveDefinite(A, columns))) return;
  const first = quick(hermitian ? "minres" : "bicgstab", A, columns);
  if (first) yield first;
  if (!isSmall(A))
    yield { method: "bicgstab", preconditioner: "ilu", budget: PRECONDITIONED_BUDGET };
  const failure = yield { method: "lu", preconditioner: "none" };
  if (failure instanceof MemoryError) yield { method: "gmres", preconditioner: "ilut" };
}

function* withPreconditioner(preconditioner: PreconditionerName, hermitian: boolean): Choices {
  if (hermitian && (yield { method: "cg", preconditioner }) instanceof Error) return;
  yield { method: "gmres", preconditioner };
  if (preconditioner === "none") yield { method: "lu", preconditioner };
}

function* only(method: SolveMethod, preconditioner: PreconditionerName = "none"): Choices {
  yield { method, preconditioner };
}

function* leastSquares(A: Matrix): Choices {
  const polish = QUICK_AIM[isSingle(A.dtype) ? "single" : "double"];
  yield { method: "lsqr", preconditioner: "none", polish };
}

/** The choices for A and this many right-hand sides. There is at least one. */
export async function choicesFor(
  A: Matrix,
  columns: number,
  { method = "auto", preconditioner }: SolveOptions,
): Promise<Choices> {
  if (method !== "auto") return only(method, preconditioner);
  if (A.rows !== A.cols) return leastSquares(A);
  const hermitian = await isSymmetric(A, { hermitian: true });
  if (preconditioner) return withPreconditioner(preconditioner, hermitian);
  return automatic(A, columns, hermitian);
}
