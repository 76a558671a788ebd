/** What the routines do to single elements. On packs, all of it acts lane by lane. */
import { helper, type Matrix, type Vector } from "@sitos/core";
import type { Mode } from "../options.ts";
import type { Workers } from "../workers.ts";

/** |re z| + |im z|: within √2 of |z|, and with no square to overflow. */
export const magnitude = helper("magnitude", {}, ({ re, im, isComplex }, z: number) =>
  isComplex(z) ? Math.abs(re(z)) + Math.abs(im(z)) : Math.abs(z),
);

/** |z|². */
export const squared = helper("squared", {}, ({ re, im, isComplex }, z: number) =>
  isComplex(z) ? re(z) * re(z) + im(z) * im(z) : z * z,
);

/** A zero of the real type that belongs to a view's elements. */
export const realZero = helper("realZero", {}, ({ re, toTypeOf }, view: Vector | Matrix) =>
  re(toTypeOf(view, 0)),
);

/** The status: the first of `count` pivots, from 1, whose size is not positive and finite, or 0. */
export const pivotStatus = helper(
  "pivotStatus",
  {},
  ({ all, select, highest }, workers: Workers, count: number, size: (k: number) => number) => {
    const isUsable = (x: number) => x > 0 && x < highest(x);
    // One test of the product nearly always clears them all.
    let product = 1;
    for (let k = 0; k < count; k++) product *= size(k);
    let status = 0;
    if (!all(isUsable(product))) {
      for (let k = count - 1; k >= 0; k--) status = select(isUsable(size(k)), status, k + 1);
    }
    workers.barrier();
    return status | 0;
  },
);

/** op(A): its shape, and its entries by row and column. */
export const operator = helper("operator", {}, ({ transposed, conj }, A: Matrix, mode: Mode) => {
  const M = mode === "T" || mode === "H" ? transposed(A) : A;
  const at = (i: number, j: number) => (mode === "C" || mode === "H" ? conj(M[i][j]) : M[i][j]);
  return { rows: M.shape[0], columns: M.shape[1], at };
});

/** Right-hand sides: the columns of a matrix, or one vector. */
export const columnsOf = helper("columnsOf", {}, ({ transposed }, B: Vector | Matrix) => ({
  count: B.shape.length === 1 ? 1 : B.shape[1],
  at: (j: number) => (B.shape.length === 1 ? B : transposed(B)[j]) as Vector,
}));

/** The first index in a range that is not empty at which `size` is largest. */
export const largestAt = helper(
  "largestAt",
  {},
  ({ select, toTypeOf }, begin: number, end: number, size: (index: number) => number) => {
    let largest = size(begin);
    // Held in the sizes' own type, the index shares their masks.
    let where = toTypeOf(largest, begin);
    for (let index = begin + 1; index < end; index++) {
      const candidate = size(index);
      where = select(candidate > largest, toTypeOf(largest, index), where);
      largest = select(candidate > largest, candidate, largest);
    }
    return where | 0;
  },
);

/** Exchanges x[k] and x[other], both moved by `shift`. Each lane has its own `other`. */
export const exchange = helper(
  "exchange",
  {},
  ({ lanesOf, packOf, select }, x: Vector, k: number, other: number, shift: number = 0) => {
    const partners = lanesOf(other);
    const laneNumbers = packOf(partners.map((_, lane) => lane));
    partners.forEach((partner, lane) => {
      const first = x[k + shift];
      const second = x[partner + shift];
      x[k + shift] = select(laneNumbers === lane, second, first);
      x[partner + shift] = select(laneNumbers === lane, first, second);
    });
  },
);
