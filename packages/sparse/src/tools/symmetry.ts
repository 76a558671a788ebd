import { type DType, parallelReduce, range, type Vector } from "@sitos/core";
import {
  flag,
  libraryKernel,
  requireBoolean,
  requireFloats,
  requireOptions,
} from "@sitos/core/internal";
import type { KernelGraph } from "@sitos/graph";
import type { CrsMatrix } from "../crs-matrix.ts";
import { cleaned, cleaningOf } from "../formats/clean.ts";
import { findEntry } from "./find-entry.ts";
import { requireCrs, requireTolerance } from "./operands.ts";

/** Options of `isSymmetric`. */
export interface SymmetryOptions {
  /** The greatest |aᵢⱼ − aⱼᵢ| that passes. 0 by default. */
  tolerance?: number;
  /** Compares aᵢⱼ with the conjugate of aⱼᵢ. False by default. */
  hermitian?: boolean;
  /** Asks only whether (j, i) is stored wherever (i, j) is. False by default. */
  patternOnly?: boolean;
}

interface Comparison {
  graph: KernelGraph;
  /** Left out when only the pattern counts. */
  values?: Vector;
  tolerance: number;
  hermitian: boolean;
}

const mirrorKernel = libraryKernel(
  "isSymmetric",
  { findEntry },
  (i, { graph, values, tolerance, hermitian }: Comparison, { findEntry, conj }) => {
    for (let k = graph.rowOffsets[i], end = graph.rowOffsets[i + 1]; k < end; k++) {
      const mirror = findEntry(graph, graph.columns[k], i);
      if (values) {
        const a = hermitian ? conj(values[k]) : values[k];
        const b = mirror < 0 ? 0 : values[mirror];
        // Equal infinities match, although their difference is NaN.
        if (!(a === b || Math.abs(a - b) <= tolerance)) return false;
      } else if (mirror < 0) return false;
    }
    return true;
  },
);

/**
 * Whether A is square and |aᵢⱼ − aⱼᵢ| ≤ tolerance everywhere, in O(rows + nnz·log(longest row)).
 * Duplicates add up first, an entry that is not stored is 0, and NaN matches nothing.
 *
 * @throws {ArgumentError} if the tolerance is negative, or values are to be compared that are
 * neither real nor complex.
 */
export async function isSymmetric<T extends DType>(
  A: CrsMatrix<T>,
  options: SymmetryOptions = {},
): Promise<boolean> {
  const caller = "isSymmetric";
  requireCrs(caller, "A", A);
  requireOptions(caller, options);
  const { tolerance = 0, hermitian = false, patternOnly = false } = options;
  requireTolerance(caller, tolerance);
  requireBoolean(caller, "hermitian", hermitian);
  requireBoolean(caller, "patternOnly", patternOnly);
  if (!patternOnly) requireFloats(caller, "A", A);
  if (A.rows !== A.cols) return false;

  const { graph } = cleaningOf(A.graph);
  using source = patternOnly ? undefined : cleaned(A);
  const args = { graph, values: source?.values, tolerance, hermitian: flag(hermitian) };
  const policy = range(A.rows, { space: A.space, work: graph.rowOffsets });
  return await parallelReduce(policy, mirrorKernel, args, { reducer: "and" });
}
