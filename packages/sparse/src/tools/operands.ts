/** Checks of the tools' arguments. Their kernels rely on them, as they check nothing. */
import { ArgumentError, View } from "@sitos/core";
import {
  hostArray,
  refuse,
  requireMemory,
  requireRank,
  requireShape,
  scalarTypeOf,
} from "@sitos/core/internal";
import { requireIndices, requireNumbers } from "@sitos/graph/internal";
import { CrsMatrix } from "../crs-matrix.ts";
import { SparseMatrix, stored } from "../formats/sparse-matrix.ts";
import { sumInto } from "../formats/summation.ts";
import { toIndices } from "../validate.ts";

/** Indices from 0: an array on any space, or a view in the matrix's memory. */
export type IndexList = ArrayLike<number> | View<"i32">;

/** Refuses anything but a live `CrsMatrix`. */
export function requireCrs(caller: string, name: string, A: CrsMatrix): void {
  const given: unknown = A;
  if (!(given instanceof CrsMatrix)) {
    const advice = given instanceof SparseMatrix ? " (toCrs makes one)" : "";
    refuse(caller, name, `a CrsMatrix${advice}`, given);
  }
  A[stored](caller);
}

/** Refuses a tolerance that is negative or not a number. */
export function requireTolerance(caller: string, tolerance: number): void {
  if (typeof tolerance === "number" && tolerance >= 0) return;
  refuse(caller, "tolerance", "a number ≥ 0", tolerance);
}

/** Refuses a vector `d` that does not go with A. `orReal` admits reals of A's precision. */
export function requireVector(
  caller: string,
  A: CrsMatrix,
  d: View,
  length: number,
  orReal = false,
) {
  requireShape(caller, "d", d, [length], () => `A is ${A.rows}×${A.cols}`);
  requireMemory(caller, "d", d, "A", A.space);
  const types = new Set([A.dtype, orReal ? scalarTypeOf(A.dtype).primitive : A.dtype]);
  if (types.has(d.dtype)) return;
  const expected = [...types].join(" or ");
  throw new ArgumentError(
    `${caller}: d must hold ${expected}, as A holds ${A.dtype}, but holds ${d.dtype}.`,
  );
}

/** Refuses a view that is not a list of indices in the memory of `A`. */
export function requireIndexView(caller: string, name: string, list: View, A: CrsMatrix): void {
  requireRank(caller, name, list, 1);
  requireMemory(caller, name, list, "A", A.space);
  if (list.dtype === "i32") return;
  throw new ArgumentError(`${caller}: ${name} must hold i32, but holds ${list.dtype}.`);
}

/** An array or a host view as a validated array of indices below `limit`, to be used at once. */
export function indicesOf(
  caller: string,
  name: string,
  list: IndexList,
  limit: number,
  limitName: string,
): Int32Array {
  const array = list instanceof View ? contentsOf(list) : list;
  requireNumbers(caller, name, array);
  requireIndices(caller, name, array, limit, limitName);
  return toIndices(array);
}

/** `read` without the wait, in which the caller's matrix could change. */
function contentsOf(list: View<"i32">): Int32Array {
  using copy = View.uninitialized([list.size], { dtype: "i32", space: list.space });
  sumInto({}, list, copy);
  return hostArray(copy, "read").slice();
}
