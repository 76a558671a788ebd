/** Register blocking. It applies on CPUs, to sizes that are compiled in; otherwise these loop. */
import { helper, type Matrix } from "@sitos/core";
import type { Loop, Workers } from "../workers.ts";

/** How many of the 16 SIMD registers one element of A fills. */
const registersPerElement = helper(
  "registersPerElement",
  {},
  ({ lanesOf, toTypeOf, formatOf, isComplex }, A: Matrix) => {
    const lanesPerRegister = formatOf(A) === "f32" ? 4 : 2;
    const lanes = lanesOf(toTypeOf(A, 0)).length;
    return Math.ceil(lanes / lanesPerRegister) * (isComplex(A) ? 2 : 1);
  },
);

/** Runs steps 0 ≤ k < count in order, if possible with k a constant, and so all that follows it. */
export const steps = helper(
  "steps",
  {},
  ({ isConstant, onDevice, unroll }, count: number, step: (k: number) => void) => {
    // Beyond this, loops are long enough to pay for themselves, and copies only fill the cache.
    const MAX_UNROLLED_STEPS = 16;
    if (!onDevice && isConstant(count) && count <= MAX_UNROLLED_STEPS) unroll(count, step);
    else for (let k = 0; k < count; k++) step(k);
  },
);

/** Cuts a range into even blocks for `loop` to share out. Each width is a constant. */
export const blocks = helper(
  "blocks",
  {},
  (
    { isConstant, onDevice },
    loop: Loop,
    [begin, end]: readonly [number, number],
    widest: number,
    body: (first: number, width: number) => void,
  ) => {
    const length = end - begin;
    if (onDevice || !isConstant(length) || widest < 2) {
      loop(begin, end, (index) => body(index, 1));
    } else if (length > 0) {
      const count = Math.ceil(length / widest);
      const width = Math.floor(length / count);
      const wider = length % count;
      if (wider > 0) loop(0, wider, (block) => body(begin + block * (width + 1), width + 1));
      loop(wider, count, (block) => body(begin + wider + block * width, width));
    }
  },
);

/** The largest tile of C whose sums, a row of factors and one more factor fit in registers. */
export const tileFor = helper(
  "tileFor",
  { registersPerElement },
  ({ registersPerElement }, C: Matrix) => {
    const registers = registersPerElement(C);
    return {
      tallest: registers <= 2 ? 3 : 1,
      widest: registers === 1 ? 3 : registers <= 4 ? 2 : 1,
    };
  },
);

/** The tile of Σ left(r, k)·right(k, c) over 0 ≤ k < depth, as a local array of C's elements. */
export const productTile = helper(
  "productTile",
  {},
  (
    { array, unroll, toTypeOf },
    C: Matrix,
    [height, width, depth]: readonly [number, number, number],
    left: (r: number, k: number) => number,
    right: (k: number, c: number) => number,
  ) => {
    const sums = array([height, width], toTypeOf(C, 0));
    for (let k = 0; k < depth; k++) {
      const row = unroll(width, (c) => right(k, c));
      unroll(height, (r) => {
        const factor = left(r, k);
        unroll(width, (c) => {
          sums[r][c] += factor * row[c];
        });
      });
    }
    return sums;
  },
);

/** The widest strip of a row of A that stays in registers, with a few left for operands. */
const stripWidth = helper(
  "stripWidth",
  { registersPerElement },
  ({ registersPerElement }, A: Matrix) => {
    const STRIP_REGISTERS = 10;
    return Math.floor(STRIP_REGISTERS / registersPerElement(A));
  },
);

/** A[i][j] ← A[i][j] − A[i][k]·A[k][j] for every i > k and these columns j, which exclude k. */
export const eliminateBelow = helper(
  "eliminateBelow",
  { blocks, stripWidth },
  (
    { blocks, stripWidth, unroll },
    { outer, inner }: Workers,
    A: Matrix,
    k: number,
    columns: readonly [number, number],
  ) => {
    blocks(outer, columns, stripWidth(A), (j, width) => {
      const pivotRow = unroll(width, (c) => A[k][j + c]);
      inner(k + 1, A.length, (i) => {
        const multiplier = A[i][k];
        unroll(width, (c) => {
          A[i][j + c] -= multiplier * pivotRow[c];
        });
      });
    });
  },
);
