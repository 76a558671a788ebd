import {
  type Arguments,
  type ArrayOf,
  constant,
  type DType,
  type PrimitiveOf,
  parallelFor,
  range,
  type ScalarLike,
  Scope,
  teams,
  View,
} from "@sitos/core";
import {
  hostArray,
  isHost,
  refuse,
  requireChoice,
  requireMemory,
  requireWritable,
  toElement,
} from "@sitos/core/internal";
import { transposedPattern } from "@sitos/graph/internal";
import { CrsMatrix } from "../crs-matrix.ts";
import { cpuLanes, gpuLanes } from "./choose-lanes.ts";
import { rowKernel, type SpmvArguments, teamKernel } from "./kernels.ts";
import {
  isTransposed,
  requireOperands,
  type SpmvMode,
  type VectorLike,
  viewOf,
} from "./validate.ts";

export type { SpmvMode };

/** Options of `spmv`. */
export interface SpmvOptions {
  /** 1 by default. */
  alpha?: ScalarLike;
  /** 0 by default, in which case y is not read. */
  beta?: ScalarLike;
  /** `"N"` for A (the default), `"C"` for its conjugate, `"T"` for Aᵀ and `"H"` for Aᴴ. */
  mode?: SpmvMode;
}

/** The type of a factor whose product has type `T`: that type, or the plain real one. */
type Factor<T extends DType> = NoInfer<T | PrimitiveOf<T>>;

const MODES = ["N", "C", "T", "H"];
const [ZERO, ONE, YES, NO] = [0, 1, true, false].map((value) => constant(value));

/** The invocations in one GPU team, over all its threads and lanes. */
const TEAM_INVOCATIONS = 128;

/** 0 and 1 are compiled in, which spares the multiplication and, for β = 0, reading y. */
function coefficient(name: string, value: ScalarLike, dtype: DType): Arguments<number> {
  return value === 1 ? ONE : Object.is(value, 0) ? ZERO : toElement("spmv", name, value, dtype);
}

/**
 * y ← β·y + α·op(A)·x, in O(rows + nnz), on A's space. The first transposed call on a graph
 * transposes its pattern on the host, and the graph keeps that. Typed arrays are copied in and out.
 *
 * A and x each have y's element type or are real; with packs or duals, one call multiplies an
 * ensemble of matrices or carries derivatives along.
 *
 * @throws {ArgumentError} if shapes, types or spaces do not fit, or if y overlaps an input.
 */
export function spmv<T extends DType>(
  A: CrsMatrix<Factor<T>>,
  x: View<Factor<T>> | ArrayOf<NoInfer<T>>,
  y: View<T>,
  options?: SpmvOptions,
): void;
export function spmv<T extends DType>(
  A: CrsMatrix<T>,
  x: View<NoInfer<T>> | ArrayOf<NoInfer<T>>,
  y: ArrayOf<NoInfer<T>>,
  options?: SpmvOptions,
): void;
export function spmv(A: CrsMatrix, x: VectorLike, y: VectorLike, options: SpmvOptions = {}): void {
  if (!(A instanceof CrsMatrix)) refuse("spmv", "A", "a CrsMatrix", A);
  if (x instanceof View && y instanceof View) {
    multiply(A, x, y, options);
    return;
  }
  if (!isHost(A.space))
    refuse("spmv", "each vector", `a View on ${A.space.name}`, x instanceof View ? y : x);
  const scope = new Scope();
  try {
    const input = x instanceof View ? x : scope.use(viewOf("x", x, A));
    const output = y instanceof View ? y : scope.use(viewOf("y", y, A));
    multiply(A, input, output, options);
    if (!(y instanceof View)) y.set(hostArray(output, "read"));
  } finally {
    scope.dispose();
  }
}

function multiply(
  A: CrsMatrix,
  x: View,
  y: View,
  { alpha = 1, beta = 0, mode = "N" }: SpmvOptions,
): void {
  const { space } = A;
  requireChoice("spmv", "mode", mode, MODES);
  requireOperands(A, x, y, mode);
  requireMemory("spmv", "x", x, "A", space);
  requireMemory("spmv", "y", y, "A", space);
  requireWritable("spmv", "y", y);
  const scaling = coefficient("alpha", alpha, y.dtype);
  const keeping = coefficient("beta", beta, y.dtype);

  const transposed = isTransposed(mode) ? transposedPattern(A.graph) : undefined;
  const pattern = transposed?.graph ?? A.graph;
  const meanRowLength = pattern.nnz / Math.max(pattern.rows, 1);
  const lanes = isHost(space) ? cpuLanes(meanRowLength) : gpuLanes(meanRowLength);
  const args: Arguments<SpmvArguments> = {
    pattern,
    values: A.values,
    permutation: transposed?.permutation,
    conjugate: mode === "C" || mode === "H" ? YES : NO,
    x,
    y,
    alpha: scaling,
    beta: keeping,
    lanes: constant(lanes),
  };
  if (isHost(space) || lanes === 1) {
    parallelFor(range(pattern.rows, { space, work: pattern.rowOffsets }), rowKernel, args);
  } else {
    const teamSize = TEAM_INVOCATIONS / lanes;
    const league = Math.ceil(pattern.rows / teamSize);
    parallelFor(teams(league, { space, teamSize, vectorLength: lanes }), teamKernel, args);
  }
}
