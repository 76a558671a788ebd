/** Tridiagonal and banded solves, by Gaussian elimination with partial pivoting. */
import { helper, type Matrix, type Vector } from "@sitos/core";
import type { BandOptions } from "../options.ts";
import type { Workers } from "../workers.ts";
import { columnsOf, exchange, largestAt, magnitude, pivotStatus } from "./elements.ts";

/**
 * B ← A⁻¹·B, where A[k + 1][k] = lower[k] and A[k][k + 1] = upper[k]. The three vectors become U:
 * its diagonal, and in `upper` and `lower` the two diagonals above. Returns the status.
 */
export const gtsv = helper(
  "gtsv",
  { pivotStatus, columnsOf, magnitude },
  (
    { pivotStatus, columnsOf, magnitude, select },
    workers: Workers,
    lower: Vector,
    diagonal: Vector,
    upper: Vector,
    B: Vector | Matrix,
  ) => {
    const { each, one, barrier } = workers;
    const n = diagonal.length;
    const columns = columnsOf(B);
    // Each step needs the one before, and has too little work to share.
    one(() => {
      for (let k = 0; k < n - 1; k++) {
        const exchanges = magnitude(lower[k]) > magnitude(diagonal[k]);
        const pivotFirst = (here: number, below: number) =>
          select(exchanges, [below, here], [here, below]);
        const [pivot, eliminated] = pivotFirst(diagonal[k], lower[k]);
        const multiplier = eliminated / pivot;
        const eliminate = (here: number, below: number) => {
          const [kept, other] = pivotFirst(here, below);
          return [kept, other - multiplier * kept];
        };
        diagonal[k] = pivot;
        [upper[k], diagonal[k + 1]] = eliminate(upper[k], diagonal[k + 1]);
        if (k + 2 < n) [lower[k], upper[k + 1]] = eliminate(0, upper[k + 1]);
        for (let j = 0; j < columns.count; j++) {
          const x = columns.at(j);
          [x[k], x[k + 1]] = eliminate(x[k], x[k + 1]);
        }
      }
    });
    barrier();
    each(0, columns.count, (j) => {
      const x = columns.at(j);
      for (let k = n - 1; k >= 0; k--) {
        let rest = x[k];
        if (k + 1 < n) rest -= upper[k] * x[k + 1];
        if (k + 2 < n) rest -= lower[k] * x[k + 2];
        x[k] = rest / diagonal[k];
      }
    });
    return pivotStatus(workers, n, (k) => magnitude(diagonal[k]));
  },
);

/**
 * B ← A⁻¹·B, where A has kl diagonals below the main one and ku above, and A[i][j] is
 * band[kl + ku + i − j][j]. The first kl rows of `band` are room for fill. Returns the status.
 */
export const gbsv = helper(
  "gbsv",
  { pivotStatus, columnsOf, exchange, largestAt, magnitude },
  (
    { pivotStatus, columnsOf, exchange, largestAt, magnitude, transposed },
    workers: Workers,
    band: Matrix,
    B: Vector | Matrix,
    { subdiagonals }: BandOptions,
  ) => {
    const { each, one, barrier } = workers;
    const n = band.shape[1];
    const kl = subdiagonals | 0;
    // The row of the main diagonal, which is also how far U reaches to its right.
    const main = band.length - 1 - kl;
    const columns = columnsOf(B);
    each(0, n, (j) => {
      for (let row = 0; row < kl; row++) band[row][j] = 0;
    });
    barrier();
    for (let k = 0; k < n; k++) {
      const end = Math.min(n, k + kl + 1);
      const other = largestAt(k, end, (i) => magnitude(band[main + i - k][k]));
      barrier();
      one(() => exchange(transposed(band)[k], k, other, main - k));
      barrier();
      const pivot = band[main][k];
      const eliminate = (x: Vector, shift: number) => {
        exchange(x, k, other, shift);
        for (let i = k + 1; i < end; i++) x[i + shift] -= band[main + i - k][k] * x[k + shift];
      };
      each(k + 1, end, (i) => {
        band[main + i - k][k] /= pivot;
      });
      barrier();
      each(k + 1, Math.min(n, k + main + 1), (j) => eliminate(transposed(band)[j], main - j));
      each(0, columns.count, (j) => eliminate(columns.at(j), 0));
      barrier();
    }
    each(0, columns.count, (j) => {
      const x = columns.at(j);
      for (let k = n - 1; k >= 0; k--) {
        x[k] /= band[main][k];
        for (let i = Math.max(0, k - main); i < k; i++) x[i] -= band[main + i - k][k] * x[k];
      }
    });
    return pivotStatus(workers, n, (k) => magnitude(band[main][k]));
  },
);
