/** Scaling a matrix so that no square of an entry that matters overflows or underflows. */
import {
  type Matrix,
  NumericalError,
  parallelFor,
  parallelReduce,
  range,
  type Vector,
  type View,
} from "@sitos/core";
import { libraryKernel } from "@sitos/core/internal";
import { elementsOf } from "./assign.ts";
import { finite, magnitude, powerOfTwo } from "./scalars.ts";
import type { Workspace } from "./workspace.ts";

type Entry = [number, number];

const largestKernel = libraryKernel(
  "lapack.largest",
  { magnitude },
  ([i, j]: Entry, { A }: { A: Matrix }, { magnitude }) => magnitude(A[i][j]),
);

const notFiniteKernel = libraryKernel(
  "lapack.notFinite",
  { finite },
  ([i, j]: Entry, { A }: { A: Matrix }, { finite }) => (finite(A[i][j]) ? 0 : 1),
);

/** Dividing by a power of two is exact. A subnormal scale stays as it is. */
const roundKernel = libraryKernel(
  "lapack.roundScale",
  { powerOfTwo },
  (_, { scale }: { scale: Vector }, { powerOfTwo }) => {
    scale[0] = scale[0] > 0 ? Math.min(powerOfTwo(scale[0]), scale[0]) : 1;
  },
);

const divideKernel = libraryKernel(
  "lapack.divide",
  ([i, j]: Entry, { A, scale }: { A: Matrix; scale: Vector }) => {
    A[i][j] /= scale[0];
  },
);

/** Rejects if a matrix holds NaN or ∞. */
export async function requireFinite(caller: string, name: string, A: View): Promise<void> {
  const found = await parallelReduce(elementsOf(A), notFiniteKernel, { A }, { reducer: "max" });
  if (found > 0) throw new NumericalError(`${caller}: ${name} holds NaN or ∞.`);
}

/** A ← A / scale[0]. */
export function divide(A: View, scale: View): void {
  parallelFor(elementsOf(A), divideKernel, { A, scale });
}

/**
 * Divides A so that its largest entry is 1 or a little more. Returns the divisor in a real view.
 */
export function normalise(work: Workspace, A: View): View {
  const scale = work.array([1], work.real);
  parallelReduce(elementsOf(A), largestKernel, { A }, { reducer: "max", into: scale });
  parallelFor(range(1, { space: work.space }), roundKernel, { scale });
  divide(A, scale);
  return scale;
}
