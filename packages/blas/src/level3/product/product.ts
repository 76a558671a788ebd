/**
 * C ← β·C + α·op(A)·op(B) on all of C or one triangle: what every level-3 routine comes down to.
 */
import {
  type Arguments,
  helper,
  type Matrix,
  type Mode,
  type ScalarLike,
  type Space,
  type View,
} from "@sitos/core";
import { coefficient, flag, isTransposed } from "@sitos/core/internal";
import type { Triangle } from "../../operands/options.ts";
import { isRealType } from "../../operands/validate.ts";

/** A matrix, and how it is read. */
export interface Factor<M = View> {
  readonly view: M;
  readonly mode: Mode;
}

/** A product whose operands have been validated. */
export interface Product {
  /** The public routine, for messages. */
  readonly caller: string;
  readonly A: Factor;
  readonly B: Factor;
  /** Its mode is `"N"` or `"T"`. */
  readonly C: Factor;
  readonly alpha: ScalarLike;
  readonly beta: ScalarLike;
  /** The only part of C to be read and written, if not all. */
  readonly triangle?: Triangle;
  /** Whether the diagonal of C is real, whatever its imaginary parts hold. */
  readonly hermitian?: boolean;
}

/** Where a kernel's sums go. */
export interface Target {
  C: Factor<Matrix>;
  alpha: number;
  beta: number;
  triangle: Triangle | undefined;
  hermitian: boolean;
}

/** What every product kernel gets. */
export interface ProductArguments {
  A: Factor<Matrix>;
  B: Factor<Matrix>;
  target: Target;
}

const TRANSPOSED_MODES = { N: "T", T: "N", C: "H", H: "C" } as const;

/** The mode that reads the transpose of what `mode` reads. */
const transposeMode = (mode: Mode): Mode => TRANSPOSED_MODES[mode];

/** Where a triangle lies in the transpose. */
export const opposite = (triangle: Triangle): Triangle =>
  triangle === "lower" ? "upper" : "lower";

/** A factor. Real ones drop conjugation, so that they share their compiled code. */
export function factor(view: View, mode: Mode = "N"): Factor {
  if (!isRealType(view.dtype)) return { view, mode };
  return { view, mode: isTransposed(mode) ? "T" : "N" };
}

/** The extent of op(view) along a dimension. */
export const extentOf = ({ view, mode }: Factor, dimension: 0 | 1): number =>
  view.shape[isTransposed(mode) ? 1 - dimension : dimension];

/** Whether neighbours in a row of op(view) lie closer than neighbours in a column. */
export function isRowMajor({ view, mode }: Factor): boolean {
  const { strides, layout } = view;
  const stored = strides[0] === strides[1] ? layout !== "left" : strides[1] < strides[0];
  return stored !== isTransposed(mode);
}

/** A product runs where its first operand lives. */
export const spaceOf = ({ A }: Product): Space => A.view.space;

/** Whether SIMD packs can be moved whole to and from these views. */
export const arePlain = (...views: View[]): boolean =>
  views.every((view) => isRealType(view.dtype) && view.layout !== "tiled");

/** The same product as Cᵀ ← β·Cᵀ + α·op(B)ᵀ·op(A)ᵀ. */
export function transposeProduct(product: Product): Product {
  const flip = ({ view, mode }: Factor): Factor => ({ view, mode: transposeMode(mode) });
  const { A, B, C, triangle } = product;
  return {
    ...product,
    A: flip(B),
    B: flip(A),
    C: flip(C),
    triangle: triangle && opposite(triangle),
  };
}

/** The output of a product as a kernel argument. Refuses a coefficient of the wrong type. */
export function targetOf(product: Omit<Product, "A" | "B">): Arguments<Target> {
  const { caller, C, alpha, beta, triangle, hermitian = false } = product;
  return {
    C,
    alpha: coefficient(caller, "alpha", alpha, C.view.dtype),
    beta: coefficient(caller, "beta", beta, C.view.dtype),
    triangle,
    hermitian: flag(hermitian),
  };
}

/** op(view), but for its conjugation. */
export const oriented = helper("oriented", {}, ({ transposed }, { view, mode }: Factor<Matrix>) =>
  mode === "T" || mode === "H" ? transposed(view) : view,
);

/** An element or pack from `oriented(factor)`, conjugated if the mode says so. */
export const conjugated = helper(
  "conjugated",
  {},
  ({ conj }, { mode }: Factor<Matrix>, x: number) => (mode === "C" || mode === "H" ? conj(x) : x),
);

/** op(view)[i][j]. */
export const entry = helper(
  "entry",
  { oriented, conjugated },
  ({ oriented, conjugated }, factor: Factor<Matrix>, i: number, j: number) =>
    conjugated(factor, oriented(factor)[i][j]),
);

/** Whether C[i][j] is in the part of C that is written. */
export const isWritten = helper("isWritten", ({ triangle }: Target, i: number, j: number) =>
  triangle === "lower" ? j <= i : triangle === "upper" ? i <= j : true,
);

/** C[i][j] ← value(), if that entry is in the part that is written. */
export const assign = helper(
  "assign",
  { oriented, isWritten },
  ({ oriented, isWritten, re }, target: Target, i: number, j: number, value: () => number) => {
    if (!isWritten(target, i, j)) return;
    const x = value();
    oriented(target.C)[i][j] = target.hermitian && i === j ? re(x) : x;
  },
);

/** C[i][j] ← β·C[i][j] + α·sum, if that entry is in the part that is written. */
export const update = helper(
  "update",
  { assign, entry },
  ({ assign, entry }, target: Target, i: number, j: number, sum: number) => {
    const { C, alpha, beta } = target;
    // β = 0 must overwrite C, which may hold NaN.
    assign(target, i, j, () => (beta === 0 ? alpha * sum : beta * entry(C, i, j) + alpha * sum));
  },
);
