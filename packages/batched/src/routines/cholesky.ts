/** A = L·Lᴴ or Uᴴ·U, for Hermitian positive definite A. */
import { helper, type Matrix, type Vector } from "@sitos/core";
import type { TriangleOptions } from "../options.ts";
import type { Workers } from "../workers.ts";
import { steps } from "./blocking.ts";
import { pivotStatus } from "./elements.ts";
import { substitute } from "./triangular.ts";

/** One triangle of A ← its factor, column by column. Returns the status. */
export const potrf = helper(
  "potrf",
  { pivotStatus, steps },
  (
    { pivotStatus, steps, transposed, conj, re },
    workers: Workers,
    A: Matrix,
    { triangle = "lower" }: TriangleOptions = {},
  ) => {
    const { each, one, barrier } = workers;
    // If Aᵀ = L·Lᴴ, then A = Uᴴ·U with U = Lᵀ.
    const L = triangle === "upper" ? transposed(A) : A;
    steps(L.length, (j) => {
      const remainder = (i: number) => {
        let rest = L[i][j];
        for (let k = 0; k < j; k++) rest -= L[i][k] * conj(L[j][k]);
        return rest;
      };
      const root = Math.sqrt(re(remainder(j)));
      barrier();
      one(() => {
        L[j][j] = root;
      });
      each(j + 1, L.length, (i) => {
        L[i][j] = remainder(i) / root;
      });
      barrier();
    });
    return pivotStatus(workers, L.length, (k) => re(L[k][k]));
  },
);

/** B ← A⁻¹·B, from what `potrf` left. */
export const potrs = helper(
  "potrs",
  { substitute },
  (
    { substitute },
    workers: Workers,
    factor: Matrix,
    B: Vector | Matrix,
    { triangle = "lower" }: TriangleOptions = {},
  ) => {
    substitute(workers, factor, B, { triangle, mode: triangle === "lower" ? "N" : "H" });
    substitute(workers, factor, B, { triangle, mode: triangle === "lower" ? "H" : "N" });
  },
);
