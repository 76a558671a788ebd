import * as sitos from "sitos";
import { type Contender, local } from "../harness/contender.ts";
import type { HostMatrix } from "../harness/host-matrix.ts";
import { probe } from "../harness/probe.ts";
import type { Check, Times } from "../harness/race.ts";
import { formatTime, printComparison, printTable, type Row, speedUp } from "../harness/report.ts";
import type { Family, Session } from "../harness/session.ts";
import { median } from "../harness/statistics.ts";
import { type Input, publicFiles, suite } from "../harness/suite.ts";

const PLANNED = "Sitos";
const UNPLANNED = "Sitos, from the matrix";
const [SCIPY, EIGEN] = ["SciPy", "Eigen"];

/** The real positive definite matrices of the suite. */
const INPUTS = /^(1138_bus|bcsstk|s3rmt3m3|gallery:(laplace|elasticity))/;

/** Too few for any input to reach rounding level, where a solver may stop. */
const ITERATIONS = { small: 500, large: 60 };

const ROUNDS = 5;

/** The first try solves the one, and the other needs LU. */
const FIRST_SOLVES = ["1138_bus", "west0479"];

/** Rounding soon parts the iterates of an ill-conditioned matrix, but not their energies. */
const ENERGY_TOLERANCE = 0.05;

/** ½·xᵀ·A·x − bᵀ·x, which CG minimises. */
function energy(A: HostMatrix, b: Float64Array, x: ArrayLike<number>): number {
  let sum = 0;
  for (let row = 0; row < A.rows; row++) {
    let product = 0;
    for (let k = A.rowOffsets[row]; k < A.rowOffsets[row + 1]; k++) {
      product += A.values[k] * x[A.columns[k]];
    }
    sum += x[row] * (product / 2 - b[row]);
  }
  return sum;
}

/** All must take every iteration, and lower the energy as far as the first does. */
function checkFor(A: HostMatrix, b: Float64Array, iterations: number): Check {
  let first: number | undefined;
  return (result) => {
    if (result[0] !== iterations) return `${result[0]} iterations instead of ${iterations}`;
    const reached = energy(A, b, Float64Array.from(result).subarray(1));
    first ??= reached;
    const agrees = Math.abs(reached - first) < -ENERGY_TOLERANCE * first;
    return agrees ? undefined : `the energy ${reached} instead of ${first}`;
  };
}

async function raceOn(session: Session, input: Input, name: "none" | "jacobi"): Promise<Times> {
  const { matrix, large } = input;
  using scope = new sitos.Scope();
  const space = sitos.serial();
  const maxIterations = ITERATIONS[large ? "large" : "small"];
  const numbers = Float64Array.from({ length: matrix.rows }, (_, k) => 2 + Math.sin(k));
  session.share({ A: matrix, b: numbers, iterations: Int32Array.of(maxIterations) });
  const A = scope.use(sitos.CrsMatrix.fromArrays(matrix, { space }));
  const b = scope.use(sitos.View.from(numbers, { space }));
  const preconditioner = name === "none" ? undefined : scope.use(await sitos.jacobi(A));

  function ours(title: string, operator: sitos.OperatorLike<"f64">): Contender {
    const x = scope.use(sitos.View.zeros([A.rows], { space }));
    let iterations = 0;
    return local(title, {
      async call() {
        x.fill(0);
        const options = { preconditioner, maxIterations, tolerance: 0 };
        ({ iterations } = await sitos.cg(operator, b, x, options));
      },
      result: async () => [iterations, ...(await x.read())],
    });
  }

  const contenders = [
    ours(PLANNED, scope.use(await sitos.planSpmv(A))),
    ours(UNPLANNED, A),
    ...(await session.peer("cg-scipy", name, SCIPY)),
    ...(await session.peer("cg-eigen", name, EIGEN)),
  ];
  const times = await session.race(contenders, checkFor(matrix, numbers, maxIterations), ROUNDS);
  return Object.fromEntries(Object.entries(times).map(([who, ms]) => [who, ms / maxIterations]));
}

/** `solve` in a new process. */
export const firstSolve: Family = async (session) => {
  const table = [["Input", "Node started", "Imported", "Read", "Solved"]];
  for (const { name, path } of publicFiles()) {
    if (!FIRST_SOLVES.includes(name) || !session.wantsInput(name)) continue;
    const runs = Array.from({ length: ROUNDS }, () => probe("first-solve.mjs", path));
    const typical = (figure: string) => formatTime(median(runs.map((run) => run[figure])));
    table.push([name, ...["startedMs", "importedMs", "readMs", "solvedMs"].map(typical)]);
  }
  printTable("A script that reads a matrix and solves", "Times since its process began.", table);
};

/** An iteration of conjugate gradients on one thread, beside SciPy's and Eigen's. */
export const cg: Family = async (session) => {
  const rows: Row[] = [];
  for await (const input of suite(session, (name) => INPUTS.test(name))) {
    rows.push({ input: input.name, times: await raceOn(session, input, "none") });
    rows.push({ input: `${input.name}, Jacobi`, times: await raceOn(session, input, "jacobi") });
  }
  session.publish({ kernel: "CG, an iteration", rows, ours: PLANNED, native: [SCIPY, EIGEN] });
  printComparison({
    title: "An iteration of conjugate gradients, f64, one thread",
    note:
      `A whole call from x = 0, divided by its ${ITERATIONS.small} iterations, or ` +
      `${ITERATIONS.large} on a generated matrix. It includes allocating the vectors, and for us ` +
      "the true residuals. Sitos gets an SpMV plan. From the matrix, the call makes its own, " +
      "unless the matrix is small.",
    rows,
    times: [PLANNED, UNPLANNED],
    ratios: {
      SciPy: speedUp(PLANNED, SCIPY),
      Eigen: speedUp(PLANNED, EIGEN),
      "SciPy, from the matrix": speedUp(UNPLANNED, SCIPY),
      "Eigen, from the matrix": speedUp(UNPLANNED, EIGEN),
    },
  });
};
