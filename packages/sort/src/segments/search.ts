import { helper } from "@sitos/core";

/** The first index in [begin, end) at which `holds` fails, or `end`. It holds for a prefix. */
export const partitionPoint = helper(
  "sort.partitionPoint",
  (begin: number, end: number, holds: (index: number) => boolean): number => {
    let low = begin;
    let high = end;
    while (low < high) {
      const middle = low + ((high - low) >> 1);
      if (holds(middle)) low = middle + 1;
      else high = middle;
    }
    return low;
  },
);
