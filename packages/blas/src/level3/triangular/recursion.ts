/**
 * Halves a triangular matrix until its diagonal blocks are small, which leaves nearly all the work
 * to general products. With the half that depends on no other numbered 1:
 *
 *     solve:     X₁ = T₁₁⁻¹·B₁,  then  X₂ = T₂₂⁻¹·(B₂ − T₂₁·X₁)
 *     multiply:  X₂ = T₂₂·B₂ + T₂₁·B₁,  then  X₁ = T₁₁·B₁
 */
import type { View } from "@sitos/core";
import { multiply } from "../product/multiply.ts";
import { factor } from "../product/product.ts";
import { applyBlock, blockOrder, type TriangularOperation } from "./diagonal-block.ts";

type Range = readonly [begin: number, end: number];

/** B ← A⁻¹·B or B ← A·B. The views are unmanaged, so that their parts need no disposing. */
export function applyTriangle(A: View, B: View, operation: TriangularOperation): void {
  const { caller, triangle, mode } = operation;
  const order = A.shape[0];
  const block = blockOrder(A.dtype, A.space);
  if (order <= block) {
    applyBlock(A, B, operation);
    return;
  }
  const middle = Math.ceil(order / (2 * block)) * block;
  const head: Range = [0, middle];
  const tail: Range = [middle, order];
  const [one, two] = triangle === "lower" ? [head, tail] : [tail, head];
  const [B1, B2] = [B.subview(one), B.subview(two)];
  const first = () => applyTriangle(A.subview(one, one), B1, operation);
  const second = () => applyTriangle(A.subview(two, two), B2, operation);
  const couple = (alpha: number) => {
    const A21 = factor(A.subview(two, one), mode);
    multiply({ caller, A: A21, B: factor(B1), C: factor(B2), alpha, beta: 1 });
  };
  if (caller === "trsm") {
    first();
    couple(-1);
    second();
  } else {
    second();
    couple(1);
    first();
  }
}
