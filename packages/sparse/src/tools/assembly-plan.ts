/** Summing new values into a fixed pattern, step after step, as finite-element codes do. */

import { staged, type VectorLike } from "@sitos/blas/internal";
import {
  ArgumentError,
  DisposedError,
  type DType,
  type ScalarLike,
  Scope,
  type Space,
  serial,
  View,
} from "@sitos/core";
import {
  coefficient,
  defaultSpace,
  type Given,
  refuse,
  requireMemory,
  requireOptions,
  requireOutput,
  requireShape,
} from "@sitos/core/internal";
import { CrsGraph } from "@sitos/graph";
import { hostPattern } from "@sitos/graph/internal";
import { CrsMatrix } from "../crs-matrix.ts";
import { vouchClean } from "../formats/clean.ts";
import { compressRows, groupsOn } from "../formats/group.ts";
import { sharedWith } from "../formats/sparse-matrix.ts";
import { type Summation, sumInto, summationOf } from "../formats/summation.ts";
import { groupBy } from "../groups.ts";
import { type Coordinates, coordinatesOf } from "../validate.ts";
import { requireCrs } from "./operands.ts";

/** Options of `planAssembly`. */
export interface AssemblyOptions {
  /** Where the plan and its matrices live; `threads()` by default. */
  space?: Space;
  /** An existing pattern to assemble into, which also gives the shape and the space. */
  into?: CrsMatrix | CrsGraph;
}

/** Which of a list of contributions belong to each entry of a pattern. */
export class AssemblyPlan implements Disposable {
  /** Each entry gathers its own contributions, in the order of the list. */
  readonly algorithm = "gather";
  /** The length of the list. */
  readonly contributions: number;
  readonly #owned: Scope;
  #summation: Summation | undefined;

  /** @internal Takes over `owned`, which keeps the summation alive. */
  constructor(owned: Scope, summation: Summation, contributions: number) {
    this.contributions = contributions;
    this.#owned = owned;
    this.#summation = summation;
  }

  /** The pattern that it assembles into. */
  get graph(): CrsGraph {
    return this.#live("graph").graph;
  }

  /** A new matrix of zeros on the plan's graph; `"f64"` by default. It may outlive the plan. */
  createResult<T extends DType = "f64">(options: { dtype?: T } = {}): CrsMatrix<Given<T>> {
    const { graph } = this.#live("createResult");
    const { nnz, space } = graph;
    return new CrsMatrix(
      graph,
      View.zeros([nnz], { dtype: options.dtype, space, label: "values" }),
    );
  }

  /**
   * aᵢⱼ ← β·aᵢⱼ + Σ values[e], over the contributions e at (i, j), in O(contributions + nnz).
   * β is 0 by default, and then A is not read. It allocates nothing, unless `values` is a typed
   * array, which is copied.
   *
   * @throws {ArgumentError} if A has another graph, or `values` does not fit the list and A.
   */
  assemble<T extends DType>(
    values: VectorLike<NoInfer<T>>,
    A: CrsMatrix<T>,
    options: { beta?: ScalarLike } = {},
  ): void {
    const caller = "assemble";
    const summation = this.#live(caller);
    requireCrs(caller, "A", A);
    if (A.graph !== summation.graph) {
      throw new ArgumentError(
        `${caller}: A does not have the plan's graph. Make it with createResult() or withValues().`,
      );
    }
    requireOptions(caller, options);
    const beta = coefficient(caller, "beta", options.beta ?? 0, A.dtype);
    const { contributions } = this;
    staged(caller, [A.values], (staging) => {
      const terms = staging.input("values", values);
      const reason = () => `the plan lists ${contributions} contributions`;
      requireShape(caller, "values", terms, [contributions], reason);
      requireMemory(caller, "values", terms, "A", A.space);
      if (terms.dtype !== A.dtype) {
        throw new ArgumentError(`${caller}: values holds ${terms.dtype}, but A holds ${A.dtype}.`);
      }
      requireOutput(caller, "A.values", A.values, { values: terms });
      sumInto(summation, terms, A.values, beta);
    });
  }

  /** Frees the plan. Its matrices live on. Calling it again does nothing. */
  dispose(): void {
    this.#summation = undefined;
    this.#owned.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #live(caller: string): Summation {
    if (this.#summation) return this.#summation;
    throw new DisposedError(`${caller}: the assembly plan has been disposed.`);
  }
}

const CALLER = "planAssembly";

type Positions = Omit<Coordinates, "rows" | "cols">;

/**
 * Plans the assembly of contributions at fixed positions, which may repeat. The pattern is that of
 * the positions, with sorted rows, or an existing one. The host works it out, in O(rows +
 * contributions) and a sort of each row, or O(cols + nnz) for an existing one.
 *
 * @throws {ArgumentError} if an index is out of range, or a position is not stored in `into`.
 * @throws {MemoryError} if the plan does not fit.
 */
export function planAssembly(
  positions: Positions,
  options: { into: CrsMatrix | CrsGraph },
): Promise<AssemblyPlan>;
export function planAssembly(
  positions: Coordinates,
  options?: AssemblyOptions,
): Promise<AssemblyPlan>;
export async function planAssembly(
  positions: Positions,
  options: AssemblyOptions = {},
): Promise<AssemblyPlan> {
  requireOptions(CALLER, options);
  const graph = targetOf(options);
  const shaped = graph ? { rows: graph.rows, cols: graph.cols, ...positions } : positions;
  const list = coordinatesOf(CALLER, shaped as Coordinates, Int32Array.BYTES_PER_ELEMENT);
  const owned = new Scope();
  try {
    const summation = graph
      ? intoExisting(owned, list, graph)
      : intoNew(owned, list, options.space ?? defaultSpace());
    return new AssemblyPlan(owned, summation, list.rowIndices.length);
  } catch (error) {
    owned.dispose();
    throw error;
  }
}

function targetOf({ into, space }: AssemblyOptions): CrsGraph | undefined {
  if (into === undefined) return undefined;
  if (space !== undefined) refuse(CALLER, "space", "left out, as into decides it", space);
  const graph = into instanceof CrsMatrix ? into.graph : into;
  return graph instanceof CrsGraph
    ? graph
    : refuse(CALLER, "into", "a CrsMatrix or CrsGraph", into);
}

function intoNew(owned: Scope, list: Coordinates<Int32Array>, space: Space): Summation {
  using scope = new Scope();
  const { graph, order } = compressRows(scope, list, serial());
  const summation = summationOf(owned, graph, space, order);
  vouchClean(summation.graph);
  return summation;
}

function intoExisting(owned: Scope, list: Coordinates<Int32Array>, graph: CrsGraph): Summation {
  if (list.rows !== graph.rows || list.cols !== graph.cols) {
    throw new ArgumentError(
      `${CALLER}: the positions are in a ${list.rows}×${list.cols} matrix, but into is ` +
        `${graph.rows}×${graph.cols}.`,
    );
  }
  const terms = groupsOn(owned, groupBy(entriesAt(list, graph), graph.nnz), graph.space);
  return { graph: sharedWith(owned, graph), ...terms };
}

/** The entry of the graph at each position: the first, if it has several there. */
function entriesAt(list: Coordinates<Int32Array>, graph: CrsGraph): Int32Array {
  const { rowOffsets, columns } = hostPattern(graph);
  const { offsets: starts, members: order } = groupBy(list.rowIndices, graph.rows);
  const entries = new Int32Array(order.length);
  // One past column j's entry in the latest row that has it, so that 0 stands for none.
  const after = new Int32Array(graph.cols);
  for (let i = 0; i < graph.rows; i++) {
    for (let k = rowOffsets[i + 1]; k > rowOffsets[i]; k--) after[columns[k - 1]] = k;
    for (let s = starts[i]; s < starts[i + 1]; s++) {
      const j = list.columnIndices[order[s]];
      if (after[j] <= rowOffsets[i]) {
        throw new ArgumentError(
          `${CALLER}: contribution ${order[s]} is at (${i}, ${j}), where into stores no entry. ` +
            "Store a zero there, or leave into out to get a pattern that fits.",
        );
      }
      entries[order[s]] = after[j] - 1;
    }
  }
  return entries;
}
