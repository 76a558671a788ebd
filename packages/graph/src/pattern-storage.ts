/**
 * A pattern is one i32 allocation, so that a GPU kernel binds one buffer for it:
 *
 *     [ rowOffsets: rows + 1 | columns: nnz | anything else ],   nnz = rowOffsets[rows].
 */

import { serial, View } from "@sitos/core";
import { hostArray } from "@sitos/core/internal";

/** Windows on a pattern in the heap. They are valid while its storage lives. */
export interface HostPattern {
  readonly rowOffsets: Int32Array;
  readonly columns: Int32Array;
}

/** Uninitialised host storage for the row offsets and `capacity` more integers. */
export function allocatePattern(rows: number, capacity: number): View<"i32"> {
  return View.uninitialized([rows + 1 + capacity], {
    dtype: "i32",
    space: serial(),
    label: "pattern",
  });
}

/** Windows on the row offsets, and on the `count` integers after them. */
export function patternIn(storage: View<"i32">, rows: number, count: number): HostPattern {
  const array = hostArray(storage, "read");
  return {
    rowOffsets: array.subarray(0, rows + 1),
    columns: array.subarray(rows + 1, rows + 1 + count),
  };
}

/** A read-only view of `count` integers from `begin`, which keeps the storage alive. */
export function readOnlyPart(storage: View<"i32">, begin: number, count: number): View<"i32"> {
  const writable = storage.subview([begin, begin + count]);
  const part = writable.readOnly();
  writable.dispose();
  return part;
}
