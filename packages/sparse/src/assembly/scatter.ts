import type { MatrixStorage } from "./storage.ts";

/** How aᵢⱼ determines aⱼᵢ: not at all, or as aᵢⱼ, −aᵢⱼ or its conjugate. */
export type Symmetry = "general" | "symmetric" | "skew-symmetric" | "hermitian";

/** The first `count` triplets of three arrays. Indices count from 0 and are within range. */
export interface TripletBatch {
  readonly rowIndices: Int32Array;
  readonly columnIndices: Int32Array;
  /** As many numbers per entry as the matrix's element type has; undefined if every entry is 1. */
  readonly values: Float64Array | Float32Array | undefined;
  readonly count: number;
}

/** How many entries the batches give once symmetry is expanded, duplicates included. */
export function countEntries(batches: readonly TripletBatch[], symmetry: Symmetry): number {
  let total = 0;
  for (const { rowIndices, columnIndices, count } of batches) {
    total += count;
    if (symmetry === "general") continue;
    for (let k = 0; k < count; k++) if (rowIndices[k] !== columnIndices[k]) total++;
  }
  return total;
}

/**
 * Groups triplets into rows by a stable counting sort, mirroring those off the diagonal unless
 * `symmetry` is general. It needs no workspace: the row offsets serve as the cursors.
 */
export function scatterTriplets(
  batches: readonly TripletBatch[],
  symmetry: Symmetry,
  components: number,
  target: MatrixStorage,
): void {
  const { rowOffsets } = target;
  const mirrored = symmetry !== "general";
  // rowOffsets[i] ← where row i ends. Filling each row backwards leaves it at the row's start.
  rowOffsets.fill(0);
  for (const batch of batches) countRows(batch, mirrored, rowOffsets);
  for (let i = 1; i < rowOffsets.length; i++) rowOffsets[i] += rowOffsets[i - 1];

  const mirrorSigns = Float64Array.from({ length: components }, (_, component) =>
    symmetry === "skew-symmetric" || (symmetry === "hermitian" && component === 1) ? -1 : 1,
  );
  for (const batch of batches.toReversed()) placeBackwards(batch, mirrored, mirrorSigns, target);
}

function countRows(batch: TripletBatch, mirrored: boolean, lengths: Int32Array): void {
  const { rowIndices, columnIndices, count } = batch;
  for (let k = 0; k < count; k++) {
    lengths[rowIndices[k]]++;
    if (mirrored && rowIndices[k] !== columnIndices[k]) lengths[columnIndices[k]]++;
  }
}

function placeBackwards(
  batch: TripletBatch,
  mirrored: boolean,
  mirrorSigns: Float64Array,
  { rowOffsets, columns, values }: MatrixStorage,
): void {
  const { rowIndices, columnIndices, values: given } = batch;
  const components = mirrorSigns.length;
  for (let k = batch.count - 1; k >= 0; k--) {
    const i = rowIndices[k];
    const j = columnIndices[k];
    const slot = --rowOffsets[i];
    const mirror = mirrored && i !== j ? --rowOffsets[j] : -1;
    columns[slot] = j;
    if (mirror >= 0) columns[mirror] = i;
    for (let c = 0; c < components; c++) {
      const value = given ? given[k * components + c] : Number(c === 0);
      values[slot * components + c] = value;
      if (mirror >= 0) values[mirror * components + c] = mirrorSigns[c] * value;
    }
  }
}
