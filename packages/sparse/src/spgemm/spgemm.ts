/** The one-call forms, which compute a pattern and its values together. */
import {
  ArgumentError,
  type Arguments,
  type DType,
  type ScalarLike,
  Scope,
  type View,
} from "@sitos/core";
import { requireOptions, toElement } from "@sitos/core/internal";
import type { CrsGraph } from "@sitos/graph";
import { adoptPattern } from "@sitos/graph/internal";
import type { CrsMatrix } from "../crs-matrix.ts";
import type { BsrMatrix } from "../formats/bsr-matrix.ts";
import { vouchClean } from "../formats/clean.ts";
import { arrangerFor } from "./factor.ts";
import type { Jacobi } from "./jacobi-weights.ts";
import { NumericPhase } from "./numeric.ts";
import type { Operand, SpgemmOptions } from "./options.ts";
import { type Product, productOf } from "./product.ts";
import { allocatePattern, allocateValues, matrixOf, sortRows } from "./result.ts";
import { analyse, type Symbolic } from "./symbolic.ts";

/** The option of a Jacobi step. */
export interface SpgemmJacobiOptions {
  /** The damping ω; 1 by default. */
  omega?: ScalarLike;
}

/** The graph of C, once its columns are written. Values that are written already move along. */
export async function finishPattern(
  { left, right, sorted }: Product,
  { ascending }: Pick<Symbolic, "ascending">,
  pattern: View<"i32">,
  values?: View,
): Promise<CrsGraph> {
  if (sorted && !ascending) sortRows(pattern, left.graph.rows, values);
  const graph = await adoptPattern(left.graph.rows, right.graph.cols, pattern);
  return sorted ? vouchClean(graph) : graph;
}

/** ω, once it is sure that the product can be a Jacobi step. */
export function omegaFor(caller: string, product: Product, options: SpgemmJacobiOptions) {
  requireOptions(caller, options);
  const { omega = 1 } = options;
  const { rows, cols } = product.left.source;
  if (product.blockSize) {
    throw new ArgumentError(`${caller}: a Jacobi step needs CRS matrices, but these are BSR.`);
  }
  if (rows !== cols)
    throw new ArgumentError(`${caller}: A must be square, but is ${rows}×${cols}.`);
  return toElement(caller, "omega", omega, product.dtype);
}

/** Both phases of a valid product, which may be a Jacobi step. */
export async function multiplyOnce(
  product: Product,
  A: Operand,
  B: Operand,
  jacobi?: Arguments<Jacobi>,
): Promise<Operand> {
  using scope = new Scope();
  const given = arrangerFor(scope, product)(A.values, B.values);
  const factors = { A: given.A, B: given.B, jacobi };
  const analysis = await analyse({ lasting: scope, passing: scope }, product, factors);
  if ("pattern" in analysis) {
    const graph = await finishPattern(product, { ascending: true }, analysis.pattern);
    return matrixOf(product, graph, analysis.values);
  }
  const { symbolic } = analysis;
  const entries = symbolic.rows.lengths.total;
  const pattern = scope.use(allocatePattern(product, entries));
  const C = scope.use(allocateValues(product, entries, false));
  const written = symbolic.fused ? C : undefined;
  symbolic.rows.write(pattern, written);
  const graph = scope.use(await finishPattern(product, symbolic, pattern, written));
  if (!written) {
    const numeric = new NumericPhase(scope, product, analysis, graph);
    const values = { A: given.A, B: given.B, C };
    if (jacobi) await numeric.jacobi(product.caller, values, jacobi);
    else numeric.multiply(values);
  }
  return matrixOf(product, graph, C);
}

/**
 * C = op(A)·op(B) on A's space, in time linear in the rows, entries and multiplications. Rows may
 * be unsorted and hold duplicates. Entries that cancel stay in C. Leave A and B as they are until
 * the promise settles, and use `planSpgemm` if only their values will change.
 *
 * @throws {ArgumentError} if shapes, types, formats, spaces or options do not fit.
 * @throws {MemoryError} with the size of C if that is too large, before it is allocated.
 */
export function spgemm<T extends DType>(
  A: CrsMatrix<T>,
  B: CrsMatrix<NoInfer<T>>,
  options?: SpgemmOptions,
): Promise<CrsMatrix<T>>;
export function spgemm<T extends DType>(
  A: BsrMatrix<T>,
  B: BsrMatrix<NoInfer<T>>,
  options?: SpgemmOptions,
): Promise<BsrMatrix<T>>;
export async function spgemm(A: Operand, B: Operand, options: SpgemmOptions = {}) {
  return await multiplyOnce(productOf("spgemm", A, B, options), A, B);
}

/**
 * C = (I − ωD⁻¹A)·B, where D is the diagonal of A, at the cost of `spgemm(A, B)` and with its
 * pattern. The modes apply first.
 *
 * @throws {NumericalError} with the `index` of the first row whose diagonal is missing, zero or
 * not finite.
 * @throws {ArgumentError} if A is not square, and as `spgemm` does.
 * @throws {MemoryError} as `spgemm` does.
 */
export function spgemmJacobi<T extends DType>(
  A: CrsMatrix<T>,
  B: CrsMatrix<NoInfer<T>>,
  options?: SpgemmOptions & SpgemmJacobiOptions,
): Promise<CrsMatrix<T>>;
export async function spgemmJacobi(
  A: Operand,
  B: Operand,
  options: SpgemmOptions & SpgemmJacobiOptions = {},
): Promise<Operand> {
  const caller = "spgemmJacobi";
  const product = productOf(caller, A, B, options);
  return await multiplyOnce(product, A, B, { omega: omegaFor(caller, product, options) });
}
