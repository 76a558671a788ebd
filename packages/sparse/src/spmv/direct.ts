/** The methods that read a matrix's own arrays. What they work out, the graph keeps. */

import { ArgumentError, type Mode, type Scope } from "@sitos/core";
import { isHost, isTransposed, requireChoice } from "@sitos/core/internal";
import type { CrsGraph } from "@sitos/graph";
import { derivedFrom, longestRow } from "@sitos/graph/internal";
import { BsrMatrix } from "../formats/bsr-matrix.ts";
import type { AnyMatrix } from "../formats/convert.ts";
import {
  detectStencil,
  fitStencil,
  requireStencil,
  type Stencil,
} from "./analysis/stencil-rows.ts";
import { byBlocks } from "./methods/blocks.ts";
import { vectorLengthFor } from "./methods/choose-lanes.ts";
import { byMergePath } from "./methods/merge-path.ts";
import type { Method, SpmvAlgorithm } from "./methods/method.ts";
import { byRows, byThreeLevels } from "./methods/rows.ts";
import { byStencil } from "./methods/stencil.ts";

/** A row holds the others back once it has this share of the entries: on a CPU, and on a GPU. */
const SKEWED_SHARE = { host: 1 / 16, device: 1 / 1_024 };

/** A shorter row is over before a second launch would have begun. */
const MIN_SKEWED_LENGTH = { host: 16_384, device: 1_024 };

/** Whether one row is so long that only cutting it up balances the work. */
function isSkewed(graph: CrsGraph): boolean {
  const side = isHost(graph.space) ? "host" : "device";
  const limit = Math.max(graph.nnz * SKEWED_SHARE[side], MIN_SKEWED_LENGTH[side]);
  return graph.nnz > limit && longestRow(graph) > limit;
}

/** The choice that needs no look at the columns. */
export function generalAlgorithm(graph: CrsGraph): "merge-path" | "three-level" | "rows" {
  if (isSkewed(graph)) return "merge-path";
  return !isHost(graph.space) && vectorLengthFor(graph) > 1 ? "three-level" : "rows";
}

function byFoundStencil(graph: CrsGraph, owned: Scope): Method {
  const found = derivedFrom(graph, detectStencil);
  if (found) return byStencil(graph, found, owned);
  throw new ArgumentError(
    'spmv: algorithm is "stencil", but no stencil is common to most rows. Declare one with the ' +
      'option stencil, or leave algorithm at "auto".',
  );
}

const DIRECT: Record<DirectAlgorithm, (graph: CrsGraph, owned: Scope) => Method> = {
  auto: (graph: CrsGraph): Method => derivedFrom(graph, DIRECT[generalAlgorithm(graph)]),
  rows: byRows,
  "three-level": (graph: CrsGraph): Method => byThreeLevels(graph),
  "merge-path": byMergePath,
  stencil: byFoundStencil,
};

/** The algorithms that need no plan. */
export type DirectAlgorithm = "auto" | "rows" | "three-level" | "merge-path" | "stencil";

export const DIRECT_ALGORITHMS = Object.keys(DIRECT);

/** The methods for the stencils that have been declared on a graph, by their description. */
const declaredStencils = (_: CrsGraph, owned: Scope) => ({
  owned,
  methods: new Map<string, Method>(),
});

function byDeclaredStencil(caller: string, graph: CrsGraph, stencil: Stencil): Method {
  requireStencil(caller, stencil, graph);
  const { owned, methods } = derivedFrom(graph, declaredStencils);
  const key = `${stencil.points} on ${stencil.grid}`;
  const method = methods.get(key) ?? byStencil(graph, fitStencil(caller, graph, stencil), owned);
  methods.set(key, method);
  return method;
}

/** What a caller has asked for. */
export interface Request<Algorithm> {
  readonly mode: Mode;
  readonly algorithm: Algorithm | "auto";
  readonly stencil: Stencil | undefined;
}

/** The method that A's format or a declared stencil dictates, if one does. */
export function dictatedMethod(
  caller: string,
  A: AnyMatrix,
  graph: CrsGraph,
  { mode, algorithm, stencil }: Request<SpmvAlgorithm>,
): Method | undefined {
  if (A instanceof BsrMatrix) {
    requireChoice(caller, "algorithm for a BsrMatrix", algorithm, ["auto", "blocks"]);
    requireChoice(caller, "stencil for a BsrMatrix", stencil, [undefined]);
    return byBlocks(graph, A.blockSize, isTransposed(mode));
  }
  if (stencil === undefined) return undefined;
  requireChoice(caller, "algorithm with a stencil", algorithm, ["auto", "stencil"]);
  return byDeclaredStencil(caller, graph, stencil);
}

export function directMethod(graph: CrsGraph, algorithm: DirectAlgorithm): Method {
  return derivedFrom(graph, DIRECT[algorithm]);
}

/** The method that takes all the columns of a multivector in one pass over compressed rows. */
export const byRowsOfVectors = (graph: CrsGraph): Method => byBlocks(graph, 1, false);
