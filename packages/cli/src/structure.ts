import type { CrsMatrix } from "@sitos/sparse";
import { partsOf } from "./scalars.ts";

/** What `sitos info` finds by looking at a matrix's entries. */
export interface Structure {
  rowEntries: { min: number; mean: number; max: number };
  emptyRows: number;
  diagonalEntries: number;
  explicitZeros: number;
  /** Entries that are infinite or NaN. */
  nonFinite: number;
  /** How far entries reach below and above the diagonal. */
  bandwidth: { lower: number; upper: number };
  /** Whether A and Aᵀ have the same pattern. */
  symmetricPattern: boolean;
  /** Whether A = Aᵀ, entry by entry. */
  symmetric: boolean;
}

/** Examines a matrix whose rows are sorted and hold no duplicates, in O(rows + nnz). */
export async function structureOf(A: CrsMatrix): Promise<Structure> {
  const { rows, cols, rowOffsets, columns, values } = await A.read();
  const parts = partsOf(A.dtype);
  const real = (k: number) => values[parts * k];
  const imaginary = (k: number) => (parts === 1 ? 0 : values[2 * k + 1]);
  const found: Structure = {
    rowEntries: { min: A.nnz, mean: rows === 0 ? 0 : A.nnz / rows, max: 0 },
    emptyRows: 0,
    diagonalEntries: 0,
    explicitZeros: 0,
    nonFinite: 0,
    bandwidth: { lower: 0, upper: 0 },
    symmetricPattern: rows === cols,
    symmetric: rows === cols,
  };
  // Going down the rows meets column j's entries in the order that row j must list their mirrors.
  const nextMirror = rowOffsets.slice();

  for (let row = 0; row < rows; row++) {
    const length = rowOffsets[row + 1] - rowOffsets[row];
    found.rowEntries.min = Math.min(found.rowEntries.min, length);
    found.rowEntries.max = Math.max(found.rowEntries.max, length);
    if (length === 0) found.emptyRows++;

    for (let k = rowOffsets[row]; k < rowOffsets[row + 1]; k++) {
      const column = columns[k];
      if (column === row) found.diagonalEntries++;
      if (real(k) === 0 && imaginary(k) === 0) found.explicitZeros++;
      if (!Number.isFinite(real(k)) || !Number.isFinite(imaginary(k))) found.nonFinite++;
      found.bandwidth.lower = Math.max(found.bandwidth.lower, row - column);
      found.bandwidth.upper = Math.max(found.bandwidth.upper, column - row);

      if (!found.symmetricPattern) continue;
      const mirror = nextMirror[column]++;
      found.symmetricPattern = mirror < rowOffsets[column + 1] && columns[mirror] === row;
      found.symmetric &&=
        found.symmetricPattern && real(mirror) === real(k) && imaginary(mirror) === imaginary(k);
    }
  }
  return found;
}
