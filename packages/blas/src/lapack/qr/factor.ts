/** A = Q·R by Householder reflectors, with recursion on the columns (Elmroth and Gustavson). */
import { int, type Matrix, parallelFor, type Team, type Vector, type View } from "@sitos/core";
import { libraryKernel } from "@sitos/core/internal";
import { lines } from "../support/policies.ts";
import { splitPoint } from "../support/triangular.ts";
import { block, transpose } from "../support/workspace.ts";
import { applyBlock, applyQ, BLOCK_REFLECTORS, type Reflectors } from "./block-reflector.ts";
import { finishReflection, makeReflector } from "./reflector.ts";

/** With fewer columns than this, a block reflector gains nothing over one at a time. */
const PANEL_COLUMNS = 16;

interface StepArguments {
  /** Aᵀ: a column per row. */
  columns: Matrix;
  tau: Vector;
  k: number;
}

/** One team turns column k into a reflector. */
const pivotKernel = libraryKernel(
  "geqrf.pivot",
  { makeReflector },
  (team: Team, { columns, tau, k }: StepArguments, { makeReflector }) => {
    const reflector = makeReflector(team, columns[k], k);
    team.single(() => {
      columns[k][k] = reflector.beta;
      tau[k] = reflector.tau;
    });
  },
);

/** Each team applies reflector k to one later column. */
const reflectKernel = libraryKernel(
  "geqrf.reflect",
  { finishReflection },
  (team: Team, { columns, tau, k }: StepArguments, { finishReflection, conj }) => {
    const [v, x] = [columns[k], columns[k + 1 + team.leagueRank]];
    const product = team.teamVectorReduce(k + 1, x.length, (i) => conj(v[i]) * x[i]);
    const head = finishReflection(team, x, { v, tau: tau[k], first: k }, x[k], product);
    team.single(() => {
      x[k] = head;
    });
  },
);

/** Overwrites A, whose columns are contiguous, with R and the reflectors that make up Q. */
export function factorQr(A: View, tau: View): Reflectors {
  const Q = { vectors: A, tau };
  const columns = transpose(A);

  const factorColumns = (begin: number, last: number) => {
    let first = begin;
    while (last - first > PANEL_COLUMNS) {
      const middle = first + splitPoint(last - first, PANEL_COLUMNS, BLOCK_REFLECTORS);
      factorColumns(first, middle);
      applyBlock(Q, [first, middle], "H", block(A, "all", [middle, last]));
      first = middle;
    }
    for (let k = first; k < last; k++) {
      const args = { columns, tau, k: int(k) };
      parallelFor(lines(A.space, 1), pivotKernel, args);
      parallelFor(lines(A.space, last - k - 1), reflectKernel, args);
    }
  };

  factorColumns(0, tau.size);
  applyQ(Q, "H", block(A, "all", [tau.size, A.shape[1]]));
  return Q;
}
