/**
 * Qᴴ·A·Q = T for a Hermitian A, with T real and tridiagonal. Step k applies its reflector from both
 * sides as A ← A − w·vᴴ − v·wᴴ. That update waits for step k + 1, which needs A·v for its own
 * reflector: so each step passes over the trailing matrix once.
 */
import { int, type Matrix, parallelFor, type Team, type Vector, type View } from "@sitos/core";
import { libraryKernel } from "@sitos/core/internal";
import type { Reflectors } from "../qr/block-reflector.ts";
import { makeReflector } from "../qr/reflector.ts";
import { lines } from "../support/policies.ts";
import { squared } from "../support/scalars.ts";
import { block, segment, transpose, type Workspace } from "../support/workspace.ts";

interface StepArguments {
  /** Aᵀ: a column per row. */
  columns: Matrix;
  /** The last step's v, its w, and the product A·v from which w is made. */
  pending: Matrix;
  tau: Vector;
  /** T's diagonal and off-diagonal. */
  band: Matrix;
  k: number;
}

/** One team completes the pending update, applies it to column k and makes that a reflector. */
const pivotKernel = libraryKernel(
  "heev.pivot",
  { makeReflector, squared },
  (team: Team, args: StepArguments, { makeReflector, squared, conj, re }) => {
    const { columns, pending, tau, band, k } = args;
    const [v, w, product] = [pending[0], pending[1], pending[2]];
    const [column, n] = [columns[k], columns.length];
    const last = Math.max(k - 1, 0);
    const form = team.teamVectorReduce(k, n, (i) => re(conj(columns[last][i]) * product[i]));
    const correction = 0.5 * squared(tau[last]) * form;
    team.teamVectorFor(k, n, (i) => {
      v[i] = columns[last][i];
      w[i] = tau[last] * product[i] - correction * v[i];
    });
    team.barrier();
    const [vk, wk] = [conj(v[k]), conj(w[k])];
    team.teamVectorFor(k, n, (i) => {
      column[i] -= w[i] * vk + v[i] * wk;
    });
    team.barrier();
    team.single(() => {
      band[0][k] = re(column[k]);
    });
    if (k + 1 === n) return;
    const reflector = makeReflector(team, column, k + 1);
    team.single(() => {
      column[k + 1] = 1;
      band[1][k] = reflector.beta;
      tau[k] = reflector.tau;
    });
  },
);

/** Each team updates one later column, and multiplies it by the new reflector on the way. */
const trailingKernel = libraryKernel(
  "heev.trailing",
  (team: Team, { columns, pending, k }: StepArguments, { conj }) => {
    const [v, w, product] = [pending[0], pending[1], pending[2]];
    const j = k + 1 + team.leagueRank;
    const [column, next] = [columns[j], columns[k]];
    const [vj, wj] = [conj(v[j]), conj(w[j])];
    const sum = team.teamVectorReduce(k + 1, column.length, (i) => {
      const entry = column[i] - (w[i] * vj + v[i] * wj);
      column[i] = entry;
      return conj(entry) * next[i];
    });
    team.single(() => {
      product[j] = sum;
    });
  },
);

/**
 * Reduces A, which is stored in full with contiguous columns. Returns T's two diagonals as the rows
 * of `band`, and the reflectors of Q, which acts on all rows but the first.
 */
export function tridiagonalise(work: Workspace, A: View): { band: View; Q: Reflectors } {
  const [n] = A.shape;
  // Zeros make the update that is pending at the first step an empty one.
  const [pending, tau, band] = [work.zeros([3, n]), work.zeros([n]), work.zeros([2, n], work.real)];
  const columns = transpose(A);
  for (let k = 0; k < n; k++) {
    const args = { columns, pending, tau, band, k: int(k) };
    parallelFor(lines(work.space, 1), pivotKernel, args);
    parallelFor(lines(work.space, n - k - 1), trailingKernel, args);
  }
  return { band, Q: { vectors: block(A, [1, n], "all"), tau: segment(tau, [0, n - 1]) } };
}
