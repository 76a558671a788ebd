/** One system of a batch as its team sees it, and the loop that judges a method's runs on it. */
import { helper, type Indexed, type Matrix, type Team, type Vector } from "@sitos/core";
import type { KernelGraph } from "@sitos/graph";

/** What a kernel can report, by its code. A run that has nothing to report gives the first. */
export const REASONS = [
  "converged",
  "max-iterations",
  "stagnation",
  "breakdown",
  "indefinite",
  "indefinite-preconditioner",
  "not-finite",
] as const;

export type Codes = Record<(typeof REASONS)[number], number>;

/** The arguments of every batched method. `r` and `inverse` are scratch. */
export interface Batch {
  graph: KernelGraph;
  values: Matrix;
  b: Matrix;
  x: Matrix;
  tolerance: number;
  maxIterations: number;
  codes: Codes;
  /** Each system's reason and iterations. */
  outcomes: Indexed<Vector>;
  residuals: Vector;
  r: Vector;
  /** The reciprocals of the diagonal, under Jacobi. */
  inverse?: Vector;
}

/** What a method is written with. The whole team makes each call but the last two. */
export interface System {
  readonly x: Vector;
  /** Calls `body` for each row, after and before all other work of the team. */
  each(body: (i: number) => void): void;
  /** The sum of `term` over the rows, which may also write its own row's elements. */
  sum(term: (i: number) => number): number;
  /** ‖v‖, whose squares neither overflow nor vanish. */
  norm(v: Vector): number;
  /** Element i of A·v. */
  product(i: number, v: Vector): number;
  /** Element i of M⁻¹·v, given that of v. */
  precondition(i: number, element: number): number;
}

/** A method is to add to x a solution of A·d = r, where ‖r‖ = `size`. It may overwrite r. */
export interface Goal {
  size: number;
  /** The share of that norm which may remain. */
  target: number;
  /** The most steps that it may take: at least 1. */
  budget: number;
}

export type Run = (system: System, goal: Goal) => { steps: number; halt: number };

/** A GPU may assume that any f32 is finite, so the bits must tell. */
export const isFiniteReal = helper("batched.isFinite", {}, ({ formatOf, f32Bits }, x: number) =>
  formatOf(x) === "f32" ? ((f32Bits(x) >>> 23) & 255) !== 255 : x - x === 0,
);

/** The larger of |re z| and |im z|. */
export const magnitude = helper("batched.magnitude", {}, ({ re, im, isComplex }, z: number) =>
  isComplex(z) ? Math.max(Math.abs(re(z)), Math.abs(im(z))) : Math.abs(z),
);

/** |z|². */
export const squared = helper("batched.squared", {}, ({ re, conj }, z: number) => re(conj(z) * z));

const systemOf = helper(
  "batched.systemOf",
  { magnitude, squared },
  ({ magnitude, squared }, team: Team, { graph, values, x, inverse }: Batch): System => {
    const { rows, rowOffsets, columns } = graph;
    const entries = values[team.leagueRank];
    const sum = (term: (i: number) => number) => {
      const total = team.teamVectorReduce(0, rows, term);
      team.barrier();
      return total;
    };
    return {
      x: x[team.leagueRank],
      sum,
      each: (body) => {
        team.teamVectorFor(0, rows, body);
        team.barrier();
      },
      norm: (v) => {
        const largest = team.teamVectorReduce(0, rows, (i) => magnitude(v[i]), "max");
        const unit = largest > 0 ? largest : 1;
        return unit * Math.sqrt(sum((i) => squared(v[i] / unit)));
      },
      product: (i, v) => {
        let total = 0;
        for (let k = rowOffsets[i]; k < rowOffsets[i + 1]; k++) total += entries[k] * v[columns[k]];
        return total;
      },
      precondition: (i, element) => (inverse === undefined ? element : inverse[i] * element),
    };
  },
);

/** 1/A(i, i), or 1 where that entry is zero or missing. */
const inverseDiagonal = helper(
  "batched.inverseDiagonal",
  { magnitude },
  ({ magnitude }, { rowOffsets, columns }: KernelGraph, entries: Vector, i: number) => {
    let diagonal = 0;
    for (let k = rowOffsets[i]; k < rowOffsets[i + 1]; k++) {
      if (columns[k] === i) diagonal += entries[k];
    }
    return magnitude(diagonal) === 0 ? 1 : 1 / diagonal;
  },
);

/**
 * Solves the team's system by runs of a method. Each run starts from the true residual, and only
 * that decides whether the system has converged, whatever the run believed.
 */
export const solveByRuns = helper(
  "batched.solveByRuns",
  { systemOf, inverseDiagonal, isFiniteReal },
  (tools, team: Team, batch: Batch, run: Run) => {
    const { systemOf, inverseDiagonal, isFiniteReal, epsilon, highest } = tools;
    const { graph, values, r, inverse, tolerance, maxIterations, codes } = batch;
    const index = team.leagueRank;
    const system = systemOf(team, batch);
    const { x, each, norm, product } = system;
    const b = batch.b[index];
    const normOfB = norm(b);
    const isZero = isFiniteReal(normOfB) && normOfB === 0;
    each((i) => {
      if (isZero) x[i] = 0;
      if (inverse !== undefined) inverse[i] = inverseDiagonal(graph, values[index], i);
    });

    let reason = codes.converged | 0;
    let iterations = 0;
    let residual = 0;
    let previous = highest(normOfB);
    while (!isZero) {
      each((i) => {
        r[i] = b[i] - product(i, x);
      });
      const size = norm(r);
      residual = size / normOfB;
      // A run that gains less than rounding could account for will not be bettered by the next.
      const hasStalled = residual >= previous * (1 - 64 * epsilon(size));
      if (!isFiniteReal(residual) || !isFiniteReal(normOfB)) reason = codes["not-finite"];
      else if (residual <= tolerance) reason = codes.converged;
      else if (reason > codes.breakdown) break;
      else if (iterations >= maxIterations) reason = codes["max-iterations"];
      else if (hasStalled) reason = reason === codes.breakdown ? reason : codes.stagnation;
      else {
        // Below ε a run's estimate means nothing, and above ½ its gain may be rounded away.
        const target = Math.min(Math.max(tolerance / residual, epsilon(size)), 0.5);
        const { steps, halt } = run(system, { size, target, budget: maxIterations - iterations });
        iterations += steps;
        reason = halt;
        previous = residual;
        continue;
      }
      break;
    }
    team.single(() => {
      batch.outcomes[index][0] = reason;
      batch.outcomes[index][1] = iterations;
      batch.residuals[index] = residual;
    });
  },
);
