/** What only sibling packages need. It is outside the compatibility promise. */

export { arraysOverlap, naturalOrder } from "./host-arrays.ts";
export { coefficient, flag, isZero } from "./kernel/coefficients.ts";
export { Helper, method } from "./kernel/helper.ts";
export { compactKernel, libraryKernel } from "./kernel/kernel.ts";
export { kernelFields } from "./keys.ts";
export { HEAP_LIMIT_BYTES } from "./memory/heap.ts";
export { describeOperator, isConjugated, isTransposed, MODES, requireMode } from "./mode.ts";
export {
  bytesOf,
  componentsOf,
  dtypeOfArray,
  isComplexType,
  type NumberArray,
  scalarTypeOf,
} from "./scalars/dtype.ts";
export { laneCountOf } from "./scalars/pack.ts";
export { toElement } from "./scalars/scalar.ts";
export { chunksRunByWorkers, defaultSpace } from "./spaces/host/host-space.ts";
export { isHost, sharesMemory } from "./spaces/space.ts";
export { deviceCounts } from "./spaces/webgpu/webgpu-space.ts";
export { workGraphFromArrays } from "./tasks/work-graph/from-arrays.ts";
export {
  describeBytes,
  describeValue,
  MAX_INDEX,
  refuse,
  requireBoolean,
  requireChoice,
  requireInteger,
  requireOptions,
} from "./validate.ts";
export type { Given } from "./view/allocate.ts";
export { everyElement } from "./view/element-at.ts";
export {
  fillFromHost,
  hostArray,
  rehome,
  requireMemory,
  requireView,
  requireWritable,
  versionOf,
  viewsOverlap,
} from "./view/host-access.ts";
export { indexTables } from "./view/index-tables.ts";
export { hostSpan, viewsCoincide } from "./view/placement.ts";
export {
  type Named,
  requireAlike,
  requireFloats,
  requireOutput,
  requireRank,
  requireShape,
} from "./view/require-operands.ts";
export { columnMajorPart, restrided, trimmed } from "./view/reshaped.ts";
