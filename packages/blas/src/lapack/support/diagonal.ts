/** Finding the pivot at which a factorisation failed. The factors themselves record it. */
import { type Matrix, NumericalError, parallelReduce, range, type View } from "@sitos/core";
import { libraryKernel } from "@sitos/core/internal";
import { finite } from "./scalars.ts";

/** What every entry of a diagonal must be, besides finite. */
type Demand = "nonzero" | "positive";

const firstFailureKernel = libraryKernel(
  "lapack.firstFailure",
  { finite },
  (k, { A, demand }: { A: Matrix; demand: Demand }, { finite, re, im, highest }) => {
    const pivot = A[k][k];
    const meets = demand === "positive" ? re(pivot) > 0 : re(pivot) !== 0 || im(pivot) !== 0;
    return { notFinite: finite(pivot) ? highest(k) : k, unfit: meets ? highest(k) : k };
  },
);

const FAILURES: Record<Demand, (index: number) => string> = {
  nonzero: (index) => `A is singular: pivot ${index} (from 0) is zero.`,
  positive: (index) => `A is not positive definite: pivot ${index} (from 0) is not positive.`,
};

/** Rejects with the index of the first diagonal entry that is not as demanded, if there is one. */
export async function requirePivots(caller: string, A: View, demand: Demand): Promise<void> {
  const count = Math.min(...A.shape);
  const { notFinite, unfit } = await parallelReduce(
    range(count, { space: A.space }),
    firstFailureKernel,
    { A, demand },
    { reducer: "min" },
  );
  const index = Math.min(notFinite, unfit);
  if (index >= count) return;
  const cause =
    index === notFinite
      ? `pivot ${index} (from 0) is not finite. A holds NaN or ∞, or its factors overflow.`
      : FAILURES[demand](index);
  throw new NumericalError(`${caller}: ${cause}`, { index });
}
