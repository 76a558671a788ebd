/** The dense work on an open front. */
import { helper, type Vector } from "@sitos/core";
import { type Packing, subtractProduct } from "../supernodal/product.ts";
import { type Front, fields } from "./records.ts";

/** Takes a column through the pivots first ≤ k < last, as far down as row `bottom`. */
const eliminate = helper(
  "lu.eliminate",
  (column: Vector, { columnAt }: Front, first: number, last: number, bottom: number) => {
    for (let k = first; k < last; k++) {
      const [multipliers, factor] = [columnAt(k), column[k]];
      if (factor === 0) continue;
      for (let i = k + 1; i < bottom; i++) column[i] -= multipliers[i] * factor;
    }
  },
);

/** Within a factor of √2 of the modulus, and cheaper. */
const sizeOf = helper("lu.size", {}, ({ isComplex, re, im }, z: number) =>
  isComplex(z) ? Math.abs(re(z)) + Math.abs(im(z)) : Math.abs(z),
);

/** How pivots are chosen. */
export interface Pivoting {
  /** The weight of each row. A's own weighted entries are at most 1. */
  weights: Vector;
  /** Whether they differ so much that a multiplier, which is not weighted, may be out of range. */
  areExtreme: boolean;
  tolerance: number;
  blockWidth: number;
}

/**
 * Finds the next block of pivots, and leaves their columns of L and U in place. A column is tried
 * on a copy, so one that has no pivot is as far behind as all others to the right of the block.
 * Gives the largest weighted entry that it met, or ∞ if a number has left its type's range.
 */
export const takePivots = helper(
  "lu.takePivots",
  { eliminate, fields, sizeOf },
  (tools, front: Front, pivoting: Pivoting, mayDelay: boolean) => {
    const { eliminate, epsilon, fields, sizeOf } = tools;
    const { weights, areExtreme, tolerance, blockWidth } = pivoting;
    const { record, height, width, rows, columns, columnAt } = front;
    const [at, trial] = [fields().front, columnAt(width)];
    const swap = (x: Vector, i: number, y: Vector, j: number) => {
      const held = x[i];
      x[i] = y[j];
      y[j] = held;
    };
    const [first, complete] = [record[at.pivots], record[at.completeRows]];
    let [k, candidates, growth] = [first, record[at.candidates], 0];
    while (k < candidates && k < first + blockWidth) {
      const column = columnAt(k);
      for (let i = first; i < height; i++) trial[i] = column[i];
      eliminate(trial, front, first, k, height);

      let [row, best, largest, total] = [k, 0, 0, 0];
      for (let i = k; i < height; i++) {
        const size = sizeOf(trial[i]) * weights[rows[i]];
        total += size;
        if (size > largest) {
          largest = size;
          if (i < complete) [row, best] = [i, size];
        }
      }
      // Comparisons pass over NaN, but a sum does not.
      growth = total < Infinity ? Math.max(growth, largest) : Infinity;
      if (best === 0 || (best < tolerance * largest && mayDelay)) {
        candidates--;
        for (let i = 0; i < height; i++) swap(column, i, columnAt(candidates), i);
        swap(columns, k, columns, candidates);
        continue;
      }
      if (row !== k) {
        for (let j = 0; j < width; j++) swap(columnAt(j), k, columnAt(j), row);
        swap(trial, k, trial, row);
        swap(rows, k, rows, row);
      }
      const pivot = trial[k];
      for (let i = first; i <= k; i++) column[i] = trial[i];
      for (let i = k + 1; i < height; i++) column[i] = trial[i] / pivot;
      for (let i = k + 1; areExtreme && i < height; i++) {
        const lost = sizeOf(column[i] * pivot - trial[i]) * weights[rows[i]];
        if (!(lost <= 16 * epsilon(sizeOf(pivot)) * Math.max(largest, 1))) growth = Infinity;
      }
      k++;
    }
    record[at.earlierPivots] = first;
    record[at.pivots] = k;
    record[at.candidates] = candidates;
    return growth;
  },
);

/** What the products of an update need. */
export interface Updating {
  packing: Packing;
  /** `PACKED_ROWS`. */
  blockRows: number;
}

/** Takes the columns left ≤ j < right through the latest block of pivots. */
export const updateColumns = helper(
  "lu.updateColumns",
  { eliminate, fields, subtractProduct },
  (tools, front: Front, { packing, blockRows }: Updating, left: number, right: number) => {
    // A product that is smaller in any direction does not repay packing.
    const [PACKED_MIN_DEPTH, PACKED_MIN_EXTENT] = [4, 12];
    const { eliminate, fields, subtractProduct, slice } = tools;
    const { record, height, width, columnAt } = front;
    const at = fields().front;
    const [first, last] = [record[at.earlierPivots], record[at.pivots]];
    const isPacked =
      last - first >= PACKED_MIN_DEPTH && Math.min(height, width) - last >= PACKED_MIN_EXTENT;
    const bottom = isPacked ? last : height;
    for (let j = left; j < right; j++) eliminate(columnAt(j), front, first, last, bottom);
    for (let top = bottom; top < height; top += blockRows) {
      subtractProduct(packing, {
        rows: Math.min(blockRows, height - top),
        columns: right - left,
        depth: last - first,
        left: (k) => slice(columnAt(first + k), top),
        right: (k, j) => columnAt(left + j)[first + k],
        target: (j) => slice(columnAt(left + j), top),
        places: undefined,
        firstRow: () => 0,
      });
    }
  },
);

/**
 * Copies the remainder out. The pivots' columns stay, and the rest of their rows closes up behind
 * them. Gives the largest weighted entry in those rows, as `takePivots` does.
 */
export const retire = helper(
  "lu.retire",
  { fields, sizeOf },
  ({ fields, sizeOf, slice }, front: Front, weights: Vector, remainder: Vector) => {
    const { record, height, width, rows, columnAt } = front;
    const pivots = record[fields().front.pivots];
    const below = height - pivots;
    let [largest, total] = [0, 0];
    for (let j = 0; j < width; j++) {
      const column = columnAt(j);
      const closed = j < pivots ? column : slice(columnAt(pivots), (j - pivots) * pivots);
      if (j >= pivots) {
        const target = slice(remainder, (j - pivots) * below);
        for (let i = 0; i < below; i++) target[i] = column[pivots + i];
      }
      for (let i = 0; i < Math.min(j, pivots); i++) {
        const size = sizeOf(column[i]) * weights[rows[i]];
        closed[i] = column[i];
        total += size;
        if (size > largest) largest = size;
      }
    }
    return total < Infinity ? largest : Infinity;
  },
);
