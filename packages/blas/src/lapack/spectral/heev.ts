/** A = V·diag(w)·Vᴴ: reduction to tridiagonal form, then the QR iteration. */
import { ArgumentError, type FloatType, type PrimitiveOf, type View } from "@sitos/core";
import {
  isComplexType,
  requireAlike,
  requireOptions,
  requireOutput,
  requireShape,
} from "@sitos/core/internal";
import { requireTriangle, type Triangle } from "../../operands/options.ts";
import { stagedAsync, type VectorLike } from "../../operands/staging.ts";
import { describeSize, requireSquare } from "../../operands/validate.ts";
import { applyQ } from "../qr/block-reflector.ts";
import { assign } from "../support/assign.ts";
import { normalise, requireFinite } from "../support/normalise.ts";
import {
  realTypeOf,
  requireDiagonal,
  requireFloatMatrix,
  workspaceFor,
} from "../support/operands.ts";
import { block, transpose } from "../support/workspace.ts";
import { diagonalise } from "./diagonalise.ts";
import { gatherVectors, sortValues, startVectors } from "./order.ts";
import { tridiagonalSweep } from "./sweeps.ts";
import { tridiagonalise } from "./tridiagonalise.ts";

/** Options of `syev` and `heev`. */
export interface EigenOptions<T extends FloatType = FloatType> {
  /** Which triangle of A is read; `"lower"` by default. */
  triangle?: Triangle;
  /** Receives orthonormal eigenvectors as its columns. It may be A itself. */
  vectors?: View<T>;
}

function solve(caller: string, A: View, w: VectorLike, options: EigenOptions): Promise<void> {
  return stagedAsync(caller, [A], async (staging) => {
    requireOptions(caller, options);
    const { triangle = "lower", vectors } = options;
    requireTriangle(caller, triangle);
    requireFloatMatrix(caller, "A", A);
    requireSquare(caller, "A", A);
    if (caller === "syev" && isComplexType(A.dtype)) {
      throw new ArgumentError(`syev: A holds ${A.dtype}. For a Hermitian matrix, use heev.`);
    }
    const values = staging.output("w", w, realTypeOf(A));
    requireDiagonal(caller, "w", values, A, realTypeOf(A));
    requireOutput(caller, "w", values);
    if (vectors !== undefined) {
      requireShape(caller, "vectors", vectors, A.shape, () => `A is ${describeSize(A)}`);
      requireAlike(caller, { A, vectors });
      requireOutput(caller, "vectors", vectors, { w: values });
    }
    const [n] = A.shape;
    if (n === 0) return;

    const work = workspaceFor(staging, A);
    const full = work.byColumns(n, n);
    assign(triangle === "lower" ? A : transpose(A), full, "hermitian", triangle === "upper");
    await requireFinite(caller, "A", full);
    const scale = normalise(work, full);
    const { band, Q } = tridiagonalise(work, full);
    const Z = vectors && startVectors(work, n);
    await diagonalise(caller, work, { band, sweep: tridiagonalSweep }, [Z]);
    const ordering = sortValues(work, { band, kind: "eigenvalues", scale }, values);
    if (!vectors || !Z) return;
    gatherVectors(Z, ordering, vectors);
    applyQ(Q, "N", block(vectors, [1, n], "all"));
  });
}

/**
 * The eigenvalues of a Hermitian or real symmetric matrix, ascending, and its eigenvectors if
 * `options.vectors` is given: about 2n³ operations without them, and 10n³ with. A is not changed,
 * and the imaginary parts of its diagonal are ignored.
 *
 * @throws {NumericalError} if the triangle holds NaN or ∞, or the iteration does not converge. The
 * outputs are then unchanged.
 * @throws {ArgumentError} if shapes, types or spaces do not fit, or if the outputs overlap.
 */
export function heev<T extends FloatType>(
  A: View<T>,
  w: VectorLike<PrimitiveOf<NoInfer<T>>>,
  options: EigenOptions<NoInfer<T>> = {},
): Promise<void> {
  return solve("heev", A, w, options);
}

/** `heev` under its name for real matrices. It refuses complex ones. */
export function syev<T extends "f32" | "f64">(
  A: View<T>,
  w: VectorLike<NoInfer<T>>,
  options: EigenOptions<NoInfer<T>> = {},
): Promise<void> {
  return solve("syev", A, w, options);
}
