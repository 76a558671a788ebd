/** The numeric phase: C's values, on a pattern that is known. */
import { helper, type Indexed, type Matrix, type Team } from "@sitos/core";
import { libraryKernel } from "@sitos/core/internal";
import { gatherRow } from "./accumulate.ts";
import { type Jacobi, weightsFor } from "./jacobi-weights.ts";
import { forEachRow, type Scheduled } from "./schedule.ts";
import { inTurn, type Rows, type Task } from "./traversal.ts";

/** The arguments of a kernel that sums onto the pattern C. */
export interface OnPattern extends Scheduled {
  C: Rows;
}

interface Numeric<Item> extends OnPattern {
  values: Record<"A" | "B" | "C", Indexed<Item>>;
  /** Whether C lacks some entries of A·B. */
  masked: boolean;
  jacobi?: Jacobi;
}

/** Gets a task, with the entries of its row in C. */
type Visit = (task: Task, first: number, last: number) => void;

/** Visits this thread's rows of C. */
export const forEachRowOfC = helper(
  "spgemm.forEachRowOfC",
  { forEachRow },
  ({ forEachRow }, team: Team, args: OnPattern, visit: Visit) => {
    const { rowOffsets } = args.C;
    const keysIn = (row: number) => rowOffsets[row + 1] - rowOffsets[row];
    forEachRow(team, args, keysIn, (task) => {
      const first = rowOffsets[task.row];
      visit(task, first, task.idle ? first : rowOffsets[task.row + 1]);
    });
  },
);

/** For CRS matrices. In a Jacobi step it returns the first row without a diagonal, if any. */
export const valuesKernel = libraryKernel(
  "spgemm.values",
  { forEachRowOfC, gatherRow, weightsFor },
  (team: Team, args: Numeric<number>, { forEachRowOfC, gatherRow, weightsFor, slice }) => {
    const { A, C, values, masked, jacobi } = args;
    let fault = C.rowOffsets.length;
    forEachRowOfC(team, args, (task, first, last) => {
      const { weigh, singular } = weightsFor(A, values.A, task, jacobi);
      if (singular) fault = Math.min(fault, task.row);
      gatherRow(team, args, task, {
        terms: { weigh, times: (weight, q) => weight * values.B[q], source: values.B },
        columns: slice(C.columns, first, last),
        sums: slice(values.C, first, last),
        masked,
      });
    });
    return jacobi ? team.threadReduce(0, team.teamSize, () => fault, "min") : fault;
  },
);

/** Element (r, c) of the product of two blocks. */
const dot = helper("spgemm.dot", (a: Matrix, b: Matrix, r: number, c: number) => {
  let sum = a[r][0] * b[0][c];
  for (let k = 1; k < a.length; k++) sum += a[r][k] * b[k][c];
  return sum;
});

/** C ← C + A·B for blocks. A row is summed before it is stored, as a store might alias B. */
const addBlockProduct = helper(
  "spgemm.addBlockProduct",
  { dot },
  ({ dot, array, toTypeOf }, a: Matrix, b: Matrix, target: Matrix) => {
    const size = target.length;
    const sums = array(size, toTypeOf(target, 0));
    for (let r = 0; r < size; r++) {
      for (let c = 0; c < size; c++) sums[c] = dot(a, b, r, c);
      for (let c = 0; c < size; c++) target[r][c] += sums[c];
    }
  },
);

/** For BSR matrices. A thread alone adds whole blocks; lanes take one element of each at a time. */
export const blockValuesKernel = libraryKernel(
  "spgemm.blockValues",
  { forEachRowOfC, gatherRow, inTurn, dot, addBlockProduct },
  (team: Team, args: Numeric<Matrix>, tools) => {
    const { forEachRowOfC, gatherRow, inTurn, dot, addBlockProduct, slice, transposed } = tools;
    const { B, C, values, masked, method } = args;
    const size = values.C.shape[1];
    const entry = (p: number) => p;
    forEachRowOfC(team, args, (task, first, last) => {
      const columns = slice(C.columns, first, last);
      const blocks = slice(values.C, first, last);
      if (method.inLanes) {
        for (let element = 0; element < size * size; element++) {
          const [r, c] = [(element / size) | 0, element % size];
          const times = (p: number, q: number) => dot(values.A[p], values.B[q], r, c);
          const sums = transposed(blocks)[c][r];
          gatherRow(team, args, task, { terms: { weigh: entry, times }, columns, sums, masked });
        }
        return;
      }
      for (let k = 0; k < blocks.length; k++) {
        for (let r = 0; r < size; r++) for (let c = 0; c < size; c++) blocks[k][r][c] = 0;
      }
      method.accumulator.locate(team, columns, (positionOf) =>
        inTurn(args, task, entry, (p, q) => {
          const position = positionOf(B.columns[q]);
          if (!masked || position >= 0) addBlockProduct(values.A[p], values.B[q], blocks[position]);
        }),
      );
    });
  },
);
