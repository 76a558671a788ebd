/** One algorithm of a plan, with the copy of the values that it reads. */

import { ArgumentError, parallelFor, range, Scope, type Vector, View } from "@sitos/core";
import { flag, libraryKernel, versionOf } from "@sitos/core/internal";
import type { CrsGraph } from "@sitos/graph";
import { derivedFrom } from "@sitos/graph/internal";
import { detectBlockSize } from "./analysis/dense-blocks.ts";
import { sliceRows } from "./analysis/row-slices.ts";
import type { Call, Route } from "./call.ts";
import type { Variant } from "./choose-algorithm.ts";
import { directMethod } from "./direct.ts";
import { byFoundBlocks } from "./methods/blocks.ts";
import type { Method } from "./methods/method.ts";
import { byThreeLevels } from "./methods/rows.ts";
import { bySlices } from "./methods/sliced.ts";
import { byTiles } from "./methods/tiled.ts";
import type { Operator } from "./operator.ts";
import { type Entries, entry } from "./product.ts";

/** Sets an algorithm up for a graph. `owned` gets whatever the graph does not keep. */
function methodFor(graph: CrsGraph, variant: Variant, owned: Scope): Method | Promise<Method> {
  const { algorithm, vectorLength } = variant;
  if (algorithm === "three-level") return byThreeLevels(graph, vectorLength);
  if (algorithm === "sliced") return bySlices(graph, sliceRows(graph), owned);
  if (algorithm === "tiled") return byTiles(graph, owned);
  if (algorithm !== "blocks") return directMethod(graph, algorithm);
  const size = derivedFrom(graph, detectBlockSize);
  if (size) return byFoundBlocks(graph, size, owned);
  throw new ArgumentError(
    'planSpmv: algorithm is "blocks", but A does not consist of dense blocks. Pad it with toBsr, ' +
      'or leave algorithm at "auto".',
  );
}

const copyValues = libraryKernel(
  "spmv.copyValues",
  { entry },
  (k, args: { source: Entries; order?: Vector; copy: Vector }, { entry }) => {
    args.copy[k] = entry(args.order ? args.order[k] : k, args.source);
  },
);

/**
 * A method, fed with values in the order in which it reads them. That takes a copy if the method
 * has an order of its own, or if the operator reaches its values through a permutation.
 */
export class PlannedRoute {
  readonly method: Method;
  /** The last product by this route. */
  lastCall: Call | undefined;
  readonly #owned: Scope;
  #copy: View | undefined;
  #source: View | undefined;
  #version = 0;

  /** Takes over `owned`. */
  constructor(method: Method, owned: Scope) {
    this.method = method;
    this.#owned = owned;
  }

  /** The route of a variant on a graph. */
  static async of(graph: CrsGraph, variant: Variant): Promise<PlannedRoute> {
    const owned = new Scope();
    try {
      return new PlannedRoute(await methodFor(graph, variant, owned), owned);
    } catch (error) {
      owned.dispose();
      throw error;
    }
  }

  /** Whether the last route that was given out reads these values as they are now. */
  isCurrent(values: View): boolean {
    return !this.#source || (values === this.#source && versionOf(values) === this.#version);
  }

  /** The route for this operator, with its values copied if they are new. */
  routeFor(operator: Operator): Route {
    const { method } = this;
    const { graph, values, permutation } = operator;
    // Blocks are long enough to be read where they lie.
    if (!method.order && (!permutation || values.rank > 1)) return { method, operator };

    const { dtype, size, space } = values;
    if (this.#copy?.dtype !== dtype) {
      // The last call reads the old copy, and must not be repeated if the new one finds no room.
      this.lastCall = undefined;
      this.#copy?.dispose();
      this.#copy = undefined;
      this.#source = undefined;
      this.#copy = View.uninitialized([size], { dtype, space, label: "planned values" });
    }
    const copy = this.#copy;
    if (!this.#source || !this.isCurrent(values)) {
      parallelFor(range(size), copyValues, { source: operator, order: method.order, copy });
      this.#source = values;
      this.#version = versionOf(values);
    }
    return {
      method,
      operator: { graph, values: copy, permutation: undefined, conjugate: flag(false) },
    };
  }

  dispose(): void {
    this.#copy?.dispose();
    this.#owned.dispose();
  }
}
