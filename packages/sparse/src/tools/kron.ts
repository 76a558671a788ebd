import { ArgumentError, type DType, helper } from "@sitos/core";
import { bytesOf, method, requireMemory } from "@sitos/core/internal";
import { requireCapacity } from "@sitos/graph/internal";
import { CrsMatrix, type KernelMatrix } from "../crs-matrix.ts";
import { buildRows, type Emit, type Rule } from "../formats/build-rows.ts";
import { snapshot, vouchClean } from "../formats/clean.ts";
import { requireCrs } from "./operands.ts";

interface Product extends Rule {
  A: KernelMatrix;
  B: KernelMatrix;
}

/** Where the rows of A and of B begin and end that make up row i of their product. */
const factorsOf = helper("kron.factors", ({ A, B }: Product, i: number) => {
  const [a, b] = [(i / B.rows) | 0, i % B.rows];
  return [A.rowOffsets[a], A.rowOffsets[a + 1], B.rowOffsets[b], B.rowOffsets[b + 1]];
});

const length = method(
  helper("kron.length", { factorsOf }, ({ factorsOf }, product: Product, i: number) => {
    const [beginA, endA, beginB, endB] = factorsOf(product, i);
    return (endA - beginA) * (endB - beginB);
  }),
);

const entries = method(
  helper(
    "kron.entries",
    { factorsOf },
    ({ factorsOf }, product: Product, i: number, emit: Emit) => {
      const { A, B } = product;
      const [beginA, endA, beginB, endB] = factorsOf(product, i);
      for (let p = beginA; p < endA; p++) {
        const [first, a] = [A.columns[p] * B.cols, A.values[p]];
        for (let q = beginB; q < endB; q++) emit(first + B.columns[q], a * B.values[q]);
      }
    },
  ),
);

/**
 * The Kronecker product A ⊗ B, whose block (i, j) is aᵢⱼ·B, in time linear in its size.
 *
 * @throws {ArgumentError} if A and B differ in element type or memory.
 * @throws {MemoryError} if the result does not fit, before it is allocated.
 */
export async function kron<T extends DType>(
  A: CrsMatrix<T>,
  B: CrsMatrix<NoInfer<T>>,
): Promise<CrsMatrix<T>> {
  const caller = "kron";
  requireCrs(caller, "A", A);
  requireCrs(caller, "B", B);
  const { dtype, space } = A;
  requireMemory(caller, "B", B.values, "A", space);
  if (B.dtype !== dtype) {
    throw new ArgumentError(
      `${caller}: B holds ${B.dtype}, but A holds ${dtype}. They must have one element type.`,
    );
  }
  using left = snapshot(A);
  using right = snapshot(B);
  const [rows, cols] = [A.rows * B.rows, A.cols * B.cols];
  requireCapacity(caller, { rows, cols, nnz: left.nnz * right.nnz }, bytesOf(dtype));
  const rule = { A: left, B: right, entries, length };
  const [graph, values] = await buildRows<T, Product>(caller, { rows, cols, dtype, space }, rule);
  return new CrsMatrix(vouchClean(graph), values);
}
