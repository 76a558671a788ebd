/** Every routine in its three forms, for kernels to list among their helpers. */
import { type Helper, helper, type Team } from "@sitos/core";
import { gbsv, gtsv } from "./routines/banded.ts";
import { potrf, potrs } from "./routines/cholesky.ts";
import { gesv, getrf, getrs, inverse } from "./routines/lu.ts";
import { gemm, gemv } from "./routines/products.ts";
import { geqrf, unmqr } from "./routines/qr.ts";
import { svd } from "./routines/svd.ts";
import { trmm, trsm, trsv, trtri } from "./routines/triangular.ts";
import { axpy, copy, dot, scal } from "./routines/vectors.ts";
import { oneThread, teamLanes, teamThreads, type Workers } from "./workers.ts";

const routines = {
  ...{ axpy, copy, dot, scal, gemm, gemv, trmm, trsm, trsv, trtri },
  ...{ getrf, getrs, gesv, inverse, potrf, potrs, geqrf, unmqr, svd, gtsv, gbsv },
};

/** The name of a routine. */
export type RoutineName = keyof typeof routines;

/** The routines, with `Leading` parameters in place of their workers. */
type Form<Leading extends unknown[]> = {
  readonly [Name in RoutineName]: (typeof routines)[Name]["signature"] extends (
    workers: Workers,
    ...operands: infer Operands
  ) => infer Result
    ? Helper<(...parameters: [...Leading, ...Operands]) => Result>
    : never;
};

/** Kernels have no rest parameters, so the forms pass on four, which is the most that any takes. */
type Routine = Helper<
  (workers: Workers, a: unknown, b: unknown, c: unknown, d: unknown) => unknown
>;

function form<Leading extends unknown[]>(wrap: (name: string, routine: Routine) => Helper) {
  const entries = Object.entries(routines).map(([name, each]) => [
    name,
    wrap(name, each as Routine),
  ]);
  return Object.freeze(Object.fromEntries(entries)) as Form<Leading>;
}

function teamForm(prefix: string, workersOf: Helper<(team: Team) => Workers>) {
  return form<[team: Team]>((name, routine) =>
    helper(
      `${prefix}.${name}`,
      { routine, workersOf },
      ({ routine, workersOf }, team: Team, a: unknown, b: unknown, c: unknown, d: unknown) =>
        routine(workersOf(team), a, b, c, d),
    ),
  );
}

/** The routines as one thread runs them: `gemm(A, B, C)`. They can be called anywhere. */
export const serial = form<[]>((name, routine) =>
  helper(
    `serial.${name}`,
    { routine, oneThread },
    ({ routine, oneThread }, a: unknown, b: unknown, c: unknown, d: unknown) =>
      routine(oneThread(), a, b, c, d),
  ),
);

/**
 * The routines as a team's threads share them: `gemm(team, A, B, C)`. The whole team must make
 * the call, and may read the results straight after it.
 */
export const team = teamForm("team", teamThreads);

/** As `team`, but the threads' vector lanes share the work too. */
export const teamVector = teamForm("teamVector", teamLanes);
