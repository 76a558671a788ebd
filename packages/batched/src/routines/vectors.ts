/** axpy, scale and copy on vectors or matrices, and the dot product. */
import { helper, type Matrix, type Vector } from "@sitos/core";
import type { ScaleOptions } from "../options.ts";
import type { Workers } from "../workers.ts";

/** Calls `visit` with the same place in two vectors, or in a row of each of two matrices. */
const elementwise = helper(
  "elementwise",
  (
    { each, outer, inner, barrier }: Workers,
    X: Vector | Matrix,
    Y: Vector | Matrix,
    visit: (x: Vector, y: Vector, index: number) => void,
  ) => {
    if (Y.shape.length === 1) {
      each(0, Y.length, (i) => visit(X as Vector, Y as Vector, i));
    } else {
      outer(0, Y.length, (i) =>
        inner(0, Y.shape[1], (j) => visit(X[i] as Vector, Y[i] as Vector, j)),
      );
    }
    barrier();
  },
);

/** Y ← Y + α·X. */
export const axpy = helper(
  "axpy",
  { elementwise },
  (
    { elementwise },
    workers: Workers,
    X: Vector | Matrix,
    Y: Vector | Matrix,
    { alpha = 1 }: ScaleOptions = {},
  ) =>
    elementwise(workers, X, Y, (x, y, i) => {
      y[i] += alpha * x[i];
    }),
);

/** X ← α·X. With α = 0 it is overwritten, NaN included. */
export const scal = helper(
  "scal",
  { elementwise },
  ({ elementwise }, workers: Workers, X: Vector | Matrix, { alpha = 1 }: ScaleOptions = {}) =>
    elementwise(workers, X, X, (x, _, i) => {
      x[i] = alpha === 0 ? 0 : alpha * x[i];
    }),
);

/** Y ← X. */
export const copy = helper(
  "copy",
  { elementwise },
  ({ elementwise }, workers: Workers, X: Vector | Matrix, Y: Vector | Matrix) =>
    elementwise(workers, X, Y, (x, y, i) => {
      y[i] = x[i];
    }),
);

/** xᴴ·y. */
export const dot = helper("dot", {}, ({ conj }, workers: Workers, x: Vector, y: Vector) => {
  const total = workers.sum(x.length, (i) => conj(x[i]) * y[i]);
  workers.barrier();
  return total;
});
