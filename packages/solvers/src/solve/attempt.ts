/** Runs one choice on all the right-hand sides. */
import { type FloatType, Scope } from "@sitos/core";
import { type CrsMatrix, sparseCholesky, sparseLu, spmv } from "@sitos/sparse";
import { bicgstab } from "../krylov/bicgstab.ts";
import { cg } from "../krylov/cg.ts";
import { gmres } from "../krylov/gmres.ts";
import { lsqr } from "../krylov/lsqr.ts";
import { minres } from "../krylov/minres.ts";
import { operatorOf } from "../krylov/operands.ts";
import { DEFAULT_MAX_ITERATIONS } from "../krylov/options.ts";
import type { Floats } from "../krylov/workspace.ts";
import type { SolveResult } from "../result.ts";
import type { Choice } from "./choose.ts";
import type { SolveOptions } from "./options.ts";
import { polished } from "./polish.ts";
import { makePreconditioner } from "./preconditioners.ts";

/** Sound factors need a step or two of refinement, and unsound ones gain nothing from many. */
const REFINEMENT = { restart: 3, maxIterations: 12 };

/** A·X = B, for vectors or for matrices of columns. */
export interface System {
  readonly A: CrsMatrix<FloatType>;
  readonly B: Floats;
  /** Starts as zeros. */
  readonly X: Floats;
}

/** The result of the worst column. */
export type Outcome = SolveResult & { readonly factorNnz?: number };

type Settings = SolveOptions & { tolerance: number };

/** Solves column by column. The worst has failed, or else has the largest residual. */
async function worstOf(
  { B, X }: System,
  solveColumn: (b: Floats, x: Floats) => Promise<SolveResult>,
): Promise<SolveResult> {
  if (B.rank === 1) return await solveColumn(B, X);
  const severity = ({ converged, reason }: SolveResult) => (reason === "aborted" ? 2 : +!converged);
  const results: SolveResult[] = [];
  for (let column = 0; column < B.shape[1]; column++) {
    using b = B.subview("all", column);
    using x = X.subview("all", column);
    results.push(await solveColumn(b, x));
  }
  return results.sort((p, q) => severity(q) - severity(p) || q.residual - p.residual)[0];
}

/** Factors and substitutes. GMRES then measures the residual, and refines x if it is too large. */
async function direct(system: System, method: "cholesky" | "lu", settings: Settings) {
  const { A, B, X } = system;
  const { ordering, tolerance, onProgress, signal } = settings;
  const factor = method === "cholesky" ? sparseCholesky : sparseLu;
  using factors = signal?.aborted ? undefined : await factor(A, { ordering });
  factors?.solve(B, X);
  const options = { ...REFINEMENT, preconditioner: factors, tolerance, onProgress, signal };
  const multiply = (x: Floats, y: Floats) => spmv(A, x, y);
  const result = await worstOf(system, (b, x) => gmres(multiply, b, x, options));
  const reason = result.reason === "max-iterations" ? "stagnation" : result.reason;
  return { ...result, reason, factorNnz: factors?.nnz };
}

/** @throws what the set-up of the factors or the preconditioner does. */
export async function attempt(
  system: System,
  choice: Choice,
  settings: Settings,
): Promise<Outcome> {
  const { method, budget, aim = Infinity, polish = Infinity } = choice;
  if (method === "cholesky" || method === "lu") return await direct(system, method, settings);
  const { ordering, tolerance, restart, onProgress, signal } = settings;
  const { maxIterations = DEFAULT_MAX_ITERATIONS } = settings;
  using owned = new Scope();
  const name = signal?.aborted ? "none" : choice.preconditioner;
  using preconditioner = await makePreconditioner(system.A, name, { ordering });
  const A = await operatorOf(system.A, method === "lsqr", owned);
  const options = {
    preconditioner,
    tolerance: Math.min(tolerance, aim),
    maxIterations: Math.min(maxIterations, budget ?? Infinity),
    restart,
    onProgress,
    signal,
  };
  const iterate = { bicgstab, cg, gmres, lsqr, minres }[method];
  const result = await worstOf(system, async (b, x) => {
    const result = await iterate(A, b, x, options);
    if (result.reason === "least-squares" && polish < tolerance) {
      return await polished(result, { A, b, x }, options, polish);
    }
    // Once the estimate has met the aim, only rounding keeps the true residual from it, as it would
    // a factorisation's.
    const { reason, history, residual } = result;
    const isAtFloor = reason === "stagnation" || history.some((each) => each <= options.tolerance);
    const hasPassed = isAtFloor && residual <= tolerance && reason !== "aborted";
    return hasPassed ? { ...result, converged: true, reason: "converged" } : result;
  });
  return { ...result, factorNnz: preconditioner?.nnz };
}
