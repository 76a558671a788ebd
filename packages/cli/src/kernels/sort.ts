import { ArgumentError, deepCopy, Scope, View } from "@sitos/core";
import { type SortOptions, sort } from "@sitos/sort";
import { choose } from "../errors.ts";
import { elementBytes } from "../footprint.ts";
import { loadDense } from "../input.ts";
import type { SharedOptions } from "../options.ts";
import { isComplex } from "../scalars.ts";
import { progress } from "../terminal/progress.ts";
import type { CommandKernel } from "./kernel.ts";

const ALGORITHMS = ["auto", "radix", "bitonic", "bin"] as const;

function sortOptions({
  algorithm = "auto",
}: SharedOptions): Required<Pick<SortOptions, "algorithm">> {
  return { algorithm: choose("sort algorithm", algorithm, ALGORITHMS) };
}

function requireReal(name: string, { dtype }: View): void {
  if (!isComplex(dtype)) return;
  throw new ArgumentError(`sort: ${name} is complex, and complex numbers have no order.`);
}

/** A vector in ascending order; of a matrix with several rows, each column. */
export const sortKernel: CommandKernel = {
  operands: ["x"],
  algorithms: ALGORITHMS,

  async run([input], space, options) {
    using scope = new Scope();
    const X = scope.use(await loadDense(input, space, options));
    requireReal(`x (${input})`, X);
    const columns = X.shape[0] === 1 ? scope.use(X.transposed()) : X;
    for (let column = 0; column < columns.shape[1]; column++) {
      progress("Sorting", column, columns.shape[1]);
      using keys = columns.subview("all", column);
      sort(keys, sortOptions(options));
    }
    return X.subview("all", "all");
  },

  prepare(A, scope, options) {
    const { values, nnz, dtype, space } = A;
    requireReal("the matrix", values);
    const keys = scope.use(View.uninitialized([nnz], { dtype, space }));
    const chosen = sortOptions(options);
    return {
      algorithm: chosen.algorithm,
      flops: 0,
      bytes: elementBytes(A, 2 * nnz),
      // Each call starts from the same keys, so the copy is timed too.
      call: () => deepCopy(values, keys).then(() => sort(keys, chosen)),
      async verify() {
        const [sorted, expected] = [await keys.read(), (await values.read()).sort()];
        const wrong = expected.findIndex((key, i) => !Object.is(key, sorted[i]));
        return wrong < 0 ? undefined : `key ${wrong} is ${sorted[wrong]}, not ${expected[wrong]}`;
      },
    };
  },
};
