/**
 * Opens a front: finds its rows and columns, and sums its entries of A and its children's
 * remainders. It has only the indices that reach it, so it need not be square.
 */
import { helper, type Indexed, type Matrix, type Vector } from "@sitos/core";
import type { Entries } from "./entries.ts";
import { type FrontArguments, fields, frontAt } from "./records.ts";

/** The analysis, A's values and the threads' tables. */
export interface AssemblyArguments extends FrontArguments {
  starts: Vector;
  firstDescendants: Vector;
  entries: Entries<Vector>;
  values: Vector;
  /** For each thread: the place of each row in the front in hand, and of each column. */
  places: Indexed<Matrix>;
}

/** What a front leaves to its parent, by columns. */
interface Remainder {
  rows: Vector;
  columns: Vector;
  end: number;
}

const eachRemainder = helper(
  "lu.eachRemainder",
  { fields, frontAt },
  (tools, args: AssemblyArguments, f: number, visit: (remainder: Remainder) => void) => {
    const { fields, frontAt, slice } = tools;
    const { firstDescendants } = args;
    const at = fields().front;
    for (let child = f - 1; child >= firstDescendants[f]; child = firstDescendants[child] - 1) {
      const { record, height, width, rows, columns } = frontAt(args, child);
      const pivots = record[at.pivots];
      if (pivots === height || pivots === width) continue;
      visit({
        rows: slice(rows, pivots, height),
        columns: slice(columns, pivots, width),
        end: record[at.remainderEnd],
      });
    }
  },
);

/**
 * Lists the rows or the columns that reach front f, each once, and notes their places. The complete
 * ones come first: its own, and those that were delayed. `places` may start with garbage.
 */
const listIndices = helper(
  "lu.listIndices",
  { eachRemainder },
  (tools, args: AssemblyArguments, f: number, side: "rows" | "columns", list: Vector) => {
    const { eachRemainder, slice, workerIndex } = tools;
    const { starts, entries } = args;
    const places = args.places[workerIndex()][side === "rows" ? 0 : 1];
    const put = (index: number, place: number) => {
      list[place] = index;
      places[index] = place;
    };
    const first = starts[f];
    let size = starts[f + 1] - first;
    let complete = size;
    const add = (given: Vector) => {
      for (let k = 0; k < given.length; k++) {
        const [index, place] = [given[k], places[given[k]]];
        if (place >= 0 && place < size && list[place] === index) continue;
        put(index, size);
        if (index < first) {
          put(list[complete], size);
          put(index, complete++);
        }
        size++;
      }
    };
    for (let k = 0; k < size; k++) put(first + k, k);
    eachRemainder(args, f, (remainder) =>
      add(side === "rows" ? remainder.rows : remainder.columns),
    );
    const own = side === "rows" ? entries.rows : entries.columns;
    add(slice(own, entries.offsets[f], entries.offsets[f + 1]));
    return { size, complete };
  },
);

const sumTerms = helper(
  "lu.sumTerms",
  { eachRemainder, frontAt },
  ({ eachRemainder, frontAt, slice, workerIndex }, args: AssemblyArguments, f: number) => {
    const { entries, values, store } = args;
    const { height, width, columns, columnAt } = frontAt(args, f);
    const [rowPlaces, columnPlaces] = [0, 1].map((side) => args.places[workerIndex()][side]);
    const all = columnAt(0);
    for (let k = 0; k < height * width; k++) all[k] = 0;
    for (let e = entries.offsets[f], end = entries.offsets[f + 1]; e < end; e++) {
      const column = columnAt(columnPlaces[entries.columns[e]]);
      column[rowPlaces[entries.rows[e]]] = values[entries.sources[e]];
    }
    const targets = slice(columns, width);
    eachRemainder(args, f, (remainder) => {
      const { length } = remainder.rows;
      const start = remainder.end - length * remainder.columns.length;
      for (let i = 0; i < length; i++) targets[i] = rowPlaces[remainder.rows[i]];
      for (let j = 0; j < remainder.columns.length; j++) {
        const column = columnAt(columnPlaces[remainder.columns[j]]);
        const terms = slice(store, start + j * length);
        for (let i = 0; i < length; i++) column[targets[i]] += terms[i];
      }
    });
  },
);

/** Gives the stage that front f has reached: it is open, unless the task lacks room for it. */
export const openFront = helper(
  "lu.openFront",
  { eachRemainder, fields, listIndices, sumTerms },
  (tools, args: AssemblyArguments, task: Vector, f: number, isRoot: boolean) => {
    const { eachRemainder, fields, listIndices, sumTerms, slice, toF64 } = tools;
    const { starts, entries, indices } = args;
    const { front: at, stage, task: cursor } = fields();
    const [record, order] = [args.fronts[f], starts[starts.length - 1]];
    const [offset, stackTop] = [task[cursor.storeTop], task[cursor.stackTop]];

    // Its remainder will replace those of its children that lie on this task's stack.
    let remainderEnd = stackTop;
    let height = Math.min(
      starts[f + 1] - starts[f] + entries.offsets[f + 1] - entries.offsets[f],
      order,
    );
    let width = height;
    eachRemainder(args, f, ({ rows, columns, end }) => {
      height = Math.min(height + rows.length, order);
      width = Math.min(width + columns.length, order);
      if (end <= task[cursor.stackEnd]) remainderEnd = Math.max(remainderEnd, end);
    });
    const start = task[cursor.indexTop];
    record[at.height] = height;
    record[at.width] = width;
    if (2 * height + width > task[cursor.indexEnd] - start) return stage.lacksIndices;

    const rows = listIndices(args, f, "rows", slice(indices, start));
    const columns = listIndices(args, f, "columns", slice(indices, start + rows.size));
    record[at.height] = rows.size;
    record[at.width] = columns.size;
    // Behind the front lies first a trial column, and then its remainder.
    const size = toF64(rows.size) * columns.size;
    const behind = isRoot ? rows.size : size;
    if (size > stackTop - offset || size + behind > remainderEnd - offset) return stage.lacksStore;

    record[at.offset] = offset;
    record[at.indices] = start;
    record[at.completeRows] = rows.complete;
    record[at.candidates] = columns.complete;
    record[at.pivots] = 0;
    record[at.remainderEnd] = remainderEnd;
    task[cursor.indexTop] = start + rows.size + columns.size;
    sumTerms(args, f);
    return stage.open;
  },
);
