/** The checks of `solve`'s A and b, and their conversion to one format and one element type. */
import {
  ArgumentError,
  type FloatType,
  kernel,
  type Matrix,
  mdRange,
  parallelFor,
  range,
  type Scope,
  type Vector,
  View,
} from "@sitos/core";
import { refuse, requireFloats, requireRank } from "@sitos/core/internal";
import { type AnyMatrix, CrsMatrix, toCrs } from "@sitos/sparse";
import { UNCHECKED } from "../krylov/method.ts";
import { isSparse, requireMatrixFor, viewOf } from "../krylov/operands.ts";
import type { Floats } from "../krylov/workspace.ts";

const COMPLEX_TYPES: Partial<Record<FloatType, FloatType>> = { f32: "c64", f64: "c128" };

const widenVector = kernel(
  "solve.widen",
  (i, { from, to }: Record<"from" | "to", Vector>) => {
    to[i] = from[i];
  },
  UNCHECKED,
);

const widenMatrix = kernel(
  "solve.widen",
  ([i, j]: readonly number[], { from, to }: Record<"from" | "to", Matrix>) => {
    to[i][j] = from[i][j];
  },
  UNCHECKED,
);

/** A complex copy of a real view. */
function widened(from: Floats, dtype: FloatType, owned: Scope): Floats {
  const { shape, space } = from;
  const to = owned.use(View.uninitialized(shape, { dtype, space }));
  if (from.rank === 1) parallelFor(range(from.size), widenVector, { from, to });
  else parallelFor(mdRange([shape[0], shape[1]]), widenMatrix, { from, to });
  return to;
}

/** A in compressed rows, and b as a view. Both are complex if one is. `owned` gets any copies. */
export async function systemOf(
  caller: string,
  given: AnyMatrix<FloatType> | Floats,
  b: Floats | ArrayLike<number>,
  owned: Scope,
): Promise<{ A: CrsMatrix<FloatType>; B: Floats }> {
  if (given instanceof View) requireRank(caller, "A", given, 2);
  else if (!isSparse(given)) {
    refuse(caller, "A", "a matrix (cg, gmres and the other methods take operators too)", given);
  }
  requireFloats(caller, "A", given);
  const { dtype, space } = given;
  let B = Array.isArray(b)
    ? owned.use(View.from(b, { dtype, space, label: "b" }))
    : viewOf(caller, "b", b as Floats, given, owned);
  requireRank(caller, "b", B, 1, 2);
  requireFloats(caller, "b", B);
  let A = given instanceof CrsMatrix ? given : owned.use(await toCrs(given));
  if (B.shape[0] !== A.rows) {
    throw new ArgumentError(
      `${caller}: A is ${A.rows}×${A.cols}, so b must have ${A.rows} rows, but has ${B.shape[0]}.`,
    );
  }
  if (COMPLEX_TYPES[B.dtype] === dtype) B = widened(B, dtype, owned);
  requireMatrixFor(caller, A, B);
  if (B.dtype !== dtype) A = owned.use(A.withValues(widened(A.values, B.dtype, owned)));
  return { A, B };
}
