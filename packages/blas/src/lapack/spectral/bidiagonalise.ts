/**
 * Qᴴ·A·P = B for an m×n matrix with m ≥ n, with B real and upper bidiagonal (Golub and Kahan). The
 * reflector from the right, A ← A − τ·y·uᴴ with y = A·u, waits for the next step's pass.
 */
import {
  helper,
  int,
  type Matrix,
  parallelFor,
  type Team,
  type Vector,
  type View,
} from "@sitos/core";
import { libraryKernel } from "@sitos/core/internal";
import { gemv } from "../../level2/gemv.ts";
import type { Reflectors } from "../qr/block-reflector.ts";
import { finishReflection, makeReflector } from "../qr/reflector.ts";
import { lines } from "../support/policies.ts";
import { block, row, segment, transpose, type Workspace } from "../support/workspace.ts";

interface StepArguments {
  /** Aᵀ: a column per row. Row k ends as the left reflector of step k. */
  columns: Matrix;
  /**
   * Row k + 1 ends as the right reflector of step k. Row 0 is zero: nothing is pending at first.
   */
  rows: Matrix;
  y: Vector;
  /** The left reflectors' τ, and the right ones' in the order of `rows`. */
  tau: Matrix;
  /** B's diagonal and superdiagonal. */
  band: Matrix;
  k: number;
}

/** The multiple of y that column j has yet to lose. */
const pendingWeight = helper(
  "gesvd.pendingWeight",
  {},
  ({ conj }, j: number, { rows, tau, k }: StepArguments) => tau[1][k] * conj(rows[k][j]),
);

/** One team brings column k up to date and makes it a reflector. */
const columnKernel = libraryKernel(
  "gesvd.column",
  { makeReflector, pendingWeight },
  (team: Team, args: StepArguments, { makeReflector, pendingWeight }) => {
    const { columns, y, tau, band, k } = args;
    const column = columns[k];
    const weight = pendingWeight(k, args);
    team.teamVectorFor(k, column.length, (i) => {
      column[i] -= weight * y[i];
    });
    team.barrier();
    const reflector = makeReflector(team, column, k);
    team.single(() => {
      band[0][k] = reflector.beta;
      tau[0][k] = reflector.tau;
    });
  },
);

/** Each team brings one later column up to date, reflects it, and hands its entry in row k on. */
const trailingKernel = libraryKernel(
  "gesvd.trailing",
  { finishReflection, pendingWeight },
  (team: Team, args: StepArguments, { finishReflection, pendingWeight, conj }) => {
    const { columns, rows, y, tau, k } = args;
    const j = k + 1 + team.leagueRank;
    const [v, x] = [columns[k], columns[j]];
    const weight = pendingWeight(j, args);
    const product = team.teamVectorReduce(k + 1, x.length, (i) => {
      const entry = x[i] - weight * y[i];
      x[i] = entry;
      return conj(v[i]) * entry;
    });
    const reflector = { v, tau: tau[0][k], first: k };
    const head = finishReflection(team, x, reflector, x[k] - weight * y[k], product);
    team.single(() => {
      rows[k + 1][j] = conj(head);
    });
  },
);

/** One team makes row k a reflector. */
const rowKernel = libraryKernel(
  "gesvd.row",
  { makeReflector },
  (team: Team, { rows, tau, band, k }: StepArguments, { makeReflector }) => {
    const reflector = makeReflector(team, rows[k + 1], k + 1);
    team.single(() => {
      rows[k + 1][k + 1] = 1;
      band[1][k] = reflector.beta;
      tau[1][k + 1] = reflector.tau;
    });
  },
);

/**
 * Reduces A, whose columns are contiguous. Returns B's two diagonals as the rows of `band`, and the
 * reflectors of Q and of P. P acts on all rows but the first.
 */
export function bidiagonalise(
  work: Workspace,
  A: View,
): { band: View; Q: Reflectors; P: Reflectors } {
  const [m, n] = A.shape;
  const [rows, y, tau] = [work.zeros([n, n]), work.zeros([m]), work.zeros([2, n])];
  const band = work.zeros([2, n], work.real);
  const columns = transpose(A);
  for (let k = 0; k < n; k++) {
    const args = { columns, rows, y, tau, band, k: int(k) };
    parallelFor(lines(work.space, 1), columnKernel, args);
    if (k + 1 === n) break;
    parallelFor(lines(work.space, n - k - 1), trailingKernel, args);
    parallelFor(lines(work.space, 1), rowKernel, args);
    const u = segment(row(rows, k + 1), [k + 1, n]);
    gemv(block(A, [k + 1, m], [k + 1, n]), u, segment(y, [k + 1, m]));
  }
  return {
    band,
    Q: { vectors: A, tau: row(tau, 0) },
    P: { vectors: transpose(block(rows, [1, n], [1, n])), tau: segment(row(tau, 1), [1, n]) },
  };
}
