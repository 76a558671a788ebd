/**
 * A lone thread need not count C's rows: each starts where the last one ended. It writes into room
 * that is guessed, enlarged if need be, and trimmed in the end.
 */
import {
  type Arguments,
  int,
  MemoryError,
  parallelReduce,
  type Scope,
  type Team,
  teams,
  type Vector,
  View,
} from "@sitos/core";
import { compactKernel, hostArray, trimmed } from "@sitos/core/internal";
import { hostPattern } from "@sitos/graph/internal";
import { requireRegular, weightsFor } from "./jacobi-weights.ts";
import type { Product } from "./product.ts";
import { type Fused, writeFromColumns } from "./row-pattern.ts";
import { LONE_STRETCH_COST } from "./schedule.ts";

/** The first guess is no larger. What it holds tells well enough how much the rest will need. */
const MAX_FIRST_ENTRIES = 2 ** 21;

/** Room that is never written costs nothing, and a second enlargement copies nearly all of C. */
const HEADROOM = 1.5;

/** A larger product is counted, so that it is refused before it fills the heap, if at all. */
const MAX_ENTRIES = 2 ** 26;

/** C's row offsets and columns end to end, and its values. */
export interface Written {
  readonly pattern: View<"i32">;
  readonly values: View;
}

interface Stretch {
  product: Fused;
  pattern: Vector;
  values: Vector;
  begin: number;
  end: number;
}

/** Gives the first row that is not written: for lack of room, or as ~row for lack of a diagonal. */
const stretchKernel = compactKernel(
  "spgemm.onePass",
  { writeFromColumns, weightsFor },
  (team: Team, { product, pattern, values, begin, end }: Stretch, tools) => {
    const { A, factors } = product;
    const columns = tools.slice(pattern, A.rowOffsets.length);
    if (begin === 0) pattern[0] = 0;
    let first = pattern[begin];
    for (let row = begin; row < end; row++) {
      const [from, to] = [A.rowOffsets[row], A.rowOffsets[row + 1]];
      const task = { row, begin: from, end: to, idle: false, follows: false };
      if (factors) if (tools.weightsFor(A, factors.A, task, factors.jacobi).singular) return ~row;
      const target = { columns, values, first, end: columns.length };
      const length = tools.writeFromColumns(team, product, task, target, () => 0);
      if (length < 0 || length > columns.length - first) return row;
      first += length;
      pattern[row + 1] = first;
    }
    return end;
  },
);

/** Room for so many entries, if it is to be had. */
function roomFor(scope: Scope, { left, dtype, space }: Product, entries: number) {
  if (entries > MAX_ENTRIES) return undefined;
  const words = left.graph.rows + 1 + entries;
  let pattern: View<"i32"> | undefined;
  try {
    pattern = scope.use(View.uninitialized([words], { dtype: "i32", space, label: "pattern" }));
    const values = scope.use(View.uninitialized([entries], { dtype, space, label: "values" }));
    return { pattern, values };
  } catch (error) {
    pattern?.dispose();
    if (error instanceof MemoryError) return undefined;
    throw error;
  }
}

/** Larger room with the rows before `row` in it, if it is to be had. The old room is freed. */
function enlarged(scope: Scope, product: Product, old: Written, row: number, likelyMost: number) {
  const { left, right } = product;
  const done = hostPattern(left.graph).rowOffsets[row + 1] / left.graph.nnz;
  // Heavy first rows overstate the rest. The multiplications may be understated, so room doubles.
  const { size } = old.values;
  const guess = Math.min((HEADROOM * size) / done, Math.max(likelyMost, 2 * size));
  // The row that did not fit has at most an entry for each column.
  const room = roomFor(scope, product, Math.ceil(guess) + right.graph.cols);
  for (const part of ["pattern", "values"] as const) {
    if (room) hostArray(room[part]).set(hostArray(old[part], "read"));
    old[part].dispose();
  }
  return room;
}

/** C by a dense accumulator, unless it is too large for this way. `scope` owns it. */
export async function writeInOnePass(
  scope: Scope,
  product: Product,
  fused: Arguments<Fused>,
  multiplications: number,
): Promise<Written | undefined> {
  const { caller, space, left } = product;
  const { rows } = left.graph;
  const step = Math.ceil(rows / Math.max(multiplications / LONE_STRETCH_COST, 1));
  const policy = teams(1, { space });
  // The multiplications bound C's entries, but may be an estimate.
  const likelyMost = Math.ceil(2 * multiplications);
  let room = roomFor(scope, product, Math.min(likelyMost, MAX_FIRST_ENTRIES));
  for (let row = 0; room; ) {
    const { pattern, values } = room;
    const end = Math.min(row + step, rows);
    const args = { product: fused, pattern, values, begin: int(row), end: int(end) };
    row = await parallelReduce(policy, stretchKernel, args, { reducer: "min" });
    if (row < 0) requireRegular(caller, left.graph, ~row);
    if (row < end) room = enlarged(scope, product, room, row, likelyMost);
    if (row < rows) continue;
    const entries = hostArray(pattern, "read")[rows];
    return {
      pattern: scope.use(trimmed(pattern, rows + 1 + entries)),
      values: scope.use(trimmed(values, entries)),
    };
  }
  return undefined;
}
