import { type DType, parallelFor, range, type Vector, View } from "@sitos/core";
import { libraryKernel } from "@sitos/core/internal";

interface Permutation {
  source: Vector;
  permutation: Vector;
  target: Vector;
}

const gather = libraryKernel(
  "transpose.gather",
  (k, { source, permutation, target }: Permutation) => {
    target[k] = source[permutation[k]];
  },
);

const gatherConjugates = libraryKernel(
  "transpose.gatherConjugates",
  (k, { source, permutation, target }: Permutation, { conj }) => {
    target[k] = conj(source[permutation[k]]);
  },
);

/** A new view of source[permutation[k]], or of its conjugate, computed in the source's space. */
export function permuteValues<T extends DType>(
  source: View<T>,
  permutation: View<"i32">,
  conjugate: boolean,
): View<T> {
  const { dtype, space, size } = source;
  const target = View.uninitialized([size], { dtype, space, label: "values" });
  try {
    const kernel = conjugate ? gatherConjugates : gather;
    parallelFor(range(size), kernel, { source, permutation, target });
    return target;
  } catch (error) {
    target.dispose();
    throw error;
  }
}
