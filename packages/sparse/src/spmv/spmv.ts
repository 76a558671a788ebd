import {
  type Arguments,
  type ArrayOf,
  constant,
  type DType,
  type Kernel,
  type Policy,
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
  type PreparedLaunch,
  prepareFor,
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

/** A call, with its launch. */
interface Call {
  readonly x: View;
  readonly y: View;
  readonly alpha: ScalarLike;
  readonly beta: ScalarLike;
  readonly mode: SpmvMode;
  launch?: PreparedLaunch;
}

/**
 * The last call on each matrix. Iterative methods repeat it, and on a small matrix checking and
 * binding the operands again would take as long as the product.
 */
const lastCalls = new WeakMap<CrsMatrix, Call>();

function multiply(A: CrsMatrix, x: View, y: View, options: SpmvOptions): void {
  const { alpha = 1, beta = 0, mode = "N" } = options;
  const last = lastCalls.get(A);
  const sameOperands = last?.x === x && last.y === y && last.mode === mode;
  if (sameOperands && Object.is(last.alpha, alpha) && Object.is(last.beta, beta)) {
    last.launch ??= dispatch(A, last, prepareFor);
    last.launch.run();
    return;
  }
  const call = { x, y, alpha, beta, mode, launch: undefined };
  dispatch(A, call, parallelFor);
  lastCalls.set(A, call);
}

/** `parallelFor` or `prepareFor`. */
type Launcher<Result> = <Index>(
  policy: Policy<Index>,
  kernel: Kernel<SpmvArguments, Index>,
  args: Arguments<SpmvArguments>,
) => Result;

/** Validates a call, chooses its kernel, and hands that to `launch`. */
function dispatch<Result>(A: CrsMatrix, call: Call, launch: Launcher<Result>): Result {
  const { x, y, alpha, beta, mode } = call;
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
    return launch(range(pattern.rows, { space, work: pattern.rowOffsets }), rowKernel, args);
  }
  const teamSize = TEAM_INVOCATIONS / lanes;
  const league = Math.ceil(pattern.rows / teamSize);
  return launch(teams(league, { space, teamSize, vectorLength: lanes }), teamKernel, args);
}
