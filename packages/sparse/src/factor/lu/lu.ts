import type { VectorLike } from "@sitos/blas";
import { type FloatType, MemoryError, type Mode, Scope } from "@sitos/core";
import { defaultSpace, isHost } from "@sitos/core/internal";
import type { CrsMatrix } from "../../crs-matrix.ts";
import { cleanHostCopy } from "../entries.ts";
import { Factorization, firstFactored, requireFactorable } from "../factorization.ts";

import { withRoomFor } from "../room.ts";
import { byMode, SIZE_REMEDY } from "../supernodal/triangle.ts";
import { GrowthError } from "./eliminate.ts";
import { LuFactors } from "./factors.ts";
import { magnitudesOf } from "./magnitudes.ts";
import {
  CALLER,
  maxGrowthOf,
  refinementsFor,
  type Settings,
  type SparseLuOptions,
  settingsOf,
  stricter,
} from "./options.ts";
import { refinedSolves } from "./refine.ts";
import { type Analysis, analyse } from "./symbolic.ts";
import type { LuProblem } from "./workspace.ts";

type Solve = (b: VectorLike, x: VectorLike) => void;

/** P·A·Q = L·U, where entry (k, l) of P·A·Q is entry (`rowOrder[k]`, `order[l]`) of A. */
export class SparseLu<T extends FloatType = FloatType> extends Factorization<T> {
  readonly #settings: Settings;
  #analysis: Analysis | undefined;
  /** Other values lead to other pivots, so each set of factors has memory of its own. */
  #memory = new Scope();
  #factors!: LuFactors<T>;
  #solveFor!: (mode: Mode) => Solve;

  /** @internal */
  constructor(A: CrsMatrix<T>, settings: Settings) {
    super(CALLER, A);
    this.#settings = settings;
    this.owned.use({ dispose: () => this.#memory.dispose() });
  }

  /** The steps of iterative refinement that follow each solve with the present factors. */
  get refinements(): number {
    return refinementsFor(this.#settings, this.#factors.growth);
  }

  /** The entries of L and U, without L's unit diagonal and with the zeros that pad supernodes. */
  get nnz(): number {
    return this.#factors.lower.nnz + this.#factors.upper.nnz - this.rows;
  }

  get order(): Int32Array {
    return this.#factors.columnOrder.slice();
  }

  /** Row k of the factors belongs to row rowOrder[k] of the matrix. Each read gives a copy. */
  get rowOrder(): Int32Array {
    return this.#factors.rowOrder.slice();
  }

  /**
   * Copies of L, with its unit diagonal, and of U, which the caller disposes of. They have sorted
   * rows, and are built on the host.
   */
  factors(): { L: CrsMatrix<T>; U: CrsMatrix<T> } {
    this.requireFactors();
    const L = this.#factors.lower.toMatrix(CALLER, "lower");
    try {
      return { L, U: this.#factors.upper.toMatrix(CALLER, "upper") };
    } catch (error) {
      L.dispose();
      throw error;
    }
  }

  /** @internal */
  protected async factor(given: CrsMatrix<T>): Promise<void> {
    using A = await cleanHostCopy(given);
    const { space } = this;
    const { ordering, pivotTolerance } = this.#settings;
    const magnitudes = magnitudesOf(CALLER, A);
    this.#analysis ??= await analyse(this.owned, CALLER, A, magnitudes, ordering);
    const host = isHost(space) ? space : defaultSpace();
    const factors = this.#eliminate({
      caller: CALLER,
      analysis: this.#analysis,
      values: A.values,
      weights: magnitudes.weights,
      tolerance: pivotTolerance,
      host,
      bySubtrees: host.concurrency > 1,
    });
    this.#factors = factors;

    const [memory, steps] = [this.#memory, this.refinements];
    const kept = steps > 0 ? memory.use(await A.to(space)) : undefined;
    this.#solveFor = byMode((mode): Solve => {
      const solver = memory.use(factors.createSolver(mode));
      if (!kept) return (b, x) => solver.solve(b, x);
      const solves = refinedSolves(memory, { caller: CALLER, A: kept, solver, mode, steps });
      return (b, x) => solves.run(b, x);
    });
  }

  /** @internal */
  protected substitute(b: VectorLike, x: VectorLike, mode: Mode): void {
    this.#solveFor(mode)(b, x);
  }

  /** Starts again in less memory if need be, and more strictly while entries grow too much. */
  #eliminate(problem: Omit<LuProblem<T>, "maxGrowth">): LuFactors<T> {
    const { analysis, tolerance } = problem;
    const { dtype, space } = this;
    const bounded = { ...problem, maxGrowth: maxGrowthOf(dtype, tolerance) };
    const size = { caller: CALLER, entries: analysis.estimate, dtype, remedy: SIZE_REMEDY };
    this.#memory.dispose();
    this.#memory = new Scope();
    try {
      return withRoomFor(size, () => new LuFactors(this.#memory, bounded, space));
    } catch (error) {
      if (error instanceof MemoryError && problem.bySubtrees) {
        return this.#eliminate({ ...problem, bySubtrees: false });
      }
      if (!(error instanceof GrowthError) || tolerance === 1) throw error;
      return this.#eliminate({ ...problem, tolerance: stricter(tolerance) });
    }
  }
}

/**
 * The factorisation P·A·Q = L·U of a square matrix, by multifrontal elimination with threshold
 * partial pivoting, in about 2·Σ (entries in a column of L)·(entries in that row of U) operations.
 * It is computed on the host, and solves in A's space.
 *
 * @throws {ArgumentError} if A is not square, or an option is out of range.
 * @throws {NumericalError} with the row of A as its `index`, if no pivot but zero is left for it,
 * or an entry is not finite.
 * @throws {MemoryError} with the size of the factors, if they do not fit.
 */
export async function sparseLu<T extends FloatType>(
  A: CrsMatrix<T>,
  options: SparseLuOptions = {},
): Promise<SparseLu<T>> {
  requireFactorable(CALLER, A);
  return firstFactored(new SparseLu(A, settingsOf(A, options)), A);
}
