import type { Matrix, Team, Vector } from "@sitos/core";
import { libraryKernel } from "@sitos/core/internal";

export interface RankUpdateArguments {
  A: Matrix;
  x: Vector;
  y: Vector;
  alpha: number;
  conjugate: boolean;
  /** Whether α·y·xᵀ, or ᾱ·y·xᴴ, is added too. */
  mirrored: boolean;
  triangle?: string;
  /** Whether a line is a row or a column: whichever lies closer together. */
  byRows: boolean;
}

/** A ← A + α·x·yᵀ or α·x·yᴴ, on all of A or a triangle: a line per thread, over its lanes. */
export const rankUpdateKernel = libraryKernel(
  "blas.rankUpdate",
  (team: Team, args: RankUpdateArguments, { conj, re, select }) => {
    const { A, x, y, alpha, conjugate, mirrored, triangle, byRows } = args;
    const bar = (z: number) => (conjugate ? conj(z) : z);
    const [lines, length] = byRows ? A.shape : [A.shape[1], A.shape[0]];
    const endsAtDiagonal = triangle === (byRows ? "lower" : "upper");
    const startsAtDiagonal = triangle === (byRows ? "upper" : "lower");
    const first = team.leagueRank * team.teamSize;
    team.threadFor(first, Math.min(first + team.teamSize, lines), (line) => {
      const [xOfLine, yOfLine] = [
        mirrored || byRows ? x[line] : 0,
        mirrored || !byRows ? y[line] : 0,
      ];
      const direct = alpha * (byRows ? xOfLine : bar(yOfLine));
      const mirror = bar(alpha) * (byRows ? yOfLine : bar(xOfLine));
      team.vectorFor(startsAtDiagonal ? line : 0, endsAtDiagonal ? line + 1 : length, (k) => {
        const [i, j] = byRows ? [line, k] : [k, line];
        let value = A[i][j] + direct * (byRows ? bar(y[k]) : x[k]);
        if (mirrored) value += mirror * (byRows ? bar(x[k]) : y[k]);
        // A Hermitian matrix keeps a real diagonal, whatever the rounding.
        A[i][j] = triangle && conjugate ? select(k === line, re(value), value) : value;
      });
    });
  },
);
