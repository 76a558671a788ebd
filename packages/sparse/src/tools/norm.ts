import { nrm2, nrminf } from "@sitos/blas";
import { type FloatType, parallelFor, range, type Vector, View } from "@sitos/core";
import { libraryKernel, requireChoice, requireFloats, scalarTypeOf } from "@sitos/core/internal";
import type { KernelGraph } from "@sitos/graph";
import { transposedPattern } from "@sitos/graph/internal";
import type { CrsMatrix } from "../crs-matrix.ts";
import { cleaned } from "../formats/clean.ts";
import { requireCrs } from "./operands.ts";

const NORMS = ["frobenius", "one", "infinity", "max"] as const;

/** Which norm `matrixNorm` takes. */
export type MatrixNorm = (typeof NORMS)[number];

interface RowSums {
  graph: KernelGraph;
  permutation?: Vector;
  values: Vector;
  sums: Vector;
}

const rowSumKernel = libraryKernel("matrixNorm.rows", (i, args: RowSums) => {
  const { graph, permutation, values, sums } = args;
  let sum = 0;
  for (let k = graph.rowOffsets[i], end = graph.rowOffsets[i + 1]; k < end; k++) {
    sum += Math.abs(values[permutation ? permutation[k] : k]);
  }
  sums[i] = sum;
});

/**
 * √Σ |aᵢⱼ|² (`"frobenius"`), the greatest sum of magnitudes in a column (`"one"`) or in a row
 * (`"infinity"`), or the greatest magnitude (`"max"`), in O(rows + cols + nnz). Duplicates add up
 * first. It is NaN if an entry is, and overflows only if the result does.
 *
 * @throws {ArgumentError} if the norm is unknown, or A is neither real nor complex.
 */
export async function matrixNorm(
  A: CrsMatrix<FloatType>,
  norm: MatrixNorm = "frobenius",
): Promise<number> {
  const caller = "matrixNorm";
  requireCrs(caller, "A", A);
  requireFloats(caller, "A", A);
  requireChoice(caller, "norm", norm, NORMS);
  using source = cleaned(A);
  const { values, space } = source;
  if (norm === "frobenius") return await nrm2(values);
  if (norm === "max") return await nrminf(values);

  const transposed = norm === "one" ? transposedPattern(source.graph) : undefined;
  const graph = transposed?.graph ?? source.graph;
  const dtype = scalarTypeOf(A.dtype).primitive as "f32" | "f64";
  using sums = View.uninitialized([graph.rows], { dtype, space });
  const args = { graph, permutation: transposed?.permutation, values, sums };
  parallelFor(range(graph.rows, { space, work: graph.rowOffsets }), rowSumKernel, args);
  return await nrminf(sums);
}
