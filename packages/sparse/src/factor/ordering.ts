/** The option `ordering`, and the order and elimination tree that it leads to. */
import { ArgumentError } from "@sitos/core";
import { naturalOrder, refuse, requireChoice } from "@sitos/core/internal";
import { type CrsGraph, minimumDegree, nestedDissection } from "@sitos/graph";
import {
  type EliminationTree,
  eliminationTree,
  hostPattern,
  requireIndices,
  requireNumbers,
  symmetricGraph,
} from "@sitos/graph/internal";

const METHODS = ["auto", "minimum-degree", "nested-dissection", "natural"] as const;

/** How the unknowns are ordered: by a method, or with unknown `order[k]` at position k. */
export type FactorOrdering = (typeof METHODS)[number] | ArrayLike<number>;

/** An ordering that has been checked. An order is a copy. */
export type CheckedOrdering = (typeof METHODS)[number] | Int32Array;

/**
 * Dissecting takes about as long for each entry of A as this many operations of a factorisation.
 * Where minimum degree leaves less work than that, a better order cannot repay the search.
 */
const DISSECTION_OPERATIONS_PER_ENTRY = 5_000;

/** Refuses anything but a method's name or a permutation of the rows. */
export function checkOrdering(
  caller: string,
  ordering: FactorOrdering,
  rows: number,
): CheckedOrdering {
  if (typeof ordering === "string") {
    requireChoice(caller, "ordering", ordering, METHODS);
    return ordering;
  }
  if (!Array.isArray(ordering) && !ArrayBuffer.isView(ordering)) {
    refuse(caller, "ordering", `one of ${METHODS.join(", ")}, or an array`, ordering);
  }
  requireNumbers(caller, "ordering", ordering, { length: rows, because: "one per row" });
  requireIndices(caller, "ordering", ordering, rows, "rows");
  const order = Int32Array.from(ordering);
  const isTaken = new Uint8Array(rows);
  for (const index of order) {
    if (isTaken[index]++ === 0) continue;
    throw new ArgumentError(`${caller}: ordering must be a permutation, but has ${index} twice.`);
  }
  return order;
}

/** An order, and the structure of the complete factor of A + Aᵀ under it. */
export interface Elimination {
  readonly order: Int32Array;
  readonly tree: EliminationTree;
}

const operationsOf = ({ tree }: Elimination): number =>
  tree.columnCounts.reduce((sum, count) => sum + count * count, 0);

/** The same elimination with each subtree's columns adjacent, which fills no more. */
export function postordered({ order, tree }: Elimination): Elimination {
  const { postorder, nnz } = tree;
  const { length } = order;
  const [moved, parents, columnCounts, position] = [0, 1, 2, 3].map(() => new Int32Array(length));
  for (let k = length - 1; k >= 0; k--) {
    const j = postorder[k];
    position[j] = k;
    moved[k] = order[j];
    parents[k] = tree.parents[j] < 0 ? -1 : position[tree.parents[j]];
    columnCounts[k] = tree.columnCounts[j];
  }
  return { order: moved, tree: { parents, columnCounts, nnz, postorder: naturalOrder(length) } };
}

/** Orders A + Aᵀ on the host. The natural order and the user's are kept, and others postordered. */
export async function chooseElimination(
  graph: CrsGraph,
  ordering: CheckedOrdering,
): Promise<Elimination> {
  const symmetric = symmetricGraph(graph);
  const by = (order: Int32Array) => ({
    order,
    tree: eliminationTree(hostPattern(symmetric), order),
  });
  const dissect = async () => by((await nestedDissection(symmetric)).order);
  if (typeof ordering !== "string") return by(ordering);
  if (ordering === "natural") return by(naturalOrder(graph.rows));
  if (ordering === "nested-dissection") return postordered(await dissect());

  const greedy = by(await minimumDegree(symmetric));
  const operations = operationsOf(greedy);
  const isCheap = operations <= DISSECTION_OPERATIONS_PER_ENTRY * (symmetric.nnz + graph.rows);
  if (ordering === "minimum-degree" || isCheap) return postordered(greedy);
  const dissected = await dissect();
  return postordered(operationsOf(dissected) < operations ? dissected : greedy);
}
