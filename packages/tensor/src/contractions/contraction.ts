/**
 * The one description of all nine contractions: out(c, l, r) = Σ_q left(c, l, q)·right(c, r, q).
 * Data is an operand with one field, and q runs over the points and their components together.
 */
import {
  type Arguments,
  constant,
  helper,
  type Indexed,
  int,
  type ScalarLike,
  type Vector,
  type View,
} from "@sitos/core";
import { coefficient, flag, isHost, restrided } from "@sitos/core/internal";

/** From this many products on, sizes that are compiled in repay that over repeated calls. */
const MIN_PRODUCTS_TO_SPECIALISE = 2 ** 13;

/** A view inside a kernel, of whichever rank the kind of contraction gives it. */
export interface AnyRank extends Indexed<AnyRank & number> {}

/** An input. Its dimensions are the cell, the field if it has fields, and those that are summed. */
export interface Operand<V = AnyRank> {
  view: V;
  hasFields: boolean;
}

/** The extents of l, r and q. */
export interface Sizes {
  rows: number;
  columns: number;
  terms: number;
}

/** A checked call. */
export interface Contraction {
  readonly left: Operand<View>;
  readonly right: Operand<View>;
  readonly out: View;
  readonly cells: number;
  readonly sizes: Sizes;
  readonly alpha: ScalarLike;
  readonly beta: ScalarLike;
}

/** What the kernel of every strategy gets. */
export interface ContractionArguments extends Sizes {
  left: Operand;
  right: Operand;
  out: AnyRank;
  alpha: number;
  beta: number;
}

/** The operand with its summed dimensions as one, if they lie evenly in this order. */
function folded({ view, hasFields }: Operand<View>, reversed: boolean): View | undefined {
  const kept = hasFields ? 2 : 1;
  const { shape, strides } = view;
  if (shape.length === kept + 1) return view;
  if (view.layout === "tiled") return undefined;
  let [step, terms] = [1, 1];
  for (let k = kept; k < shape.length; k++) {
    const d = reversed ? k : shape.length - 1 - (k - kept);
    if (terms === 1) step = strides[d];
    else if (shape[d] > 1 && strides[d] !== step * terms) return undefined;
    terms *= shape[d];
  }
  return restrided(view, [...shape.slice(0, kept), terms], [...strides.slice(0, kept), step]);
}

/** Both inputs with one summed dimension if their layouts allow, which spares decoding q. */
function foldedAlike({ left, right }: Contraction): View[] {
  for (const reversed of [false, true]) {
    const [a, b] = [folded(left, reversed), folded(right, reversed)];
    if (a && b) return [a, b];
  }
  return [left.view, right.view];
}

/** A contraction as a kernel's arguments. */
export function argumentsOf(caller: string, contraction: Contraction) {
  const { left, right, out, cells, alpha, beta } = contraction;
  const { rows, columns, terms } = contraction.sizes;
  const [a, b] = foldedAlike(contraction);
  const specialises =
    isHost(out.space) && cells * rows * columns * terms >= MIN_PRODUCTS_TO_SPECIALISE;
  const size = specialises ? constant : int;
  // Only where cells come first are the other strides the same for any number of them.
  const compiled = (view: View) =>
    specialises && view.strides.every((stride) => stride <= view.strides[0])
      ? constant(view, { batched: true })
      : view;
  return {
    left: { view: compiled(a), hasFields: flag(left.hasFields) },
    right: { view: compiled(b), hasFields: flag(right.hasFields) },
    out: compiled(out),
    rows: size(rows),
    columns: size(columns),
    terms: size(terms),
    alpha: coefficient(caller, "alpha", alpha, out.dtype),
    beta: coefficient(caller, "beta", beta, out.dtype),
  } satisfies Arguments<ContractionArguments>;
}

/** The function q ↦ operand(c, field, q). */
export const termsOf = helper(
  "contract.terms",
  ({ view, hasFields }: Operand, c: number, field: number) => {
    const block = hasFields ? view[c][field] : view[c];
    const { shape } = block;
    return (q: number): number => {
      if (shape.length === 1) return block[q];
      if (shape.length === 2) return block[(q / shape[1]) | 0][q % shape[1]];
      const line = (q / shape[2]) | 0;
      return block[(line / shape[1]) | 0][line % shape[1]][q % shape[2]];
    };
  },
);

/** out(c, l, r) ← β·out(c, l, r) + α·sum. */
export const update = helper(
  "contract.update",
  (
    { out, alpha, beta }: Pick<ContractionArguments, "out" | "alpha" | "beta">,
    [c, l, r]: readonly number[],
    sum: number,
  ) => {
    const rank = out.shape.length;
    const line: Vector = rank === 1 ? out : rank === 2 ? out[c] : out[c][l];
    const at = rank === 1 ? c : r;
    // β = 0 must overwrite out, which may hold NaN.
    line[at] = beta === 0 ? alpha * sum : beta * line[at] + alpha * sum;
  },
);
