/**
 * What the host and the kernels know of each front and each task. A *task* takes a run of fronts in
 * order, and has a region of `store` and one of `indices` to itself.
 *
 * Its region of `store` fills from below with finished fronts, and the one in hand lies by columns
 * at their end. From above grows a stack of remainders that wait for their parents.
 */
import { helper, type Matrix, type Vector } from "@sitos/core";

/** The layout of the records. */
export function layout() {
  return {
    front: {
      stage: 0,
      /** Where its values start in `store`. */
      offset: 1,
      /** Where its rows start in `indices`. Its columns follow them. */
      indices: 2,
      height: 3,
      width: 4,
      /** Its first rows are complete: no later front adds to them, so they can hold pivots. */
      completeRows: 5,
      /** The complete columns end here, but for those that have been found to have no pivot. */
      candidates: 6,
      /** The pivots so far, and those before the latest block. */
      pivots: 7,
      earlierPivots: 8,
      /** Where its remainder ends in `store`. */
      remainderEnd: 9,
    },
    stage: {
      waiting: 0,
      /** Its task needs a new region. For indices, `height` and `width` are only bounds. */
      lacksIndices: 1,
      lacksStore: 2,
      open: 3,
      /** The host is to take the other columns through the latest block of pivots. */
      lacksUpdate: 4,
      finished: 5,
      singular: 6,
      overgrown: 7,
    },
    task: {
      /** The fronts that it has yet to pass. */
      next: 0,
      last: 1,
      storeTop: 2,
      stackTop: 3,
      stackEnd: 4,
      indexTop: 5,
      indexEnd: 6,
    },
  };
}

/** The words in a front's record, and in a task's, which has a cache line to itself. */
export const RECORD_WORDS = { front: 10, task: 16 };

/** `layout` in a kernel. */
export const fields = helper("lu.fields", layout);

/** The arguments of every kernel that works on fronts. */
export interface FrontArguments {
  fronts: Matrix;
  store: Vector;
  indices: Vector;
}

/** A front that has been opened. */
export interface Front {
  record: Vector;
  height: number;
  width: number;
  /** Its indices, which are exchanged along with its values. Those of the pivots come first. */
  rows: Vector;
  columns: Vector;
  columnAt(j: number): Vector;
}

/** Front f. */
export const frontAt = helper(
  "lu.front",
  { fields },
  ({ fields, slice }, { fronts, store, indices }: FrontArguments, f: number): Front => {
    const [at, record] = [fields().front, fronts[f]];
    const [offset, height, width] = [record[at.offset], record[at.height], record[at.width]];
    return {
      record,
      height,
      width,
      rows: slice(indices, record[at.indices]),
      columns: slice(indices, record[at.indices] + height),
      columnAt: (j: number) => slice(store, offset + j * height),
    };
  },
);
