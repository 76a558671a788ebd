/** Products with, solves with and inverses of triangular matrices. */
import { helper, type Matrix, type Vector } from "@sitos/core";
import type { TrsmOptions, TrsvOptions, TrtriOptions } from "../options.ts";
import type { Workers } from "../workers.ts";
import { blocks, eliminateBelow, steps, stripWidth } from "./blocking.ts";
import { afterPivot, magnitude, operator, realZero } from "./elements.ts";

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

/** B ← α·op(A)·B or α·B·op(A). Row i needs only the rows before it, so the last comes first. */
export const trmm = helper(
  "trmm",
  { asLowerLeft, blocks, steps, stripWidth },
  (
    { asLowerLeft, blocks, steps, stripWidth, array, unroll, transposed, toTypeOf },
    { each, barrier }: Workers,
    A: Matrix,
    B: Matrix,
    options: TrsmOptions = {},
  ) => {
    const { alpha = 1, side = "left", unitDiagonal = false } = options;
    const { L, place } = asLowerLeft(A, options);
    const X = side === "right" ? transposed(B) : B;
    blocks(each, [0, X.shape[1]], stripWidth(X), (j, width) =>
      steps(A.length, (step) => {
        const i = A.length - 1 - step;
        const row = X[place(i)];
        const sums = array(width, toTypeOf(X, 0));
        unroll(width, (c) => {
          sums[c] = unitDiagonal ? row[j + c] : L(i, i) * row[j + c];
        });
        for (let k = 0; k < i; k++) {
          const factor = L(i, k);
          unroll(width, (c) => {
            sums[c] += factor * X[place(k)][j + c];
          });
        }
        unroll(width, (c) => {
          row[j + c] = alpha === 0 ? 0 : alpha * sums[c];
        });
      }),
    );
    barrier();
  },
);

/** B ← α·op(A)⁻¹·B or α·B·op(A)⁻¹, by substitution on strips of right-hand sides. */
export const trsm = helper(
  "trsm",
  { asLowerLeft, blocks, steps, stripWidth },
  (
    { asLowerLeft, blocks, steps, stripWidth, array, unroll, transposed, toTypeOf },
    { each, barrier }: Workers,
    A: Matrix,
    B: Matrix,
    options: TrsmOptions = {},
  ) => {
    const { alpha = 1, side = "left", unitDiagonal = false } = options;
    const { L, place } = asLowerLeft(A, options);
    const X = side === "right" ? transposed(B) : B;
    blocks(each, [0, X.shape[1]], stripWidth(X), (j, width) =>
      steps(A.length, (i) => {
        const row = X[place(i)];
        const rests = array(width, toTypeOf(X, 0));
        unroll(width, (c) => {
          rests[c] = alpha * row[j + c];
        });
        for (let k = 0; k < i; k++) {
          const factor = L(i, k);
          unroll(width, (c) => {
            rests[c] -= factor * X[place(k)][j + c];
          });
        }
        const diagonal = unitDiagonal ? 1 : L(i, i);
        unroll(width, (c) => {
          row[j + c] = alpha === 0 ? 0 : unitDiagonal ? rests[c] : rests[c] / diagonal;
        });
      }),
    );
    barrier();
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
  { afterPivot, eliminateBelow, magnitude, realZero, steps },
  (
    { afterPivot, eliminateBelow, magnitude, realZero, steps, transposed },
    workers: Workers,
    A: Matrix,
    { triangle = "lower", unitDiagonal = false }: TrtriOptions = {},
  ) => {
    const { each, one, barrier } = workers;
    const L = triangle === "upper" ? transposed(A) : A;
    let status = realZero(A);
    steps(L.length, (k) => {
      const reciprocal = unitDiagonal ? 1 : 1 / L[k][k];
      if (!unitDiagonal) {
        status = afterPivot(status, k, magnitude(reciprocal));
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
    return status | 0;
  },
);
