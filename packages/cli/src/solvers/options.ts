/** The options of `sitos solve`. Help reads this file, so it must not load the library. */
import type { FloatType } from "@sitos/core";
import type { PreconditionerName, SolveMethod } from "@sitos/solvers";
import { choose } from "../errors.ts";
import type { SharedOptions } from "../options.ts";

export interface SolveOptions extends SharedOptions {
  rhs?: string;
  method?: string;
  precond?: string;
  tol?: number;
  maxIterations?: number;
  restart?: number;
  out?: string;
}

/** The methods that take no preconditioner. */
const PLAIN = ["lsqr", "cholesky", "lu"] as const;

/** What `--method` may be. */
export const METHODS = [
  "auto",
  "cg",
  "minres",
  "gmres",
  "bicgstab",
  ...PLAIN,
] as const satisfies readonly (SolveMethod | "auto")[];

/** What `--precond` may be. */
export const PRECONDITIONERS = [
  "none",
  "jacobi",
  "gauss-seidel",
  "chebyshev",
  "ic",
  "ilu",
  "ilut",
  "amg",
] as const satisfies readonly PreconditionerName[];

const ORDERINGS = ["auto", "minimum-degree", "nested-dissection", "natural"] as const;

/** The method, preconditioner and ordering that the options name. Refuses ones that do not fit. */
export function choiceOf({ method: name = "auto", precond, algorithm = "auto" }: SolveOptions) {
  const method = choose("method", name, METHODS);
  const allowed = PLAIN.some((plain) => plain === method) ? (["none"] as const) : PRECONDITIONERS;
  const preconditioner =
    precond === undefined ? undefined : choose(`preconditioner for ${method}`, precond, allowed);
  const factors = ["auto", "cholesky", "lu"].includes(method) || preconditioner === "ic";
  const ordering = choose(`algorithm for ${method}`, algorithm, factors ? ORDERINGS : ["auto"]);
  return { method, preconditioner, ordering };
}

/** The share of the tolerance to ask for in single precision, where a residual is inexact. */
export const SINGLE_PRECISION_MARGIN = 0.5;

/** `--tol`, or about half the digits. */
export function toleranceOf({ tol }: SolveOptions, dtype: FloatType): number {
  return tol ?? (dtype === "f32" || dtype === "c64" ? 1e-3 : 1e-8);
}
