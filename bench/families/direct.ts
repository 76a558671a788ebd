import * as sitos from "sitos";
import { type Contender, local } from "../harness/contender.ts";
import { type HostMatrix, toHostMatrix } from "../harness/host-matrix.ts";
import type { Check } from "../harness/race.ts";
import { printComparison, printTable, type Row, speedUp } from "../harness/report.ts";
import { type Family, onThreads, type Session } from "../harness/session.ts";
import { backwardError, publicSystems, rightHandSide } from "./direct-inputs.ts";

const ONE = "Sitos";
const TWO = onThreads(ONE, 2);
const SUBSTITUTION = "Substitution";
const EIGEN = "Eigen";
const CHOLMOD = "CHOLMOD";
const SUPERLU = { default: "SuperLU", symmetric: "SuperLU, symmetric mode" };

/** 3D problems of 27,000 rows or more. */
const LARGE = [
  ["laplace3d", 30],
  ["laplace3d", 40],
  ["laplace3d27", 32],
  ["elasticity", 21],
] as const;

/** Grids that SuperLU's default ordering factors within a second or so. */
const GRIDS = [
  ["laplace2d", 200],
  ["laplace3d", 20],
] as const;

/** Our own solves must stay below this backward error. */
const OUR_LIMIT = 1e-13;

/** A peer's need only be plainly a solution. */
const PEER_LIMIT = 1e-9;

/** Eigen takes seconds for each factorisation, so there are few rounds. */
const ROUNDS = { numeric: 1, solve: 5, lu: 3 };

type Method = (A: sitos.CrsMatrix<sitos.FloatType>) => Promise<sitos.Factorization>;

const spacesByName = () =>
  Object.entries({ [ONE]: sitos.serial(), [TWO]: sitos.threads({ count: 2 }) });

function solves(A: HostMatrix, b: Float64Array): Check {
  return (x, contender) => {
    const error = backwardError(A, b, x);
    const limit = contender.startsWith(ONE) ? OUR_LIMIT : PEER_LIMIT;
    return error < limit ? undefined : `the backward error is ${error}`;
  };
}

/** A system in a space. `scope` owns it. */
function systemIn(scope: sitos.Scope, space: sitos.Space, A: HostMatrix, b: Float64Array) {
  return {
    A: scope.use(sitos.CrsMatrix.fromArrays(A, { space })),
    b: scope.use(sitos.View.from(b, { space })),
    x: scope.use(sitos.View.zeros([A.rows], { space })),
  };
}

/** The backward error of a solve by this method, and the size of its factors. */
async function measure(method: Method, A: sitos.CrsMatrix<sitos.FloatType>): Promise<string[]> {
  const b = rightHandSide(A.rows, A.dtype === "c128");
  const x = new Float64Array(b.length);
  using factors = await method(A);
  factors.solve(b, x);
  const error = backwardError(await A.read(), b, x);
  if (!(error < OUR_LIMIT)) throw new Error(`${method.name} has the backward error ${error}.`);
  return [error.toExponential(1), factors.nnz.toLocaleString("en-US")];
}

function refusal(method: Method, error: unknown): string[] {
  if (error instanceof sitos.ArgumentError) return ["not Hermitian", ""];
  if (!(error instanceof sitos.NumericalError)) throw error;
  return [method === sitos.sparseLu ? "singular" : "not definite", ""];
}

async function accuracy(session: Session): Promise<void> {
  const table = [["Input", "Cholesky", "Entries of L", "LU", "Entries of L and U"]];
  for await (const { name, A } of publicSystems(session)) {
    const row = [name];
    for (const method of [sitos.sparseCholesky, sitos.sparseLu]) {
      row.push(...(await measure(method, A).catch((error) => refusal(method, error))));
    }
    table.push(row);
  }
  const note =
    "‖b − Ax‖ / (‖A‖·‖x‖ + ‖b‖) in ∞-norms, for every square public matrix. A pattern is all ones.";
  printTable("Backward errors of the direct solvers, f64 and c128", note, table);
}

/** Both sweeps by our planned substitution with L in compressed rows, without the permutations. */
async function bySubstitution(
  scope: sitos.Scope,
  factors: sitos.SparseCholesky<"f64">,
  given: Float64Array,
) {
  const { order, space, rows } = factors;
  const L = scope.use(factors.factors().L);
  const b = scope.use(
    sitos.View.from(
      given.map((_, k) => given[order[k]]),
      { space },
    ),
  );
  const x = scope.use(sitos.View.zeros([rows], { space }));
  const forward = scope.use(await sitos.planSptrsv(L, { algorithm: "substitution" }));
  const backward = scope.use(await sitos.planSptrsv(L, { algorithm: "substitution", mode: "T" }));
  return local(SUBSTITUTION, {
    call: () => {
      void forward.solve(L, b, x);
      void backward.solve(L, x, x);
    },
    async result() {
      const solution = new Float64Array(rows);
      for (const [k, value] of (await x.read()).entries()) solution[order[k]] = value;
      return solution;
    },
  });
}

async function cholesky(session: Session): Promise<void> {
  const [numericRows, solveRows]: Row[][] = [[], []];
  for (const [name, size] of LARGE) {
    const input = `gallery:${name}:${size}`;
    if (!session.wantsInput(input)) continue;
    console.error(`Timing ${input}`);
    using scope = new sitos.Scope();
    const matrix = await toHostMatrix(scope.use(sitos.gallery(name, size)));
    const right = rightHandSide(matrix.rows);
    const [numeric, solve]: Contender[][] = [[], []];
    let order: Int32Array | undefined;
    for (const [title, space] of spacesByName()) {
      const { A, b, x } = systemIn(scope, space, matrix, right);
      const factors = scope.use(await sitos.sparseCholesky(A, { ordering: order }));
      const call = () => factors.solve(b, x);
      const result = () => {
        call();
        return x.read();
      };
      numeric.push(local(title, { call: () => factors.refactor(A), result }));
      solve.push(local(title, { call, result }));
      if (order) continue;
      order = factors.order;
      session.share({ A: matrix, b: right, order });
      solve.push(await bySubstitution(scope, factors, right));
    }
    const check = solves(matrix, right);
    numeric.push(...(await session.peer("direct-eigen", "numeric", EIGEN)));
    numeric.push(...(await session.peer("direct-cholmod", "numeric", CHOLMOD)));
    numericRows.push({ input, times: await session.race(numeric, check, ROUNDS.numeric) });
    solve.push(...(await session.peer("direct-cholmod", "solve", CHOLMOD)));
    solveRows.push({ input, times: await session.race(solve, check, ROUNDS.solve) });
  }
  const ours = { ours: ONE, two: TWO, native: [EIGEN, CHOLMOD] };
  session.publish({ kernel: "Cholesky, numeric", rows: numericRows, ...ours });
  session.publish({ kernel: "Cholesky, solve", rows: solveRows, ...ours });
  const twoThreads = { "Two threads": speedUp(TWO, ONE) };
  printComparison({
    title: "Sparse Cholesky, numeric phase, f64",
    note: "All use Sitos's order. Eigen's is simplicial, and CHOLMOD's runs on OpenBLAS.",
    rows: numericRows,
    times: [ONE, TWO, EIGEN, CHOLMOD],
    ratios: { Eigen: speedUp(ONE, EIGEN), CHOLMOD: speedUp(ONE, CHOLMOD), ...twoThreads },
  });
  printComparison({
    title: "Sparse Cholesky, solve, f64",
    note: "Both sweeps and permutations. Our planned substitution is spared the permutations.",
    rows: solveRows,
    times: [ONE, TWO, SUBSTITUTION, CHOLMOD],
    ratios: {
      "Our substitution": speedUp(ONE, SUBSTITUTION),
      CHOLMOD: speedUp(ONE, CHOLMOD),
      ...twoThreads,
    },
  });
}

/** The real public matrices that have values, and the grids. */
async function* luInputs(session: Session) {
  for await (const { name, A, isPattern } of publicSystems(session)) {
    if (A.dtype === "f64" && !isPattern) yield { input: name, matrix: await toHostMatrix(A) };
  }
  for (const [name, size] of GRIDS) {
    const input = `gallery:${name}:${size}`;
    if (!session.wantsInput(input)) continue;
    using A = sitos.gallery(name, size);
    yield { input, matrix: await toHostMatrix(A) };
  }
}

async function lu(session: Session): Promise<void> {
  const rows: Row[] = [];
  const fill = [["Input", ONE, ...Object.values(SUPERLU)]];
  for await (const { input, matrix } of luInputs(session)) {
    console.error(`Timing ${input}`);
    using scope = new sitos.Scope();
    const right = rightHandSide(matrix.rows);
    session.share({ A: matrix, b: right });
    const contenders = spacesByName().map(([title, space]) => {
      const { A, b, x } = systemIn(scope, space, matrix, right);
      let nnz = 0;
      const call = async () => {
        using factors = await sitos.sparseLu(A);
        factors.solve(b, x);
        nnz = factors.nnz;
      };
      return local(title, { call, result: async () => [...(await x.read()), nnz] });
    });
    using A = sitos.CrsMatrix.fromArrays(matrix);
    const modes = (await hasNearlySymmetricPattern(A))
      ? Object.entries(SUPERLU)
      : [["default", SUPERLU.default]];
    for (const [operation, title] of modes) {
      contenders.push(...(await session.peer("direct-superlu", operation, title)));
    }
    const entries: Record<string, string> = {};
    const check: Check = (result, contender) => {
      entries[contender] = result[matrix.rows].toLocaleString("en-US");
      return solves(matrix, right)(result, contender);
    };
    const times = await session.race(contenders, check, ROUNDS.lu);
    rows.push({ input, times, large: input.startsWith("gallery") });
    fill.push([input, ...fill[0].slice(1).map((title) => entries[title] ?? "")]);
  }
  const native = Object.values(SUPERLU);
  session.publish({ kernel: "LU, with its ordering", rows, ours: ONE, two: TWO, native });
  printComparison({
    title: "Sparse LU, f64",
    note:
      "Ordering, both phases, allocation and one solve. SuperLU runs with its defaults, and in " +
      "its symmetric mode where most entries have a mirror image.",
    rows,
    times: [ONE, TWO],
    ratios: {
      "SuperLU, defaults": speedUp(ONE, SUPERLU.default),
      "SuperLU, the faster mode": speedUp(ONE, ...Object.values(SUPERLU)),
      "Two threads": speedUp(TWO, ONE),
    },
  });
  printTable("Entries of L and U", "Each library's own count. Ours includes padding.", fill);
}

/** Whether at least half the entries have a mirror image. */
async function hasNearlySymmetricPattern(A: sitos.CrsMatrix<"f64">): Promise<boolean> {
  using transposed = await A.transpose();
  using union = await sitos.spadd(A, transposed);
  return union.nnz <= 1.5 * A.nnz;
}

/** The direct solvers: their backward errors, Cholesky's two phases, and LU. */
export const direct: Family = async (session) => {
  for (const part of [accuracy, cholesky, lu]) await part(session);
};
