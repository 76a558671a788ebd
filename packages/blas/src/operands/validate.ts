/** Checks of operands. The kernels rely on them, as they check nothing. */
import { ArgumentError, type DType, type View } from "@sitos/core";
import {
  requireMemory,
  requireView,
  requireWritable,
  scalarTypeOf,
  viewsOverlap,
} from "@sitos/core/internal";

/** Operands under the names that messages give them. */
export type Named = Readonly<Record<string, View>>;

/** A shape as messages show it: `3×4` for a matrix, `[3]` otherwise. */
export function describeShape({ shape }: View): string {
  return shape.length === 2 ? shape.join("×") : `[${shape.join(", ")}]`;
}

/** Refuses anything but a live view of one of these ranks. */
export function requireRank(caller: string, name: string, view: View, ...ranks: number[]): void {
  requireView(caller, name, view);
  if (ranks.includes(view.rank)) return;
  throw new ArgumentError(
    `${caller}: ${name} must have rank ${ranks.join(" or ")}, but has shape ` +
      `[${view.shape.join(", ")}].`,
  );
}

/** Refuses anything but a live view of rank 1. */
export function requireVector(caller: string, name: string, view: View): void {
  requireRank(caller, name, view, 1);
}

/** Refuses anything but a live view of rank 2. */
export function requireMatrix(caller: string, name: string, view: View): void {
  requireRank(caller, name, view, 2);
}

/** Refuses anything but a live square matrix. */
export function requireSquare(caller: string, name: string, view: View): void {
  requireMatrix(caller, name, view);
  if (view.shape[0] === view.shape[1]) return;
  throw new ArgumentError(`${caller}: ${name} must be square, but is ${describeShape(view)}.`);
}

/** Refuses a view of another shape. `reason` says where the shape comes from: "A is 3×4". */
export function requireShape(
  caller: string,
  name: string,
  view: View,
  shape: readonly number[],
  reason: () => string,
): void {
  requireView(caller, name, view);
  const actual = view.shape;
  if (actual.length === shape.length && actual.every((extent, d) => extent === shape[d])) return;
  throw new ArgumentError(
    `${caller}: ${name} must have shape [${shape.join(", ")}], as ${reason()}, but has shape ` +
      `[${actual.join(", ")}].`,
  );
}

/** Whether an element type is c64 or c128. */
export const isComplexType = (dtype: DType): boolean => dtype === "c64" || dtype === "c128";

/** Whether an element type is f32 or f64. */
export const isRealType = (dtype: DType): boolean => dtype === "f32" || dtype === "f64";

/** Refuses packs, duals, users' scalars and integers. */
export function requireBuiltInFloat(caller: string, name: string, { dtype }: View): void {
  if (isRealType(dtype) || isComplexType(dtype)) return;
  throw new ArgumentError(`${caller}: ${name} must hold f32, f64, c64 or c128, not ${dtype}.`);
}

/** Refuses live views unless they hold one floating element type and lie in one memory. */
export function requireAlike(caller: string, operands: Named): void {
  let first: View | undefined;
  let firstName = "";
  for (const name in operands) {
    const view = operands[name];
    requireView(caller, name, view);
    if (first === undefined) {
      [first, firstName] = [view, name];
      const { primitive } = scalarTypeOf(view.dtype);
      if (primitive === "f32" || primitive === "f64") continue;
      throw new ArgumentError(
        `${caller}: ${name} must hold floating-point elements, but holds ${view.dtype}.`,
      );
    }
    if (view.dtype !== first.dtype) {
      throw new ArgumentError(
        `${caller}: ${name} holds ${view.dtype}, but ${firstName} holds ${first.dtype}. ` +
          "They must have one element type.",
      );
    }
    requireMemory(caller, name, view, firstName, first.space);
  }
}

/** Refuses an output that is read-only, or that might share an element with one of `others`. */
export function requireOutput(caller: string, name: string, output: View, others: Named = {}) {
  requireWritable(caller, name, output);
  for (const other in others) {
    if (!viewsOverlap(output, others[other])) continue;
    throw new ArgumentError(
      `${caller}: ${name} overlaps ${other}, which it would overwrite too early. Use another view.`,
    );
  }
}
