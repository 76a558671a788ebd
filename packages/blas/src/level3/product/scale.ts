import { mdRange, parallelFor, type Space } from "@sitos/core";
import { libraryKernel } from "@sitos/core/internal";
import {
  assign,
  entry,
  extentOf,
  isRowMajor,
  type Product,
  type Target,
  targetOf,
} from "./product.ts";

const scaleKernel = libraryKernel(
  "gemm.scale",
  { assign, entry },
  ([i, j]: readonly number[], target: Target, { assign, entry }) =>
    assign(target, i, j, () => (target.beta === 0 ? 0 : target.beta * entry(target.C, i, j))),
);

/** C ← β·C: all that is left of a product when α is 0 or the inner dimension is empty. */
export function scaleOutput(output: Omit<Product, "A" | "B">, space: Space): void {
  const { C, beta, hermitian } = output;
  const target = targetOf(output);
  if (C.view.size === 0 || (beta === 1 && !hermitian)) return;
  const order = isRowMajor(C) ? "right" : "left";
  parallelFor(mdRange([extentOf(C, 0), extentOf(C, 1)], { space, order }), scaleKernel, target);
}
