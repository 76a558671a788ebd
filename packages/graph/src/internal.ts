/** What only sibling packages need. It is outside the compatibility promise. */
export {
  graphOnStorage,
  hostPattern,
  releaseGraph,
  retainGraph,
  transposedPattern,
} from "./crs-graph.ts";
export { allocatePattern, type HostPattern, patternIn } from "./pattern-storage.ts";
export {
  requireCapacity,
  requireIndices,
  requireNumbers,
  requirePattern,
  requireShape,
} from "./validate.ts";
