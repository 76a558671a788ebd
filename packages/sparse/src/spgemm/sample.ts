/** A glance at a product, from which to decide what is worth measuring. It runs on the host. */
import type { CrsGraph } from "@sitos/graph";
import { type HostPattern, hostPattern } from "@sitos/graph/internal";

/** Enough entries of A to tell a product's kind, and few enough to take a microsecond. */
const SAMPLED_ENTRIES = 48;

/** How many entries at the start of a row of B stand for the whole row. */
const SAMPLED_COLUMNS = 64;

/** Stepping by this share of A never falls in with the period of a grid. */
const GOLDEN_SECTION = (Math.sqrt(5) - 1) / 2;

/** Rows of B count as alike if none is this many times longer than their mean. */
const MAX_EVEN_SKEW = 3;

/** A smaller B, at 12 bytes an entry, is mostly in a core's own caches. */
const MIN_SCATTERED_ENTRIES = 250_000;

/** Rows of B that lie this close continue a stream that the processor already fetches. */
const NEAR_ROWS = 16;

/** Estimates, from the rows of B that some entries of A meet. */
export interface Sample {
  readonly multiplications: number;
  /** The share of the multiplications that compression would save. */
  readonly saving: number;
  /** Their share in rows of B that are twins of the row met just before. */
  readonly twins: number;
  /** Whether A's entries cost about the same, so that they can stand for the multiplications. */
  readonly even: boolean;
}

/** The words that the columns from `begin` to `end` would be compressed to. */
function wordsIn(columns: Int32Array, begin: number, end: number): number {
  let words = 1;
  for (let q = begin + 1; q < end; q++) if (columns[q] >> 5 !== columns[q - 1] >> 5) words++;
  return words;
}

/** Whether row j has the length, the first and the last column of the row before. */
function looksLikeTwin({ rowOffsets, columns }: HostPattern, j: number): boolean {
  const [before, begin, end] = [rowOffsets[j - 1], rowOffsets[j], rowOffsets[j + 1]];
  const endsAlike = columns[before] === columns[begin] && columns[begin - 1] === columns[end - 1];
  return endsAlike && begin - before === end - begin;
}

/** Samples A·B, in constant time. */
export function sampleProduct(A: CrsGraph, B: CrsGraph): Sample {
  const left = hostPattern(A);
  const right = hostPattern(B);
  const count = Math.min(A.nnz, SAMPLED_ENTRIES);
  let [terms, words, twins, longest] = [0, 0, 0, 0];
  for (let k = 0; k < count; k++) {
    const p = count === A.nnz ? k : Math.floor(((k * GOLDEN_SECTION) % 1) * A.nnz);
    const j = left.columns[p];
    const begin = right.rowOffsets[j];
    const length = right.rowOffsets[j + 1] - begin;
    if (length === 0) continue;
    const seen = Math.min(length, SAMPLED_COLUMNS);
    terms += length;
    words += (length / seen) * wordsIn(right.columns, begin, begin + seen);
    if (p > 0 && left.columns[p - 1] === j - 1 && looksLikeTwin(right, j)) twins += length;
    longest = Math.max(longest, length);
  }
  if (terms === 0) return { multiplications: 0, saving: 0, twins: 0, even: false };
  return {
    multiplications: (terms / count) * A.nnz,
    saving: 1 - words / terms,
    twins: twins / terms,
    even: longest * count <= MAX_EVEN_SKEW * terms,
  };
}

/** Whether B is large, and most rows of A meet other rows of it than the row before did. */
export function meetsScatteredRows(A: CrsGraph, B: CrsGraph): boolean {
  if (B.nnz < MIN_SCATTERED_ENTRIES || A.rows < 2) return false;
  const { rowOffsets, columns } = hostPattern(A);
  const middleOf = (row: number) => columns[(rowOffsets[row] + rowOffsets[row + 1]) >>> 1];
  let jumps = 0;
  for (let k = 0; k < SAMPLED_ENTRIES; k++) {
    const row = Math.floor(((k * GOLDEN_SECTION) % 1) * (A.rows - 1));
    if (Math.abs(middleOf(row + 1) - middleOf(row)) > NEAR_ROWS) jumps++;
  }
  return 2 * jumps > SAMPLED_ENTRIES;
}
