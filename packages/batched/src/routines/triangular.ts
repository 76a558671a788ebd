/** Products with, solves with and inverses of triangular matrices. */
import { helper, type Matrix, type Vector } from "@sitos/core";
import type { TrsmOptions, TrsvOptions, TrtriOptions } from "../options.ts";
import type { Loop, Workers } from "../workers.ts";
import { blocks, eliminateBelow, productTile, steps, tileFor } from "./blocking.ts";
import { magnitude, operator, pivotStatus } from "./elements.ts";

/**
 * Any side, mode and triangle as a lower triangle L on the left. The right side is the left one
 * transposed, and an upper triangle is a lower one counted from the end: step i is row `place(i)`.
 */
const asLowerLeft = helper(
  "asLowerLeft",
  { operator },
  (
    { operator, transposed },
    A: Matrix,
    { side = "left", triangle = "lower", mode = "N" }: TrsmOptions,
  ) => {
    const { at } = operator(side === "right" ? transposed(A) : A, mode);
    const isTransposed = (mode === "T" || mode === "H") !== (side === "right");
    const place = (i: number) => ((triangle === "lower") !== isTransposed ? i : A.length - 1 - i);
    return { place, L: (i: number, k: number) => at(place(i), place(k)) };
  },
);

/**
 * Visits every entry X[i][j] of B with Σ L(i, k)·X[k][j] over k < i, and stores what `entry` makes
 * of the two. From the last row up, the sums are of old entries; from the first down, of new ones.
 */
const sweepRows = helper(
  "sweepRows",
  { asLowerLeft, blocks, productTile, steps, tileFor },
  (
    { asLowerLeft, blocks, productTile, steps, tileFor, unroll, transposed },
    { each, barrier }: Workers,
    [A, B]: readonly [Matrix, Matrix],
    options: TrsmOptions,
    direction: "up" | "down",
    entry: (old: number, sum: number, diagonal: number) => number,
  ) => {
    const { L, place } = asLowerLeft(A, options);
    const { side = "left", unitDiagonal = false } = options;
    const X = side === "right" ? transposed(B) : B;
    const { tallest, widest } = tileFor(X);
    const inSteps: Loop = (begin, end, body) => steps(end - begin, (k) => body(begin + k));
    blocks(each, [0, X.shape[1]], widest, (j, width) =>
      blocks(inSteps, [0, A.length], tallest, (done, height) => {
        const top = direction === "down" ? done : A.length - done - height;
        const at = (i: number, c: number) => X[place(i)][j + c];
        const sums = productTile(X, [height, width, top], (r, k) => L(top + r, k), at);
        // The tile's own rows meet in a small triangle.
        unroll(height, (r) => {
          const i = top + r;
          const diagonal = unitDiagonal ? 1 : L(i, i);
          const factors = unroll(height - r - 1, (below) => L(i + 1 + below, i));
          unroll(width, (c) => {
            const old = at(i, c);
            const fresh = entry(old, sums[r][c], diagonal);
            X[place(i)][j + c] = fresh;
            factors.forEach((factor, below) => {
              sums[r + 1 + below][c] += factor * (direction === "down" ? fresh : old);
            });
          });
        });
      }),
    );
    barrier();
  },
);

/** B ← α·op(A)·B or α·B·op(A). */
export const trmm = helper(
  "trmm",
  { sweepRows },
  ({ sweepRows }, workers: Workers, A: Matrix, B: Matrix, options: TrsmOptions = {}) => {
    const { alpha = 1, unitDiagonal = false } = options;
    sweepRows(workers, [A, B], options, "up", (old, sum, diagonal) =>
      alpha === 0 ? 0 : alpha * (sum + (unitDiagonal ? old : diagonal * old)),
    );
  },
);

/** B ← α·op(A)⁻¹·B or α·B·op(A)⁻¹. */
export const trsm = helper(
  "trsm",
  { sweepRows },
  ({ sweepRows }, workers: Workers, A: Matrix, B: Matrix, options: TrsmOptions = {}) => {
    const { alpha = 1, unitDiagonal = false } = options;
    sweepRows(workers, [A, B], options, "down", (old, sum, diagonal) => {
      const rest = alpha * old - sum;
      return alpha === 0 ? 0 : unitDiagonal ? rest : rest / diagonal;
    });
  },
);

/** x ← op(A)⁻¹·x, column by column, so that a team has rows to share. */
export const trsv = helper(
  "trsv",
  { asLowerLeft, steps },
  (
    { asLowerLeft, steps },
    { each, one, barrier }: Workers,
    A: Matrix,
    x: Vector,
    options: TrsvOptions = {},
  ) => {
    const { L, place } = asLowerLeft(A, options);
    steps(A.length, (k) => {
      if (!(options.unitDiagonal ?? false)) {
        one(() => {
          x[place(k)] /= L(k, k);
        });
        barrier();
      }
      const known = x[place(k)];
      each(k + 1, A.length, (i) => {
        x[place(i)] -= L(i, k) * known;
      });
      barrier();
    });
  },
);

/** `trsm` from the left for a matrix of right-hand sides, and `trsv` for a vector. */
export const substitute = helper(
  "substitute",
  { trsm, trsv },
  ({ trsm, trsv }, workers: Workers, A: Matrix, B: Vector | Matrix, options: TrsvOptions) => {
    if (B.shape.length === 1) trsv(workers, A, B as Vector, options);
    else trsm(workers, A, B as Matrix, options);
  },
);

/**
 * A ← A⁻¹, by forward substitution on L·X = I in place: after step k, the columns up to k hold X
 * and the others still hold L. Returns the status.
 */
export const trtri = helper(
  "trtri",
  { pivotStatus, eliminateBelow, magnitude, steps },
  (
    { pivotStatus, eliminateBelow, magnitude, steps, transposed },
    workers: Workers,
    A: Matrix,
    { triangle = "lower", unitDiagonal = false }: TrtriOptions = {},
  ) => {
    const { each, one, barrier } = workers;
    const L = triangle === "upper" ? transposed(A) : A;
    steps(L.length, (k) => {
      const reciprocal = unitDiagonal ? 1 : 1 / L[k][k];
      if (!unitDiagonal) {
        each(0, k, (j) => {
          L[k][j] *= reciprocal;
        });
        barrier();
        one(() => {
          L[k][k] = reciprocal;
        });
      }
      eliminateBelow(workers, L, k, [0, k]);
      barrier();
      each(k + 1, L.length, (i) => {
        L[i][k] *= -reciprocal;
      });
      barrier();
    });
    return pivotStatus(workers, unitDiagonal ? 0 : L.length, (k) => magnitude(L[k][k]));
  },
);
