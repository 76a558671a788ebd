/** What ILU(k) and threshold ILU share once L and U are known. */
import type { VectorLike } from "@sitos/blas";
import { type FloatType, type Mode, Scope } from "@sitos/core";
import { isTransposed, naturalOrder } from "@sitos/core/internal";
import type { CrsMatrix } from "../../crs-matrix.ts";
import { BoundSolves } from "../../sptrsv/bound-solves.ts";
import { TriangularSolver } from "../../sptrsv/solver.ts";
import { Factorization } from "../factorization.ts";
import { triangleOf } from "./triangles.ts";

/** The two triangular solves of one mode. */
interface Substitution {
  readonly solvers: readonly TriangularSolver[];
  readonly solves: BoundSolves;
}

/**
 * A ≈ L·U, with a unit diagonal in L and without pivoting: a preconditioner. The first `solve` in
 * each mode plans its triangular solves.
 */
export abstract class IncompleteLu<T extends FloatType = FloatType> extends Factorization<T> {
  /** U, and L below it. */
  #F: CrsMatrix<T> | undefined;
  #nnz = 0;
  readonly #substitutions = new Map<Mode, Substitution>();

  /** @internal */
  constructor(caller: string, A: CrsMatrix<T>) {
    super(caller, A);
    this.owned.use({ dispose: () => this.replaceFactors(undefined) });
  }

  /** The entries of L and U, without L's unit diagonal. */
  get nnz(): number {
    return this.#nnz;
  }

  /** 0, 1, 2, …: the unknowns keep their order. */
  get order(): Int32Array {
    return naturalOrder(this.rows);
  }

  /**
   * Copies of the factors, in O(nnz), with sorted rows and with L's ones stored. The caller
   * disposes of them.
   *
   * @throws {NumericalError} if the last `refactor` failed.
   */
  factors(): { L: CrsMatrix<T>; U: CrsMatrix<T> } {
    this.requireFactors();
    const L = triangleOf(this.#matrix, true);
    try {
      return { L, U: triangleOf(this.#matrix, false) };
    } catch (error) {
      L.dispose();
      throw error;
    }
  }

  /** @internal */
  protected substitute(b: VectorLike, x: VectorLike, mode: Mode): void {
    const { solvers, solves } = this.#substitutions.get(mode) ?? this.#plan(mode);
    // This copies the factors only if they have been written since.
    solvers[0].update(this.#matrix);
    solvers[1].update(this.#matrix);
    solves.run(b, x);
  }

  /** @internal Takes over factors with a new pattern, and frees the old ones. */
  protected replaceFactors<F extends CrsMatrix<T> | undefined>(F: F): F {
    for (const { solvers } of this.#substitutions.values()) {
      for (const solver of solvers) solver.dispose();
    }
    this.#substitutions.clear();
    this.#F?.dispose();
    this.#F = F;
    this.#nnz = F?.nnz ?? this.#nnz;
    return F;
  }

  get #matrix(): CrsMatrix<T> {
    return this.#F as CrsMatrix<T>;
  }

  #plan(mode: Mode): Substitution {
    const { caller, rows } = this;
    const F = this.#matrix;
    const planned = new Scope();
    try {
      const solvers = (["lower", "upper"] as const).map((triangle) =>
        planned.use(
          new TriangularSolver(caller, F, { triangle, mode, unitDiagonal: triangle === "lower" }),
        ),
      );
      const [first, second] = isTransposed(mode) ? solvers.toReversed() : solvers;
      const solves = new BoundSolves({ caller, name: "A", rows, model: F.values }, (b, x) => [
        ...first.method.bind(b, x),
        ...second.method.bind(x, x),
      ]);
      const substitution = { solvers, solves };
      this.#substitutions.set(mode, substitution);
      return substitution;
    } catch (error) {
      planned.dispose();
      throw error;
    }
  }
}
