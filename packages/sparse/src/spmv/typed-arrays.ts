/** Typed arrays in place of host vectors. */
import { staged, type VectorLike } from "@sitos/blas/internal";
import type { View } from "@sitos/core";
import type { AnyMatrix } from "../formats/convert.ts";

export type { VectorLike };

/** Calls `multiply` with copies of those vectors that are typed arrays, and copies y back. */
export function withViews(
  A: AnyMatrix,
  x: VectorLike,
  y: VectorLike,
  multiply: (x: View, y: View) => void,
): void {
  staged("spmv", [A.values], (staging) => multiply(staging.input("x", x), staging.output("y", y)));
}
