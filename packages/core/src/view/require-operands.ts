/** Checks of a library function's operands. Its kernels rely on them, as they check nothing. */
import { ArgumentError } from "../errors.ts";
import { type DType, isComplexType, scalarTypeOf } from "../scalars/dtype.ts";
import { requireMemory, requireView, requireWritable, viewsOverlap } from "./host-access.ts";
import type { View } from "./view.ts";

/** Operands under the names that messages give them. */
export type Named = Readonly<Record<string, View>>;

/** Refuses anything but a live view of one of these ranks. */
export function requireRank(caller: string, name: string, view: View, ...ranks: number[]): void {
  requireView(caller, name, view);
  if (ranks.includes(view.rank)) return;
  throw new ArgumentError(
    `${caller}: ${name} must have rank ${ranks.join(" or ")}, but has shape ` +
      `[${view.shape.join(", ")}].`,
  );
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

/** Refuses integers, packs, duals and the like. */
export function requireFloats(caller: string, name: string, { dtype }: { dtype: DType }): void {
  if (dtype === "f32" || dtype === "f64" || isComplexType(dtype)) return;
  throw new ArgumentError(
    `${caller}: ${name} must hold f32, f64, c64 or c128, but holds ${dtype}.`,
  );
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
