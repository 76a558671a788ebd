/** P·A = L·U, and what is solved with it. */
import { helper, type Matrix, type Vector } from "@sitos/core";
import type { ModeOptions } from "../options.ts";
import type { Workers } from "../workers.ts";
import { eliminateBelow, steps } from "./blocking.ts";
import { columnsOf, exchange, largestAt, magnitude, pivotStatus } from "./elements.ts";
import { substitute } from "./triangular.ts";

const exchangeRows = helper(
  "exchangeRows",
  { columnsOf, exchange },
  ({ columnsOf, exchange }, { each }: Workers, B: Vector | Matrix, k: number, other: number) => {
    const columns = columnsOf(B);
    each(0, columns.count, (j) => exchange(columns.at(j), k, other));
  },
);

/** Right-looking elimination. It pivots if there is an `onExchange` to tell of each exchange. */
const factorise = helper(
  "factorise",
  { pivotStatus, eliminateBelow, exchangeRows, largestAt, magnitude, steps },
  (
    { pivotStatus, eliminateBelow, exchangeRows, largestAt, magnitude, steps, select },
    workers: Workers,
    A: Matrix,
    onExchange?: (k: number, other: number) => void,
  ) => {
    const { each, barrier } = workers;
    const [m, n] = A.shape;
    steps(Math.min(m, n), (k) => {
      if (onExchange !== undefined) {
        const other = largestAt(k, m, (i) => magnitude(A[i][k]));
        barrier();
        exchangeRows(workers, A, k, other);
        onExchange(k, other);
        barrier();
      }
      const pivot = A[k][k];
      // If the largest candidate is zero, the column is eliminated already.
      const divisor = onExchange === undefined ? pivot : select(pivot === 0, 1, pivot);
      each(k + 1, m, (i) => {
        A[i][k] /= divisor;
      });
      barrier();
      eliminateBelow(workers, A, k, [k + 1, n]);
      barrier();
    });
    return pivotStatus(workers, Math.min(m, n), (k) => magnitude(A[k][k]));
  },
);

/** A ← L and U, with partial pivoting if there are `pivots` to fill. Returns the status. */
export const getrf = helper(
  "getrf",
  { factorise },
  ({ factorise }, workers: Workers, A: Matrix, pivots?: Vector) =>
    pivots === undefined
      ? factorise(workers, A)
      : factorise(workers, A, (k, other) =>
          workers.one(() => {
            pivots[k] = other;
          }),
        ),
);

/** B ← op(A)⁻¹·B, from what `getrf` left. */
export const getrs = helper(
  "getrs",
  { columnsOf, exchange, substitute },
  (
    { columnsOf, exchange, substitute },
    workers: Workers,
    LU: Matrix,
    pivots: Vector | undefined,
    B: Vector | Matrix,
    { mode = "N" }: ModeOptions = {},
  ) => {
    const n = LU.length;
    const columns = columnsOf(B);
    const permute = (rowAt: (step: number) => number) => {
      if (pivots === undefined) return;
      workers.each(0, columns.count, (j) => {
        for (let step = 0; step < n; step++) {
          // Pivots are data, and so cannot be trusted to lie in the matrix.
          const other = Math.max(0, Math.min(pivots[rowAt(step)], n - 1));
          exchange(columns.at(j), rowAt(step), other);
        }
      });
      workers.barrier();
    };
    if (mode === "N" || mode === "C") {
      permute((step) => step);
      substitute(workers, LU, B, { mode, triangle: "lower", unitDiagonal: true });
      substitute(workers, LU, B, { mode, triangle: "upper" });
    } else {
      substitute(workers, LU, B, { mode, triangle: "upper" });
      substitute(workers, LU, B, { mode, triangle: "lower", unitDiagonal: true });
      permute((step) => n - 1 - step);
    }
  },
);

/** B ← A⁻¹·B, with partial pivoting; A ← L and U. Returns the status. */
export const gesv = helper(
  "gesv",
  { exchangeRows, factorise, getrs },
  ({ exchangeRows, factorise, getrs }, workers: Workers, A: Matrix, B: Vector | Matrix) => {
    const status = factorise(workers, A, (k, other) => exchangeRows(workers, B, k, other));
    getrs(workers, A, undefined, B);
    return status;
  },
);

/** X ← A⁻¹, with partial pivoting; A ← L and U. Returns the status. */
export const inverse = helper(
  "inverse",
  { gesv },
  ({ gesv }, workers: Workers, A: Matrix, X: Matrix) => {
    workers.outer(0, A.length, (i) =>
      workers.inner(0, A.length, (j) => {
        X[i][j] = i === j ? 1 : 0;
      }),
    );
    workers.barrier();
    return gesv(workers, A, X);
  },
);
