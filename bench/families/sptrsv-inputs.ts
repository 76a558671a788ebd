import * as sitos from "sitos";
import { local } from "../harness/contender.ts";
import { type HostMatrix, toHostMatrix } from "../harness/host-matrix.ts";
import type { Check } from "../harness/race.ts";
import type { Session } from "../harness/session.ts";

/** 3D problems of 27,000 rows or more, to factor. */
export const FACTORED = [
  ["laplace3d", 30],
  ["laplace3d27", 32],
  ["elasticity", 21],
] as const;

/** A right-hand side, and a check that allows each row's residual the rounding of its own sum. */
export function triangularProblem(T: HostMatrix, { mode = "N", epsilon = Number.EPSILON } = {}) {
  const b = new Float64Array(T.rows).map((_, i) => 1 + (i % 64) / 64);
  const check: Check = (x) => {
    if (x.length !== T.rows) return `${x.length} numbers instead of ${T.rows}`;
    const [residuals, magnitudes, terms] = [b.slice(), b.slice(), b.map(() => 2)];
    for (let row = 0; row < T.rows; row++) {
      for (let k = T.rowOffsets[row]; k < T.rowOffsets[row + 1]; k++) {
        const i = mode === "N" ? row : T.columns[k];
        const product = T.values[k] * x[mode === "N" ? T.columns[k] : row];
        residuals[i] -= product;
        magnitudes[i] += Math.abs(product);
        terms[i]++;
      }
    }
    const isRight = (residual: number, i: number) =>
      Number.isFinite(residual) && Math.abs(residual) <= epsilon * terms[i] * magnitudes[i];
    const wrong = residuals.findIndex((residual, i) => !isRight(residual, i));
    return wrong < 0 ? undefined : `row ${wrong} has the residual ${residuals[wrong]}`;
  };
  return { b, check };
}

/** The name of CHOLMOD in reports, and of the driver that keeps its latest factor. */
export const CHOLMOD = "CHOLMOD";

/** A generated matrix in plain arrays. */
export async function generated(name: Parameters<typeof sitos.gallery>[0], size: number) {
  using A = sitos.gallery(name, size);
  return await toHostMatrix(A);
}

/** CHOLMOD's L for A, if that peer runs. */
export async function choleskyFactor(session: Session, A: HostMatrix) {
  session.share({ A });
  const [factored] = await session.peer("sptrsv-cholmod", "factor", CHOLMOD);
  if (!factored) return undefined;
  const flat = new Float64Array(await factored.result());
  const { rows } = A;
  const nnz = flat[rows];
  using upper = sitos.CrsMatrix.fromArrays({
    rows,
    cols: rows,
    rowOffsets: new Int32Array(flat.subarray(0, rows + 1)),
    columns: new Int32Array(flat.subarray(rows + 1, rows + 1 + nnz)),
    values: flat.subarray(rows + 1 + nnz),
  });
  using lower = await upper.transpose();
  return await toHostMatrix(lower);
}

/** A system, and how we are to solve it. */
export interface System {
  T: HostMatrix;
  b: Float64Array;
  options?: sitos.SptrsvOptions;
}

/** Our planned solve, and how long its plan took. `scope` owns the operands. */
export async function planned(
  scope: sitos.Scope,
  name: string,
  space: sitos.Space,
  system: System,
) {
  const dtype = space.name === "webgpu" ? "f32" : "f64";
  const T = scope.use(sitos.CrsMatrix.fromArrays(system.T, { space, dtype }));
  const b = scope.use(sitos.View.from(system.b, { space, dtype }));
  const x = scope.use(sitos.View.zeros([T.rows], { space, dtype }));
  const start = performance.now();
  const plan = scope.use(await sitos.planSptrsv(T, system.options));
  const setUpMs = performance.now() - start;
  // The work is queued when the call returns, and on a CPU it is done.
  const call = () => void plan.solve(T, b, x);
  return { ...local(name, { call, result: () => x.read() }), call, plan, setUpMs };
}
