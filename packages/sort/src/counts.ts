import { int, parallelScan, range, type Vector, type View } from "@sitos/core";
import { libraryKernel } from "@sitos/core/internal";

const scanKernel = libraryKernel(
  "sort.scan",
  (k, { counts, first }: { counts: Vector; first: number }, { prefix }) => {
    counts[k] = first + prefix(counts[k]);
  },
);

/** Replaces each count by the position at which its entries start, counting from `first`. */
export function countsToPositions(counts: View<"i32">, first = 0): void {
  parallelScan(range(counts.size), scanKernel, { counts, first: int(first) }, { into: null });
}
