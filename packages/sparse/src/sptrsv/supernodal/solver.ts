/** x ← Q·op(Lₖ)⁻¹ ⋯ op(L₁)⁻¹·P·b: supernodal sweeps in a row, between two permutations. */
import type { VectorLike } from "@sitos/blas";
import {
  constant,
  DisposedError,
  int,
  type Mode,
  pack,
  prepareFor,
  range,
  Scope,
  type Space,
  View,
} from "@sitos/core";
import {
  indexTables,
  isComplexType,
  isConjugated,
  isHost,
  isTransposed,
  naturalOrder,
} from "@sitos/core/internal";
import { BoundSolves, columnCount, type Step } from "../bound-solves.ts";
import type { SupernodalExecution } from "../options.ts";
import { perSupernodeSweep } from "./blocks/per-supernode.ts";
import { streamSweep, teamSweep } from "./blocks/teams.ts";
import type { PanelFactor } from "./factor.ts";
import { levelsOf } from "./panels.ts";
import { spmvSweep } from "./partitioned-inverse.ts";
import { dynamicSweep, subtreeSweep } from "./subtrees/sweep.ts";
import type { Sweep, SweepRequest } from "./sweep.ts";
import { loadKernel, sourcesOf, storeKernel } from "./transfer.ts";

/** A solve with op(L). `"T"` solves with an upper triangle whose transpose the factor holds. */
export interface PanelSolve {
  readonly factor: PanelFactor;
  readonly mode: Mode;
}

/** Options of a `PanelSolver`. */
export interface PanelSolverOptions {
  /** The first solve's right-hand side has b[inputOrder[k]] at k. */
  inputOrder?: Int32Array;
  /** Element k of the last solve's result goes to x[outputOrder[k]]. */
  outputOrder?: Int32Array;
  /** `"auto"` by default: `"subtree"` on CPUs and `"stream"` on a GPU. */
  execution?: SupernodalExecution;
  /** True by default. */
  chain?: boolean;
}

type Execution = Exclude<SupernodalExecution, "auto">;

const SWEEPS: Record<Execution, (request: SweepRequest) => Sweep> = {
  subtree: subtreeSweep,
  dynamic: dynamicSweep,
  team: teamSweep,
  stream: streamSweep,
  "per-supernode": perSupernodeSweep,
  spmv: spmvSweep,
};

/** The execution that runs when this one is asked for. */
export function executionOn(space: Space, execution: SupernodalExecution = "auto"): Execution {
  return execution !== "auto" ? execution : isHost(space) ? "subtree" : "stream";
}

/** Right-hand sides that share one pass over the panels. More would spill a CPU's registers. */
const LANES = 4;

interface Stage {
  readonly factor: PanelFactor;
  readonly sweep: Sweep;
  /** Fills its work vector from b, or from the stage before. */
  readonly sources: View;
  version: number;
}

/** Work vectors, and the steps from the first one's right-hand side to the last one's solution. */
interface Workspace {
  readonly vectors: readonly View[];
  readonly steps: readonly Step[];
}

/**
 * Solves with a product of triangular factors of one order, type and space, in O(their panels) per
 * right-hand side. It does not own the factors.
 */
export class PanelSolver implements Disposable {
  /** The execution that runs. */
  readonly execution: Execution;
  /** The launches for one right-hand side. A BLAS call counts as one. */
  readonly launches: number;
  readonly #caller: string;
  readonly #owned = new Scope();
  readonly #stages: Stage[] = [];
  readonly #results: View;
  readonly #workspaces = new Map<number, Workspace>();
  #solves: BoundSolves | undefined;

  constructor(caller: string, solves: readonly PanelSolve[], options: PanelSolverOptions = {}) {
    const { space, values: model, panels } = solves[0].factor;
    const rows = panels.order;
    const { inputOrder = naturalOrder(rows), outputOrder = naturalOrder(rows) } = options;
    const { execution, chain = true } = options;
    const owner = this.#owned;
    this.#caller = caller;
    this.execution = executionOn(space, execution);
    try {
      let from = inputOrder;
      for (const { factor, mode } of solves) {
        const conjugate = isConjugated(mode) && isComplexType(model.dtype);
        const request = { factor, pull: isTransposed(mode), conjugate, chain, owner };
        const sweep = SWEEPS[this.execution](request);
        const sources = sourcesOf(sweep.length, sweep.input, from);
        const version = Number.NaN;
        this.#stages.push({ factor, sweep, version, ...indexTables(owner, space, { sources }) });
        from = sweep.output;
      }
      this.#results = indexTables(owner, space, { all: sourcesOf(rows, outputOrder, from) }).all;
    } catch (error) {
      owner.dispose();
      throw error;
    }
    this.launches = this.#stages.reduce((sum, { sweep }) => sum + 1 + sweep.launches, 1);
    const system = { caller, name: "the factor", rows, model };
    this.#solves = new BoundSolves(system, (b, x) => this.bind(b, x));
  }

  /** The levels of supernodes, over all solves. Counting them takes O(the panels' rows). */
  get levels(): number {
    return this.#stages.reduce((sum, { factor }) => sum + levelsOf(factor.panels).levels, 0);
  }

  /**
   * Solves with the factors' present values. b and x are vectors or matrices, and may be the same.
   * Repeating a call allocates nothing.
   *
   * @throws {ArgumentError} if b and x do not fit the factors, or overlap in part.
   */
  solve(b: VectorLike, x: VectorLike): void {
    if (!this.#solves) throw new DisposedError(`${this.#caller}: the solver has been disposed.`);
    this.update();
    this.#solves.run(b, x);
  }

  /** Picks up the factors' new values. */
  update(): void {
    for (let k = 0; k < this.#stages.length; k++) {
      const stage = this.#stages[k];
      const version = stage.factor.update();
      if (version !== stage.version) stage.sweep.reload?.();
      stage.version = version;
    }
  }

  /** The steps of a solve with checked vectors, to run after `update`. */
  bind(b: View, x: View): Step[] {
    const [{ factor, sources }] = this.#stages;
    const { space } = factor;
    const columns = columnCount(b);
    const passes: (readonly Step[])[] = [];
    for (let column = 0; column < columns; ) {
      // BLAS calls take no packs.
      const lanes = columns - column > 1 && this.execution !== "per-supernode" ? LANES : 1;
      const { vectors, steps } = this.#workspace(lanes);
      const part = { column: int(column), lanes: constant(lanes) };
      const load = { ...part, sources, work: vectors[0], vectors: b };
      const work = vectors[vectors.length - 1];
      const store = { ...part, sources: this.#results, work, vectors: x };
      passes.push([prepareFor(range(sources.size, { space }), loadKernel, load)], steps, [
        prepareFor(range(x.shape[0], { space }), storeKernel, store),
      ]);
      column += lanes;
    }
    return passes.flat();
  }

  /** Frees the schedules and work vectors. Calling it again does nothing. */
  dispose(): void {
    this.#solves = undefined;
    this.#owned.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #workspace(lanes: number): Workspace {
    const known = this.#workspaces.get(lanes);
    if (known) return known;
    const { space, values } = this.#stages[0].factor;
    const dtype = lanes === 1 ? values.dtype : pack(values.dtype, lanes);
    const vectors = this.#stages.map(({ sweep: { length, spare } }) =>
      this.#owned.use(View.uninitialized([length + spare], { dtype, space, label: "work" })),
    );
    const steps = this.#stages.flatMap(({ sweep, sources }, k) => {
      const own = sweep.bind(vectors[k]);
      if (k === 0) return own;
      const whole = { column: int(0), lanes: constant(1) };
      const carry = { ...whole, sources, work: vectors[k], vectors: vectors[k - 1] };
      return [prepareFor(range(sources.size, { space }), loadKernel, carry), ...own];
    });
    this.#workspaces.set(lanes, { vectors, steps });
    return { vectors, steps };
  }
}
