/** A matrix from a rule that lists each row's entries, on its own space: count, scan and fill. */
import {
  type Arguments,
  type DType,
  helper,
  MemoryError,
  parallelFor,
  parallelScan,
  range,
  Scope,
  type Space,
  type Vector,
  View,
} from "@sitos/core";
import { bytesOf, hostArray, isHost, libraryKernel, MAX_INDEX, rehome } from "@sitos/core/internal";
import type { CrsGraph } from "@sitos/graph";
import { adoptPattern, requireCapacity } from "@sitos/graph/internal";
import { sortDistinctRows } from "./sort-distinct.ts";
import { sumInto } from "./summation.ts";

/** Appends an entry to the row and gives its position. A rule that has no value stores its own. */
export type Emit = (column: number, value?: number) => number;

/** What a rule's helpers are to a kernel. */
export interface Rule<Values = Vector> {
  /** Emits row i's entries, alike in both passes. Only the second has the result's `values`. */
  entries(i: number, emit: Emit, values: Values | undefined): void;
  /** How many they are, if that is known without listing them. */
  length?(i: number): number;
}

/** The matrix to build. */
export interface Blueprint<T extends DType> {
  rows: number;
  cols: number;
  dtype: T;
  space: Space;
  /** The shape of each entry's value, if it is not a scalar. */
  block?: readonly number[];
  /** Whether to sort each row after it has been emitted. No column may then repeat in a row. */
  sort?: boolean;
  /** Offsets that say how much work each row is. */
  work?: View<"i32">;
}

const countKernel = libraryKernel(
  "sparse.countRows",
  (i, { rule, offsets }: { rule: Rule; offsets: Vector }) => {
    let count = 0;
    if (rule.length) count = rule.length(i);
    else rule.entries(i, () => count++, undefined);
    offsets[i] = count;
  },
);

const scanKernel = libraryKernel(
  "sparse.scanRows",
  (i, { offsets }: { offsets: Vector }, { prefix }) => {
    offsets[i] = prefix(i < offsets.length - 1 ? offsets[i] : 0);
  },
);

/** A sum of counts that stops at the greatest index, where a plain one would wrap round. */
const SATURATING = {
  init: helper("sparse.noEntries", () => 0),
  join: helper(
    "sparse.addCounts",
    {},
    ({ highest }, a: number, b: number) => Math.min(a, highest(a) - b) + b,
  ),
};

interface Fill {
  rule: Rule;
  rowOffsets: Vector;
  columns: Vector;
  values: Vector;
}

const fillKernel = libraryKernel("sparse.fillRows", (i, args: Fill) => {
  const { rule, rowOffsets, columns, values } = args;
  let next = rowOffsets[i];
  const emit: Emit = (column, value) => {
    columns[next] = column;
    if (value !== undefined) values[next] = value;
    return next++;
  };
  rule.entries(i, emit, values);
});

/**
 * The graph and values that a rule describes. On the host both passes have run when the call
 * returns. On a device the second waits for the count, and what the rule reads must not change.
 *
 * @throws {MemoryError} if the result does not fit, before it is allocated.
 */
export async function buildRows<T extends DType, R extends Rule<never>>(
  caller: string,
  { rows, cols, dtype, space, block = [], sort = false, work }: Blueprint<T>,
  given: Arguments<R>,
): Promise<readonly [CrsGraph, View<T>]> {
  using scope = new Scope();
  const rule = given as Arguments<Rule>;
  const indices = (length: number) =>
    scope.use(View.uninitialized([length], { dtype: "i32", space, label: "pattern" }));
  const part = (view: View<"i32">, begin: number, end: number) =>
    scope.use(view.subview([begin, end]));

  requireCapacity(caller, { rows, cols, nnz: 0 });
  const offsets = indices(rows + 1);
  parallelFor(range(rows, { space, work }), countKernel, { rule, offsets });
  parallelScan(range(rows + 1), scanKernel, { offsets }, { reducer: SATURATING, into: null });
  const bounds = isHost(space) ? hostArray(offsets, "read") : await offsets.read();
  const nnz = bounds[rows];
  if (nnz === MAX_INDEX) {
    throw new MemoryError(`${caller}: the result reaches the limit of ${MAX_INDEX} entries.`);
  }
  const valueBytes = block.reduce((bytes, extent) => bytes * extent, bytesOf(dtype));
  requireCapacity(caller, { rows, cols, nnz }, valueBytes);

  const storage = indices(rows + 1 + nnz);
  const rowOffsets = part(storage, 0, rows + 1);
  const columns = part(storage, rows + 1, storage.size);
  const values = scope.use(View.uninitialized([nnz, ...block], { dtype, space, label: "values" }));
  sumInto({}, offsets, rowOffsets);
  const policy = range(rows, { space, work: work ?? offsets });
  parallelFor(policy, fillKernel, { rule, rowOffsets, columns, values });
  if (sort) sortDistinctRows(bounds, { offsets, columns, values });
  return [await adoptPattern(rows, cols, storage), rehome(values, space)];
}
