/** What only sibling packages need. It is outside the compatibility promise. */
export {
  adoptPattern,
  derivedFrom,
  graphOnStorage,
  heldBy,
  hostGraph,
  hostPattern,
  releaseGraph,
  retainGraph,
  transposedPattern,
} from "./crs-graph.ts";
export { type EliminationTree, eliminationTree, postorderOf } from "./ordering/elimination-tree.ts";
export { positionsOf } from "./ordering/permutation.ts";
export { withSymmetricGraph } from "./ordering/symmetric-graph.ts";
export { allocatePattern, type HostPattern, patternIn } from "./pattern-storage.ts";
export { longestRow, rowOrder } from "./row-order.ts";
export { simpleGraph, symmetricGraph } from "./simple-graph.ts";
export { transposeInto } from "./transpose.ts";
export { graphOf, undirected } from "./undirected.ts";
export {
  requireCapacity,
  requireDimensions,
  requireIndices,
  requireNumbers,
  requirePattern,
} from "./validate.ts";
