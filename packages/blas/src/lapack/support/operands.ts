/** Checks that several of these routines share. */
import { ArgumentError, type DType, type View } from "@sitos/core";
import {
  requireAlike,
  requireFloats,
  requireMemory,
  requireRank,
  requireShape,
  scalarTypeOf,
} from "@sitos/core/internal";
import type { Staging } from "../../operands/staging.ts";
import { describeSize, requireMatrix } from "../../operands/validate.ts";
import { Workspace } from "./workspace.ts";

/** Refuses anything but a live matrix of real or complex numbers. */
export function requireFloatMatrix(caller: string, name: string, A: View): void {
  requireMatrix(caller, name, A);
  requireFloats(caller, name, A);
}

/** Refuses B unless it is a vector or matrix with that many rows, and of A's type and memory. */
export function requireColumns(caller: string, name: string, B: View, A: View, rows: number): void {
  requireRank(caller, name, B, 1, 2);
  requireAlike(caller, { A, [name]: B });
  requireShape(caller, name, B, B.shape.with(0, rows), () => `A is ${describeSize(A)}`);
}

/** Refuses x unless it holds one `dtype` for each entry of A's diagonal, in A's memory. */
export function requireDiagonal(caller: string, name: string, x: View, A: View, dtype: DType) {
  requireShape(caller, name, x, [Math.min(...A.shape)], () => `A is ${describeSize(A)}`);
  requireMemory(caller, name, x, "A", A.space);
  if (x.dtype === dtype) return;
  throw new ArgumentError(`${caller}: ${name} must hold ${dtype}, but holds ${x.dtype}.`);
}

/** The type of an element's real part. */
export const realTypeOf = (A: View): DType => scalarTypeOf(A.dtype).primitive;

/** A workspace on A's space that lasts as long as the call. */
export const workspaceFor = (staging: Staging, A: View): Workspace => staging.use(new Workspace(A));
