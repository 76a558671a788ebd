/** Checks of operands. The kernels rely on them, as they check nothing. */
import { ArgumentError, type DType, type View } from "@sitos/core";
import { requireRank } from "@sitos/core/internal";

/** A shape as messages show it: `3×4` for a matrix, `[3]` otherwise. */
export function describeSize({ shape }: View): string {
  return shape.length === 2 ? shape.join("×") : `[${shape.join(", ")}]`;
}

/** Refuses anything but a live view of rank 2. */
export function requireMatrix(caller: string, name: string, view: View): void {
  requireRank(caller, name, view, 2);
}

/** Refuses anything but a live square matrix. */
export function requireSquare(caller: string, name: string, view: View): void {
  requireMatrix(caller, name, view);
  if (view.shape[0] === view.shape[1]) return;
  throw new ArgumentError(`${caller}: ${name} must be square, but is ${describeSize(view)}.`);
}

/** Whether an element type is f32 or f64. */
export const isRealType = (dtype: DType): boolean => dtype === "f32" || dtype === "f64";
