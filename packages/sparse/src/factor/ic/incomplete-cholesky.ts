import type { VectorLike } from "@sitos/blas";
import type { FloatType, Mode } from "@sitos/core";
import { isComplexType } from "@sitos/core/internal";
import { transposedPattern } from "@sitos/graph/internal";
import { CrsMatrix } from "../../crs-matrix.ts";
import { cleanCopy, snapshot } from "../../formats/clean.ts";
import { permuteValues } from "../../permute-values.ts";
import { Factorization, firstFactored, requireFactorable } from "../factorization.ts";
import { breakdown, refuseFaults } from "./faults.ts";
import { CALLER, type IncompleteCholeskyOptions, type Settings, settingsFor } from "./options.ts";
import { Substitution } from "./substitution.ts";
import { type Analysis, analyse } from "./symbolic.ts";

/** The first shift that `"auto"` tries after 0. Each later one is twice the last. */
const FIRST_SHIFT = 2 ** -10;

/** P·(A + shift·diag(A))·Pᵀ ≈ L·Lᴴ, where row k of P·A is row `order[k]` of A. */
export class IncompleteCholesky<T extends FloatType = FloatType> extends Factorization<T> {
  readonly #settings: Settings;
  #analysis!: Analysis<T>;
  #conjugated: Substitution | undefined;
  #shift = 0;

  /** @internal */
  constructor(A: CrsMatrix<T>, settings: Settings) {
    super(CALLER, A);
    this.#settings = settings;
  }

  /** The entries of L. */
  get nnz(): number {
    return this.#analysis.U.nnz;
  }

  get order(): Int32Array {
    return this.#analysis.order.slice();
  }

  /** The shift of the last factorisation that succeeded. */
  get shift(): number {
    return this.#shift;
  }

  /** How many tasks a numeric phase runs. */
  get tasks(): number {
    return this.#analysis.elimination.tasks.length;
  }

  /** A copy of L with sorted rows, which the caller disposes of. */
  factors(): { L: CrsMatrix<T> } {
    this.requireFactors();
    const { U } = this.#analysis;
    const { graph, permutation } = transposedPattern(U.graph);
    return { L: new CrsMatrix(graph, permuteValues(U.values, permutation, true)) };
  }

  /** @internal */
  protected async factor(given: CrsMatrix<T>): Promise<void> {
    const { shift: wanted } = this.#settings;
    // What is loaded after a wait needs a copy, as the caller may have overwritten its values.
    using A = wanted === "auto" || !this.#analysis ? cleanCopy(given) : snapshot(given);
    this.#analysis ??= await analyse(this.owned, A, this.#settings);
    const { loader, elimination, order } = this.#analysis;
    let isAudited = false;
    for (let shift = wanted === "auto" ? 0 : wanted; ; shift = 2 * shift || FIRST_SHIFT) {
      const isSuspect = await loader.load(A, shift);
      const failure = await elimination.run();
      if (!isAudited && (isSuspect || failure !== undefined)) {
        await refuseFaults(A, await loader.audit(A));
        isAudited = true;
      }
      if (failure === undefined) {
        this.#shift = shift;
        return;
      }
      // Scaled to a unit diagonal, a positive definite matrix has no entry above 1. This shift
      // therefore makes it diagonally dominant, and then no pivot fails.
      const isHopeless = shift >= this.rows;
      if (isHopeless || wanted !== "auto") throw breakdown(order[failure], shift, isHopeless);
    }
  }

  /** @internal Aᴴ is A, and Aᵀ is conj(A). */
  protected substitute(b: VectorLike, x: VectorLike, mode: Mode): void {
    const { U, permutation, substitution } = this.#analysis;
    if (mode === "N" || mode === "H" || !isComplexType(this.dtype)) substitution.solve(b, x);
    else {
      this.#conjugated ??= new Substitution(this.owned, U, permutation, true);
      this.#conjugated.solve(b, x);
    }
  }
}

/**
 * The incomplete Cholesky factorisation IC(k) of a symmetric or Hermitian positive definite matrix:
 * L·Lᴴ equals P·(A + shift·diag(A))·Pᵀ wherever L has an entry. The pattern is found on the host.
 * The values are computed by blocks, as tasks in A's space, in about Σ (entries in a column of L)²
 * operations.
 *
 * @throws {ArgumentError} if A is not square, or is not Hermitian and no `triangle` is named.
 * @throws {NumericalError} with the row of A as its `index`, if a pivot is missing or not positive,
 * or an entry is not finite.
 * @throws {MemoryError} with the size of L, if that does not fit.
 */
export async function incompleteCholesky<T extends FloatType>(
  A: CrsMatrix<T>,
  options: IncompleteCholeskyOptions = {},
): Promise<IncompleteCholesky<T>> {
  requireFactorable(CALLER, A);
  return firstFactored(new IncompleteCholesky(A, settingsFor(options, A.rows)), A);
}
