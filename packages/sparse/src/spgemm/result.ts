/** Storage for C, once the symbolic phase has counted its rows. */
import {
  heapUsage,
  int,
  MemoryError,
  parallelScan,
  range,
  type Vector,
  View,
  type WebGpuSpace,
} from "@sitos/core";
import {
  bytesOf,
  describeBytes,
  isHost,
  libraryKernel,
  MAX_INDEX,
  rehome,
} from "@sitos/core/internal";
import type { CrsGraph } from "@sitos/graph";
import { sortValidSegments } from "@sitos/sort/internal";
import { CrsMatrix } from "../crs-matrix.ts";
import { BsrMatrix } from "../formats/bsr-matrix.ts";
import type { Operand } from "./options.ts";
import type { Product } from "./product.ts";

const offsetsKernel = libraryKernel(
  "spgemm.offsets",
  (
    row,
    { counts, offsets, rows }: { counts: Vector; offsets: Vector; rows: number },
    { prefix },
  ) => {
    offsets[row] = prefix(row < rows ? counts[row] : 0);
  },
);

/** offsets[i] ← the sum of the counts before row i, for i up to `rows`. The two may be one view. */
export function countsToOffsets(counts: View<"i32">, offsets: View<"i32">, rows: number): void {
  const args = { counts, offsets, rows: int(rows) };
  parallelScan(range(rows + 1), offsetsKernel, args, { into: null });
}

/** Why C cannot exist, if that is plain without trying. */
function obstacleTo({ space, blockSize = 1 }: Product, entries: number, bytes: number[]) {
  if (entries * blockSize ** 2 > MAX_INDEX) return `beyond the limit of ${MAX_INDEX} entries`;
  const [pattern, values] = bytes;
  const { usedBytes, limitBytes } = heapUsage();
  // A graph on a device keeps a copy in the heap.
  if (usedBytes + pattern + (isHost(space) ? values : 0) > limitBytes) {
    return `but the heap has ${describeBytes(limitBytes - usedBytes)} left`;
  }
  if (isHost(space)) return undefined;
  const { limits } = (space as WebGpuSpace).device;
  const limit = Math.min(limits.maxBufferSize, limits.maxStorageBufferBindingSize);
  if (Math.max(pattern, values) <= limit) return undefined;
  return `but a buffer on this device holds at most ${describeBytes(limit)}`;
}

/** Calls `allocate` for a part of C, unless C is too large. Any refusal gives C's size. */
function ifItFits<T>(product: Product, entries: number, isNew: boolean, allocate: () => T): T {
  const { caller, dtype, blockSize = 1, left } = product;
  const patternBytes = isNew ? Int32Array.BYTES_PER_ELEMENT * (left.graph.rows + 1 + entries) : 0;
  const valueBytes = bytesOf(dtype) * blockSize ** 2 * entries;
  const size = () =>
    `${caller}: the product has ${entries * blockSize ** 2} entries, which need ` +
    describeBytes(patternBytes + valueBytes);
  const obstacle = obstacleTo(product, entries, [patternBytes, valueBytes]);
  if (obstacle) throw new MemoryError(`${size()}, ${obstacle}.`);
  try {
    return allocate();
  } catch (cause) {
    if (!(cause instanceof MemoryError)) throw cause;
    throw new MemoryError(`${size()}. ${cause.message}`, { cause });
  }
}

/** Room for C's pattern as one view: its row offsets, and then its columns. */
export function allocatePattern(product: Product, entries: number): View<"i32"> {
  const { space, left } = product;
  return ifItFits(product, entries, true, () =>
    View.uninitialized([left.graph.rows + 1 + entries], { dtype: "i32", space, label: "pattern" }),
  );
}

/** The shape of the values of this many entries, or blocks. */
export const valuesShape = ({ blockSize }: Product, entries: number): number[] =>
  blockSize ? [entries, blockSize, blockSize] : [entries];

/** Room for C's values. */
export function allocateValues(product: Product, entries: number, zeroed: boolean): View {
  const { dtype, space } = product;
  const shape = valuesShape(product, entries);
  const options = { dtype, space, label: "values" };
  return ifItFits(product, entries, false, () =>
    zeroed ? View.zeros(shape, options) : View.uninitialized(shape, options),
  );
}

/** Sorts the rows of such a pattern, and moves any values along. */
export function sortRows(pattern: View<"i32">, rows: number, values?: View): void {
  if (pattern.size - (rows + 1) < 2) return;
  using offsets = pattern.subview([0, rows + 1]);
  using keys = pattern.subview([rows + 1, pattern.size]);
  sortValidSegments(offsets, { keys, values });
}

/** A matrix in the factors' format, with a handle of its own on `values`. */
export function matrixOf({ blockSize, space }: Product, graph: CrsGraph, values: View): Operand {
  const own = rehome(values, space);
  return blockSize ? new BsrMatrix(graph, own) : new CrsMatrix(graph, own);
}
