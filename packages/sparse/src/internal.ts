/** What only sibling packages need. It is outside the compatibility promise. */

export type { Symmetry, TripletBatch } from "./assembly/scatter.ts";
export type { MatrixStorage } from "./assembly/storage.ts";
export { assemble, buildMatrix } from "./crs-matrix.ts";
