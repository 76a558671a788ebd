/** The checks of A, b and x, and their conversion to an operator and views. */
import { gemv, type VectorLike } from "@sitos/blas";
import { ArgumentError, type FloatType, type Scope, type Space, View } from "@sitos/core";
import {
  refuse,
  requireAlike,
  requireFloats,
  requireMemory,
  requireRank,
} from "@sitos/core/internal";
import {
  type AnyMatrix,
  BsrMatrix,
  CcsMatrix,
  CooMatrix,
  CrsMatrix,
  planSpmv,
  spmv,
} from "@sitos/sparse";
import type { LinearOperator, OperatorLike } from "../operator.ts";
import { isSingle } from "./options.ts";
import type { Floats } from "./workspace.ts";

/** With fewer entries, a thousand products gain less from a plan than compiling it costs. */
const MIN_PLANNED_ENTRIES = 50_000;

/** Whether A is a sparse matrix in any format. */
export function isSparse(A: unknown): A is AnyMatrix {
  return [CrsMatrix, BsrMatrix, CcsMatrix, CooMatrix].some((format) => A instanceof format);
}

/** A view as it is, or a copy of a typed array, with the type and space of `model` if given. */
export function viewOf(
  caller: string,
  name: string,
  vector: VectorLike<FloatType>,
  model: { dtype: FloatType; space: Space } | undefined,
  owned: Scope,
): Floats {
  if (vector instanceof View) return vector;
  if (!(vector instanceof Float32Array || vector instanceof Float64Array)) {
    refuse(caller, name, "a View, a Float64Array or a Float32Array", vector);
  }
  const real = vector instanceof Float32Array ? "f32" : "f64";
  const { dtype = real, space } = model ?? {};
  if (space?.name === "webgpu") refuse(caller, name, "a View on webgpu", vector);
  if (isSingle(dtype) !== isSingle(real)) {
    refuse(caller, name, `a View, or a typed array with the precision of ${dtype}`, vector);
  }
  if (dtype !== real && vector.length % 2 !== 0) {
    throw new ArgumentError(
      `${caller}: ${name} has ${vector.length} numbers, but each ${dtype} takes 2.`,
    );
  }
  return owned.use(View.from(vector, { dtype, space, label: name }));
}

/** Refuses a matrix that cannot multiply b. */
export function requireMatrixFor(caller: string, A: AnyMatrix | View, b: Floats): void {
  requireMemory(caller, "b", b, "A", A.space);
  const real = isSingle(b.dtype) ? "f32" : "f64";
  if (A.dtype === b.dtype || (A.dtype === real && isSparse(A))) return;
  throw new ArgumentError(
    `${caller}: b holds ${b.dtype}, but A holds ${A.dtype}. They must have one element type` +
      `${isSparse(A) ? ", or A must be real with b's precision" : ""}.`,
  );
}

function shapeOf(caller: string, A: OperatorLike): { rows?: number; cols?: number } {
  if (typeof A === "function") return {};
  if (A instanceof View) {
    requireRank(caller, "A", A, 2);
    return { rows: A.shape[0], cols: A.shape[1] };
  }
  if (isSparse(A) || typeof A?.apply === "function") return A;
  return refuse(caller, "A", "a matrix, a plan, a function or an object with apply(x, y)", A);
}

/** Refuses operands that do not fit together. The kernels rely on it, as they check nothing. */
export function requireSystem(
  caller: string,
  A: OperatorLike,
  { b, x }: { b: Floats; x: Floats },
  anyShape: boolean,
): void {
  for (const [name, vector] of Object.entries({ b, x })) {
    requireRank(caller, name, vector, 1);
    requireFloats(caller, name, vector);
  }
  requireAlike(caller, { b, x });
  const { rows = b.size, cols = x.size } = shapeOf(caller, A);
  if (rows !== b.size || cols !== x.size) {
    throw new ArgumentError(
      `${caller}: A is ${rows}×${cols}, so b must have ${rows} elements and x ${cols}, but they ` +
        `have ${b.size} and ${x.size}.`,
    );
  }
  if (rows !== cols && !anyShape && !("sumOverRanks" in A && A.sumOverRanks)) {
    throw new ArgumentError(
      `${caller}: A must be square, but is ${rows}×${cols}. For least squares, use lsqr.`,
    );
  }
  if (A instanceof View || isSparse(A)) requireMatrixFor(caller, A, b);
  else if (anyShape && !("applyAdjoint" in A && typeof A.applyAdjoint === "function")) {
    throw new ArgumentError(
      `${caller}: A must be able to apply its adjoint. Pass a matrix, a plan, or an object with ` +
        "apply(x, y) and applyAdjoint(x, y).",
    );
  }
}

/** Refuses on all ranks if any has a part that is not square, so that none is left waiting. */
export async function requireSquareParts(
  caller: string,
  operator: LinearOperator,
  { b, x }: { b: Floats; x: Floats },
): Promise<void> {
  if (!operator.sumOverRanks) return;
  using misfits = View.full([1], Number(b.size !== x.size), { dtype: b.dtype, space: b.space });
  await operator.sumOverRanks(misfits);
  const [count] = await misfits.read();
  if (count === 0) return;
  throw new ArgumentError(
    `${caller}: A must be square, with b and x shared out alike, but their lengths differ on ` +
      `${count} of the ranks. For least squares, use lsqr.`,
  );
}

/** y ← op(A)·x, through a plan where that pays. */
async function productBy(A: AnyMatrix, mode: "N" | "H", owned: Scope) {
  // A matrix remembers only its last call, so the two modes could not both stay bound.
  if (A.nnz < MIN_PLANNED_ENTRIES && mode === "N") return (x: View, y: View) => spmv(A, x, y);
  const plan = owned.use(await planSpmv(A, { mode }));
  return (x: View, y: View) => plan.apply(x, y);
}

/** The operator that A stands for. `owned` gets the plans that this makes. */
export async function operatorOf(
  A: OperatorLike,
  withAdjoint: boolean,
  owned: Scope,
): Promise<LinearOperator> {
  if (typeof A === "function") return { apply: A };
  if (A instanceof View) {
    return { apply: (x, y) => gemv(A, x, y), applyAdjoint: (x, y) => gemv(A, x, y, { mode: "H" }) };
  }
  if (!isSparse(A)) return A;
  const apply = await productBy(A, "N", owned);
  return withAdjoint ? { apply, applyAdjoint: await productBy(A, "H", owned) } : { apply };
}
