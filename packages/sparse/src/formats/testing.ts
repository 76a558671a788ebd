/** Plain references for the tests of the formats and tools. Every number is a pair [re, im]. */
import type { FloatType, Space } from "@sitos/core";
import fc from "fast-check";
import { CrsMatrix } from "../crs-matrix.ts";

export type Pair = readonly [re: number, im: number];
export type Entry = readonly [row: number, column: number, value: Pair];

/** A matrix as its entries, in any order and with repeats. */
export interface Listed {
  rows: number;
  cols: number;
  entries: readonly Entry[];
}

/** Where a test's matrices live, and what they hold. */
export interface Kind {
  space: Space;
  dtype: FloatType;
}

const isComplex = (dtype: FloatType): boolean => dtype === "c64" || dtype === "c128";
const plus = ([a, b]: Pair, [c, d]: Pair): Pair => [a + c, b + d];
export const times = ([a, b]: Pair, [c, d]: Pair): Pair => [a * c - b * d, a * d + b * c];

/** Pairs as the numbers that a view of this type holds, with −0 as 0. */
export function flat(dtype: FloatType, pairs: readonly Pair[]): number[] {
  return plain(pairs.flatMap((pair) => (isComplex(dtype) ? pair : [pair[0]])));
}

/** An ordinary array, with −0 as 0. */
export const plain = (numbers: ArrayLike<number>): number[] => Array.from(numbers, (x) => x + 0);

/** Small whole numbers, whose arithmetic is exact in every type. */
export function pairs(dtype: FloatType): fc.Arbitrary<Pair> {
  const part = fc.integer({ min: -3, max: 3 });
  return fc.tuple(part, isComplex(dtype) ? part : fc.constant(0));
}

/** Matrices with empty rows and dimensions, unsorted rows, duplicates and explicit zeros. */
export function matrices(
  dtype: FloatType,
  { multipleOf = 1, most = 9 } = {},
): fc.Arbitrary<Listed> {
  const extent = fc.nat(most).map((n) => n * multipleOf);
  return fc.tuple(extent, extent).chain(([rows, cols]): fc.Arbitrary<Listed> => {
    if (rows * cols === 0) return fc.constant({ rows, cols, entries: [] });
    const entry = fc.tuple(fc.nat(rows - 1), fc.nat(cols - 1), pairs(dtype));
    return fc
      .array(entry, { maxLength: 60, size: "max" })
      .map((entries) => ({ rows, cols, entries }));
  });
}

/** Sorted by row and column, with duplicates summed. */
export function merged({ rows, cols, entries }: Listed): Listed {
  const sums = new Map<string, Entry>();
  for (const [i, j, value] of entries) {
    sums.set(`${i} ${j}`, [i, j, plus(sums.get(`${i} ${j}`)?.[2] ?? [0, 0], value)]);
  }
  return { rows, cols, entries: [...sums.values()].sort((a, b) => a[0] - b[0] || a[1] - b[1]) };
}

export function transposed({ rows, cols, entries }: Listed): Listed {
  return { rows: cols, cols: rows, entries: entries.map(([i, j, value]) => [j, i, value]) };
}

export function denseOf({ rows, cols, entries }: Listed): Pair[][] {
  const dense = Array.from({ length: rows }, () => new Array<Pair>(cols).fill([0, 0]));
  for (const [i, j, value] of entries) dense[i][j] = plus(dense[i][j], value);
  return dense;
}

/** The entries as three arrays. */
export function tripletsOf({ rows, cols, entries }: Listed, dtype: FloatType) {
  const values = flat(
    dtype,
    entries.map(([, , value]) => value),
  );
  const [rowIndices, columnIndices] = [entries.map(([i]) => i), entries.map(([, j]) => j)];
  return { rows, cols, rowIndices, columnIndices, values };
}

/** The entries in compressed rows, each of which keeps its order and its duplicates. */
export function arraysOf({ rows, cols, entries }: Listed, dtype: FloatType) {
  const byRow = entries.toSorted((a, b) => a[0] - b[0]);
  const { columnIndices: columns, values } = tripletsOf({ rows, cols, entries: byRow }, dtype);
  const rowOffsets = new Array<number>(rows + 1).fill(0);
  for (const [i] of entries) rowOffsets[i + 1]++;
  for (let i = 0; i < rows; i++) rowOffsets[i + 1] += rowOffsets[i];
  return { rows, cols, rowOffsets, columns, values };
}

export function crsOf(listed: Listed, kind: Kind): CrsMatrix<FloatType> {
  return CrsMatrix.fromArrays(arraysOf(listed, kind.dtype), kind);
}

/** What a matrix's `read` gives, in ordinary arrays. The matrix is disposed of. */
export async function contents(pending: Readable | Promise<Readable>): Promise<object> {
  const matrix = await pending;
  const members = Object.entries(await matrix.read());
  matrix.dispose();
  return Object.fromEntries(members.map(([key, x]) => [key, typeof x === "number" ? x : plain(x)]));
}

interface Readable {
  read(): Promise<object>;
  dispose(): void;
}
