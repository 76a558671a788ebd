import { ArgumentError, type DType, View } from "@sitos/core";
import {
  dtypeOfArray,
  type NumberArray,
  refuse,
  requireView,
  scalarTypeOf,
  viewsOverlap,
} from "@sitos/core/internal";
import type { CrsMatrix } from "../crs-matrix.ts";

/** A vector argument: a view, or a typed array that stands for a host view. */
export type VectorLike = View | NumberArray;

const OPERATOR_NAMES = { N: "A", C: "conj(A)", T: "Aᵀ", H: "Aᴴ" };

/** How `spmv` reads its matrix: as it is, conjugated, transposed, or both. */
export type SpmvMode = keyof typeof OPERATOR_NAMES;

export const isTransposed = (mode: SpmvMode): boolean => mode === "T" || mode === "H";

/** A typed array as a view in A's space, whose elements may each take several of its numbers. */
export function viewOf(name: string, vector: VectorLike, A: CrsMatrix): View {
  const { primitive, components } = scalarTypeOf(A.dtype);
  if (dtypeOfArray(vector) !== primitive) {
    const array = primitive === "f32" ? "Float32Array" : "Float64Array";
    refuse("spmv", name, `a View, or a ${array} for this ${A.dtype} matrix`, vector);
  }
  const { length } = vector as NumberArray;
  if (length % components !== 0) {
    throw new ArgumentError(
      `spmv: ${name} has ${length} numbers, but each ${A.dtype} takes ${components}.`,
    );
  }
  return View.from(vector as NumberArray, { dtype: A.dtype, space: A.space, label: name });
}

function requireLength(name: "x" | "y", vector: View, A: CrsMatrix, mode: SpmvMode): void {
  requireView("spmv", name, vector);
  if (vector.rank !== 1) {
    throw new ArgumentError(
      `spmv: ${name} must have rank 1, but has shape [${vector.shape.join(", ")}].`,
    );
  }
  const expected = (name === "x") === isTransposed(mode) ? A.rows : A.cols;
  if (vector.size === expected) return;
  throw new ArgumentError(
    `spmv: ${name} has ${vector.size} elements, but ${OPERATOR_NAMES[mode]} has ${expected} ` +
      `${name === "x" ? "columns" : "rows"} (A is ${A.rows}×${A.cols}, mode "${mode}").`,
  );
}

/** A factor has the result's type, or is a plain real of that precision. */
function requireFactorType(name: string, dtype: DType, result: DType): void {
  if (dtype === result || dtype === scalarTypeOf(result).primitive) return;
  throw new ArgumentError(
    `spmv: ${name} holds ${dtype}, but y holds ${result}. A and x must each have y's element ` +
      "type, or be real with its precision.",
  );
}

/** Refuses operands that do not fit together. The kernels rely on it, as they check nothing. */
export function requireOperands(A: CrsMatrix, x: View, y: View, mode: SpmvMode): void {
  requireLength("x", x, A, mode);
  requireLength("y", y, A, mode);
  requireFactorType("A", A.dtype, y.dtype);
  requireFactorType("x", x.dtype, y.dtype);
  if (viewsOverlap(y, x) || viewsOverlap(y, A.values)) {
    const input = viewsOverlap(y, x) ? "x" : "A's values";
    throw new ArgumentError(
      `spmv: y overlaps ${input}, which it would overwrite too early. Use another view.`,
    );
  }
}
