/** What all sparse factorisations share: their life cycle, and the checks of their calls. */
import type { VectorLike } from "@sitos/blas";
import {
  ArgumentError,
  DisposedError,
  type FloatType,
  type Mode,
  NumericalError,
  Scope,
  type Space,
} from "@sitos/core";
import { requireFloats, requireMode, requireOptions } from "@sitos/core/internal";
import type { CrsGraph } from "@sitos/graph";
import { releaseGraph, retainGraph } from "@sitos/graph/internal";
import type { CrsMatrix } from "../crs-matrix.ts";
import { requireCrs } from "../tools/operands.ts";

/** Options of a factorisation's `solve`. */
export interface FactorSolveOptions {
  /** Solves with A (`"N"`, the default), Aᵀ (`"T"`), conj(A) (`"C"`) or Aᴴ (`"H"`). */
  mode?: Mode;
}

/** Refuses anything but a square `CrsMatrix` of real or complex numbers. */
export function requireFactorable(caller: string, A: CrsMatrix): void {
  requireCrs(caller, "A", A);
  requireFloats(caller, "A", A);
  if (A.rows === A.cols) return;
  throw new ArgumentError(`${caller}: A must be square, but is ${A.rows}×${A.cols}.`);
}

/** Factors A for the first time, and disposes of the factorisation if that fails. */
export async function firstFactored<T extends FloatType, F extends Factorization<T>>(
  factorization: F,
  A: CrsMatrix<T>,
): Promise<F> {
  try {
    await factorization.refactor(A);
    return factorization;
  } catch (error) {
    factorization.dispose();
    throw error;
  }
}

/**
 * Triangular factors of a square matrix, in that matrix's space. They do not follow its values:
 * the matrix may be changed or disposed of, and only `refactor` reads it again.
 */
export abstract class Factorization<T extends FloatType = FloatType> implements Disposable {
  /** The matrix's rows, and its columns. */
  readonly rows: number;
  readonly dtype: T;
  /** Where `solve` runs. */
  readonly space: Space;
  /** The entries that the factors store. */
  abstract readonly nnz: number;
  /** Column k of the factors belongs to column order[k] of the matrix. Each read gives a copy. */
  abstract readonly order: Int32Array;
  /** @internal What messages start with. */
  protected readonly caller: string;
  /** @internal All that `dispose` frees. */
  protected readonly owned = new Scope();
  readonly #graph: CrsGraph;
  #state: "ready" | "factoring" | "failed" | "disposed" = "failed";

  /** @internal A has passed `requireFactorable`. */
  constructor(caller: string, A: CrsMatrix<T>) {
    const { graph } = A;
    this.rows = A.rows;
    this.dtype = A.dtype;
    this.space = A.space;
    this.caller = caller;
    this.#graph = graph;
    retainGraph(graph);
    this.owned.use({ dispose: () => releaseGraph(graph) });
  }

  /**
   * x ← op(A)⁻¹·b by the factors, in O(nnz) for each right-hand side. b and x are vectors, or
   * matrices with a column for each, and may be the same. Repeating a call allocates nothing.
   *
   * @throws {ArgumentError} if b and x do not fit, or a `refactor` has not yet settled.
   * @throws {NumericalError} if the last `refactor` failed.
   */
  solve(b: VectorLike<T>, x: VectorLike<T>, options?: FactorSolveOptions): void {
    this.requireFactors();
    if (options !== undefined) requireOptions(this.caller, options);
    const mode = options?.mode === undefined ? "N" : options.mode;
    if (mode !== "N") requireMode(this.caller, "mode", mode);
    this.substitute(b, x, mode);
  }

  /**
   * Factors new values on the same graph, as `A.withValues` gives them, without repeating the
   * symbolic phase. It fails as the first factorisation can, and `solve` is then refused until a
   * later call succeeds.
   *
   * @throws {ArgumentError} for another graph or element type. The factors then stay as they were.
   */
  async refactor(A: CrsMatrix<T>): Promise<void> {
    this.#requireIdle();
    requireCrs(this.caller, "A", A);
    if (A.graph !== this.#graph) {
      throw new ArgumentError(
        `${this.caller}: refactor needs the graph that was analysed, but A has another. ` +
          "Share it through withValues, or make a new factorisation.",
      );
    }
    if (A.dtype !== this.dtype) {
      throw new ArgumentError(`${this.caller}: A must hold ${this.dtype}, but holds ${A.dtype}.`);
    }
    this.#state = "factoring";
    try {
      await this.factor(A);
    } catch (error) {
      this.#settle("failed");
      throw error;
    }
    this.#settle("ready");
  }

  /** Frees the factors. Calling it again does nothing. */
  dispose(): void {
    // Work in progress still needs its memory, which is freed when it settles.
    if (this.#state !== "factoring") this.owned.dispose();
    this.#state = "disposed";
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** @internal The numeric phase, and at first the symbolic one. It reads A before it waits. */
  protected abstract factor(A: CrsMatrix<T>): Promise<void>;

  /** @internal `solve`, with factors that are whole. It checks b and x. */
  protected abstract substitute(b: VectorLike, x: VectorLike, mode: Mode): void;

  /** @internal Refuses to go on unless the last factorisation has succeeded. */
  protected requireFactors(): void {
    if (this.#state === "ready") return;
    this.#requireIdle();
    throw new NumericalError(
      `${this.caller}: the last refactor failed, so there are no factors. ` +
        "Refactor with values that can be factored.",
    );
  }

  #requireIdle(): void {
    if (this.#state === "disposed") {
      throw new DisposedError(`${this.caller}: the factorisation has been disposed.`);
    }
    if (this.#state === "factoring") {
      throw new ArgumentError(`${this.caller}: a refactor is in progress. Await it first.`);
    }
  }

  #settle(state: "ready" | "failed"): void {
    if (this.#state === "factoring") {
      this.#state = state;
      return;
    }
    this.owned.dispose();
    this.#requireIdle();
  }
}
