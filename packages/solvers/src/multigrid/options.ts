import { axpby, type VectorLike } from "@sitos/blas";
import { ArgumentError, type FloatType, Scope, View } from "@sitos/core";
import { componentsOf } from "@sitos/core/internal";
import type { CrsMatrix } from "@sitos/sparse";
import { viewOf } from "../krylov/operands.ts";
import { type ChebyshevOptions, chebyshevSmoother } from "../preconditioners/chebyshev.ts";
import {
  type GaussSeidelOptions,
  gaussSeidelSmoother,
} from "../preconditioners/gauss-seidel/gauss-seidel.ts";
import { type JacobiOptions, jacobiSmoother } from "../preconditioners/jacobi.ts";
import type { SmootherFactory } from "../preconditioners/smoother.ts";
import {
  refuse,
  requireChoice,
  requireInteger,
  requireMemory,
  requireProblem,
  requireShape,
  requireType,
} from "../preconditioners/validate.ts";

/** A smoother with the options of the function of that name. */
type SmootherOptions =
  | ({ method: "chebyshev" } & Omit<ChebyshevOptions, "largestEigenvalue">)
  | ({ method: "jacobi" } & JacobiOptions)
  | ({ method: "gauss-seidel" } & GaussSeidelOptions);

/** Options of `multigrid`. */
export interface MultigridOptions<T extends FloatType = FloatType> {
  /** The unknowns of a node, which are consecutive rows and stay together; 1 by default. */
  blockSize?: number;
  /**
   * What A nearly annihilates, away from its boundary: a vector, or a view with one in each column.
   * By default, a constant for each of a node's unknowns. It is copied.
   */
  nearNullSpace?: VectorLike<T>;
  /** θ below 1. Above 0, the default, only entries with |aᵢⱼ| > θ·√|aᵢᵢ·aⱼⱼ| connect nodes. */
  threshold?: number;
  /** What runs before and after each coarse correction; `"chebyshev"` by default. */
  smoother?: SmootherOptions["method"] | SmootherOptions;
  /** Whether a level visits the next once, as by default, or twice. */
  cycle?: "V" | "W";
  /** A level of at most this many rows is the last, and is inverted; 100 by default, up to 500. */
  coarseSize?: number;
}

const caller = "multigrid";

/** One team inverts the last level in O(rows³), which up to here takes under a second. */
const MAX_COARSE_SIZE = 500;

/** Coarse blocks are dense, with a row for each vector, so their cost grows with its square. */
const MAX_VECTORS = 64;

/** A smoother need only damp the upper part of the spectrum, which coarse levels cannot show. */
const CHEBYSHEV = { degree: 2, eigenvalueRatio: 6 };

/** ω times the largest eigenvalue, which damps the spectrum's upper half by at least 3. */
const JACOBI_DAMPING = 4 / 3;

function smootherOf(given: Required<MultigridOptions>["smoother"]): SmootherFactory {
  const options = (
    typeof given === "object" && given ? given : { method: given }
  ) as SmootherOptions;
  const name = options === given ? "smoother.method" : "smoother";
  requireChoice(caller, name, options.method, ["chebyshev", "jacobi", "gauss-seidel"]);
  if (options.method === "gauss-seidel") return gaussSeidelSmoother(caller, options);
  if (options.method === "jacobi") {
    return jacobiSmoother(
      caller,
      options,
      async (splitting) => JACOBI_DAMPING / (await splitting.largestEigenvalue()),
    );
  }
  if ("largestEigenvalue" in options && options.largestEigenvalue !== undefined) {
    throw new ArgumentError(
      `${caller}: each level has its own largestEigenvalue, which is estimated. Leave it out.`,
    );
  }
  return chebyshevSmoother(caller, options, CHEBYSHEV);
}

/** Validates all but the vectors, and fills in the defaults. */
export function settingsOf(A: CrsMatrix, options: MultigridOptions) {
  requireProblem(caller, A, options);
  const { blockSize = 1, threshold = 0, smoother = "chebyshev", coarseSize = 100 } = options;
  const { cycle = "V" } = options;
  requireChoice(caller, "cycle", cycle, ["V", "W"]);
  requireInteger(caller, "blockSize", blockSize, 1, MAX_VECTORS);
  if (A.rows % blockSize !== 0) {
    refuse(caller, "blockSize", `a divisor of A's ${A.rows} rows`, blockSize);
  }
  if (typeof threshold !== "number" || !(threshold >= 0 && threshold < 1)) {
    refuse(caller, "threshold", "a number from 0, and below 1", threshold);
  }
  requireInteger(caller, "coarseSize", coarseSize, 1, MAX_COARSE_SIZE);
  return { blockSize, threshold, coarseSize, cycle, smoother: smootherOf(smoother) };
}

/** For each of a node's unknowns, the vector that is 1 there in every node. */
export function constantVectors(A: CrsMatrix, blockSize: number, owned: Scope): View {
  const { rows, dtype, space } = A;
  const parts = componentsOf(dtype);
  const numbers = new Float32Array(rows * blockSize * parts);
  for (let i = 0; i < rows; i++) numbers[(i * blockSize + (i % blockSize)) * parts] = 1;
  const shape = [rows, blockSize];
  return owned.use(View.from(numbers, { shape, dtype, space, label: "near null space" }));
}

/** Validates the user's vectors, and copies them into the columns of a matrix. */
export function copiedVectors(
  A: CrsMatrix<FloatType>,
  given: VectorLike<FloatType>,
  owned: Scope,
): View {
  const { rows, dtype, space } = A;
  const name = "nearNullSpace";
  using passing = new Scope();
  const B = viewOf(caller, name, given, A, passing);
  const width = B.rank === 2 ? B.shape[1] : 1;
  requireInteger(caller, `the number of columns in ${name}`, width, 1, MAX_VECTORS);
  requireShape(
    caller,
    name,
    B,
    B.rank === 2 ? [rows, width] : [rows],
    () => `A is ${rows}×${rows}`,
  );
  requireMemory(caller, name, B, "A", space);
  requireType(caller, name, B, dtype);
  const copy = owned.use(View.uninitialized([rows, width], { dtype, space, label: name }));
  axpby(B, B.rank === 2 ? copy : passing.use(copy.subview("all", 0)));
  return copy;
}
