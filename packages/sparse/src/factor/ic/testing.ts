/** Matrices for tests, and a plain dense IC(k) to compare with. */

import { type FloatType, type Space, View } from "@sitos/core";
import { isComplexType } from "@sitos/core/internal";
import { CrsMatrix } from "../../crs-matrix.ts";
import { randomFrom, type Shape } from "../../sptrsv/testing.ts";
import type { IncompleteCholesky } from "./incomplete-cholesky.ts";

/** An entry: its row, its column, and its real and imaginary part. */
export type Entry = [i: number, j: number, re: number, im?: number];

/** A diagonally dominant Hermitian matrix whose strict lower triangle has this shape. */
export function hermitianEntries(shape: Shape, dtype: FloatType, seed = 1): Entry[] {
  const random = randomFrom(seed);
  const diagonal = shape.map(() => 0.05 + random() / 4);
  const entries: Entry[] = [];
  for (const [i, columns] of shape.entries()) {
    for (const j of new Set(columns)) {
      const [re, im] = [random() - 0.7, isComplexType(dtype) ? random() - 0.5 : 0];
      entries.push([i, j, re, im], [j, i, re, -im]);
      for (const end of [i, j]) diagonal[end] += Math.hypot(re, im);
    }
  }
  return [...entries, ...diagonal.map((value, i): Entry => [i, i, value])];
}

/** A matrix that stores the entries as they come, so unsorted and with any duplicates. */
export function matrixOf(n: number, entries: Entry[], dtype: FloatType = "f64", space?: Space) {
  const sorted = entries.toSorted((a, b) => a[0] - b[0]);
  const rowOffsets = new Int32Array(n + 1);
  for (const [i] of sorted) rowOffsets[i + 1]++;
  for (let i = 0; i < n; i++) rowOffsets[i + 1] += rowOffsets[i];
  const columns = sorted.map(([, j]) => j);
  const values = sorted.flatMap(([, , re, im = 0]) => (isComplexType(dtype) ? [re, im] : [re]));
  return CrsMatrix.fromArrays({ rows: n, cols: n, rowOffsets, columns, values }, { dtype, space });
}

/** The stored entries of a matrix, in their order. */
export async function entriesOf(A: CrsMatrix<FloatType>): Promise<Entry[]> {
  const { rows, rowOffsets, columns, values } = await A.read();
  const entries: Entry[] = [];
  for (let i = 0; i < rows; i++) {
    for (let k = rowOffsets[i]; k < rowOffsets[i + 1]; k++) {
      const [re, im] = isComplexType(A.dtype) ? [values[2 * k], values[2 * k + 1]] : [values[k], 0];
      entries.push([i, columns[k], re + 0, im + 0]);
    }
  }
  return entries;
}

/** The entries of L. */
export async function factorOf(ic: IncompleteCholesky): Promise<Entry[]> {
  using L = ic.factors().L;
  return await entriesOf(L);
}

/** A's graph, with each entry's real part changed. */
export async function changed(A: CrsMatrix<FloatType>, change: (entry: Entry) => number) {
  const { dtype, space } = A;
  const parts = (entry: Entry) => [change(entry), ...(isComplexType(dtype) ? [entry[3] ?? 0] : [])];
  using values = View.from((await entriesOf(A)).flatMap(parts), { dtype, space });
  return A.withValues(values);
}

/**
 * IC(k) by the textbook, on dense arrays: fill has one level more than the sum of the two entries
 * that cause it. It gives L's entries by rows, or else the row of A whose pivot fails.
 */
export function referenceFactor(entries: Entry[], order: Int32Array, level: number, shift = 0) {
  const n = order.length;
  const square = (value: number) => Array.from(order, () => new Float64Array(n).fill(value));
  const [re, im, levels] = [square(0), square(0), square(Infinity)];
  for (const [row, column, a, b = 0] of entries) {
    const [i, j] = [order.indexOf(row), order.indexOf(column)];
    re[i][j] += i === j ? a * (1 + shift) : a;
    im[i][j] += b;
    levels[i][j] = 0;
  }
  const below = (k: number) => [...order.keys()].filter((i) => i > k && levels[i][k] <= level);
  for (let k = 0; k < n; k++) {
    const rows = below(k);
    if (!(re[k][k] > 0)) return order[k];
    const root = Math.sqrt(re[k][k]);
    [re[k][k], im[k][k]] = [root, 0];
    for (const i of rows) [re[i][k], im[i][k]] = [re[i][k] / root, im[i][k] / root];
    for (const i of rows) {
      for (const j of rows.filter((j) => j <= i)) {
        levels[i][j] = Math.min(levels[i][j], levels[i][k] + levels[j][k] + 1);
        re[i][j] -= re[i][k] * re[j][k] + im[i][k] * im[j][k];
        im[i][j] -= im[i][k] * re[j][k] - re[i][k] * im[j][k];
      }
    }
  }
  return levels.flatMap((row, i) =>
    [...row.keys()]
      .filter((j) => j <= i && row[j] <= level)
      .map((j): Entry => [i, j, re[i][j], im[i][j]]),
  );
}

/** The largest |(L·Lᴴ·x − P·b)ᵢ| over the largest (|L|·|Lᴴ|·|x|)ᵢ, for one complex column. */
export function solveError(L: Entry[], order: Int32Array, b: number[][], x: number[][]): number {
  const multiply = (M: Entry[], v: number[][]) => {
    const product = v.map(() => [0, 0, 0]);
    for (const [i, j, p, q = 0] of M) {
      const [re, im, size = Math.hypot(re, im)] = v[j];
      product[i][0] += p * re - q * im;
      product[i][1] += p * im + q * re;
      product[i][2] += Math.hypot(p, q) * size;
    }
    return product;
  };
  const adjoint = L.map(([i, j, re, im = 0]): Entry => [j, i, re, -im]);
  const permuted = Array.from(order, (i) => x[i]);
  const product = multiply(L, multiply(adjoint, permuted));
  const errors = product.map(([re, im], k) => Math.hypot(re - b[order[k]][0], im - b[order[k]][1]));
  return Math.max(...errors) / Math.max(...product.map(([, , size]) => size));
}
