/** The QR factorisation, and the two ways to use its Q. */
import { ArgumentError, type FloatType, type View } from "@sitos/core";
import {
  isComplexType,
  requireChoice,
  requireOptions,
  requireOutput,
  requireShape,
} from "@sitos/core/internal";
import { requireSide, type Side } from "../../operands/options.ts";
import { type Staging, staged, type VectorLike } from "../../operands/staging.ts";
import { describeSize, requireMatrix } from "../../operands/validate.ts";
import { assign, updateAs } from "../support/assign.ts";
import {
  requireColumns,
  requireDiagonal,
  requireFloatMatrix,
  workspaceFor,
} from "../support/operands.ts";
import { transpose } from "../support/workspace.ts";
import { applyQ, formQ, type Reflectors } from "./block-reflector.ts";
import { factorQr } from "./factor.ts";

/** Options of `unmqr`. */
export interface UnmqrOptions {
  /** `"left"` (the default) for op(Q)·C, `"right"` for C·op(Q). */
  side?: Side;
  /** `"N"` for Q (the default), `"H"` for its inverse Qᴴ. For a real Q, `"T"` is the same. */
  mode?: "N" | "T" | "H";
}

function reflectorsOf(caller: string, staging: Staging, A: View, given: VectorLike): Reflectors {
  requireFloatMatrix(caller, "A", A);
  const tau = staging.input("tau", given);
  requireDiagonal(caller, "tau", tau, A, A.dtype);
  return { vectors: A, tau };
}

/**
 * A = Q·R for an m×n matrix, in 2mn² − ⅔n³ operations if m ≥ n. A receives R, whose diagonal is
 * real. Q is left as min(m, n) Householder reflectors, below the diagonal and in `tau`, for `ungqr`
 * and `unmqr`. Every matrix has this factorisation, whatever its rank.
 *
 * @throws {ArgumentError} if shapes, types or spaces do not fit, or if the operands overlap.
 */
export function geqrf<T extends FloatType>(A: View<T>, tau: VectorLike<NoInfer<T>>): void {
  const caller = "geqrf";
  staged(caller, [A], (staging) => {
    requireFloatMatrix(caller, "A", A);
    const scalars = staging.output("tau", tau);
    requireDiagonal(caller, "tau", scalars, A, A.dtype);
    requireOutput(caller, "A", A);
    requireOutput(caller, "tau", scalars, { A });
    updateAs(workspaceFor(staging, A), "byColumns", A, (columns) => factorQr(columns, scalars));
  });
}

/**
 * Writes the leading columns of the m×m orthogonal or unitary Q that `geqrf` left in A and `tau`:
 * as many as the output has, so min(m, n) for the thin factor.
 *
 * @throws {ArgumentError} if shapes, types or spaces do not fit, or if Q overlaps an input.
 */
export function ungqr<T extends FloatType>(
  A: View<T>,
  tau: VectorLike<NoInfer<T>>,
  Q: View<NoInfer<T>>,
): void {
  const caller = "ungqr";
  staged(caller, [A], (staging) => {
    const reflectors = reflectorsOf(caller, staging, A, tau);
    requireMatrix(caller, "Q", Q);
    requireColumns(caller, "Q", Q, A, A.shape[0]);
    if (Q.shape[1] > Q.shape[0]) {
      throw new ArgumentError(`${caller}: Q is ${describeSize(Q)}, but cannot be wider than tall.`);
    }
    requireOutput(caller, "Q", Q, { A, tau: reflectors.tau });
    formQ(reflectors, Q);
  });
}

/**
 * C ← op(Q)·C or C·op(Q), for the m×m orthogonal or unitary Q that `geqrf` left in A and `tau`,
 * without forming it. On the left, C may be a vector.
 *
 * @throws {ArgumentError} if shapes, types or spaces do not fit, or if C overlaps an input.
 */
export function unmqr<T extends FloatType>(
  A: View<T>,
  tau: VectorLike<NoInfer<T>>,
  C: VectorLike<NoInfer<T>>,
  options: UnmqrOptions = {},
): void {
  const caller = "unmqr";
  staged(caller, [A], (staging) => {
    requireOptions(caller, options);
    const { side = "left", mode = "N" } = options;
    const Q = reflectorsOf(caller, staging, A, tau);
    requireSide(caller, side);
    requireChoice(caller, "mode", mode, isComplexType(A.dtype) ? ["N", "H"] : ["N", "T", "H"]);
    const [m] = A.shape;
    const target = staging.output("C", C);
    if (side === "right") {
      requireMatrix(caller, "C", target);
      requireShape(caller, "C", target, [target.shape[0], m], () => `Q is ${m}×${m}`);
    }
    requireColumns(caller, "C", side === "left" ? target : transpose(target), A, m);
    requireOutput(caller, "C", target, { A, tau: Q.tau });

    const work = workspaceFor(staging, A);
    if (side === "left") {
      updateAs(work, "byRows", target, (rows) => applyQ(Q, mode === "N" ? "N" : "H", rows));
      return;
    }
    // C·op(Q) = (op(Q)ᴴ·Cᴴ)ᴴ.
    const adjoint = work.byColumns(m, target.shape[0]);
    assign(transpose(target), adjoint, "all", true);
    applyQ(Q, mode === "N" ? "H" : "N", adjoint);
    assign(transpose(adjoint), target, "all", true);
  });
}
