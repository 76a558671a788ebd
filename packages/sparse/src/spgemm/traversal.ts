/**
 * Gustavson's method, C(i,:) = Σⱼ A(i,j)·B(j,:). Every phase visits a row's multiplications through
 * this one traversal, and says only what a term is and what becomes of the sums.
 */
import {
  helper,
  type KernelDenseAccumulator,
  type KernelHashAccumulator,
  type Team,
  type Vector,
} from "@sitos/core";

/** A pattern in compressed rows. */
export interface Rows {
  rowOffsets: Vector;
  columns: Vector;
}

/** The rows of B. */
export interface RightRows extends Rows {
  /** If compressed: each entry's bits. */
  masks?: Vector;
  /** If known: 1 for each row that is a twin of the row before, and else 0. */
  twins?: Vector;
}

/** How a row is summed. */
export interface Method {
  /** A dense accumulator or a hash accumulator. */
  accumulator: KernelDenseAccumulator & KernelHashAccumulator;
  dense: boolean;
  /** Whether a thread's lanes share its row. */
  inLanes: boolean;
  /** Whether a batch of lanes runs on from one row of B into the next. */
  flat: boolean;
  /** Whether each row of B has exactly one entry, as a prolongator from aggregates has. */
  singles: boolean;
  /** Whether the rows of B that a row meets are seldom in the cache. */
  scattered: boolean;
}

/** The arguments that every kernel over the rows of A·B has. */
export interface Traversal {
  A: Rows;
  B: RightRows;
  method: Method;
}

/** A thread's row, with its entries in A. A thread with no row has an idle task without entries. */
export interface Task {
  row: number;
  begin: number;
  end: number;
  idle: boolean;
  /** Whether this thread has just done the row before. */
  follows: boolean;
}

/** Entry p of A times entry q of B is `times(weigh(p), q)`. */
export interface Terms {
  weigh(p: number): number;
  times(weight: number, q: number): number;
  /** What `times` reads at q, if that is worth prefetching. */
  source?: Vector;
}

/** The length of the row of B that entry p of A meets. */
const lengthAt = helper("spgemm.lengthAt", (A: Rows, offsets: Vector, p: number) => {
  const j = A.columns[p];
  return offsets[j + 1] - offsets[j];
});

/** A row's multiplications if B has these row offsets, up to 2³¹ − 1. */
export const multiplicationsIn = helper(
  "spgemm.multiplicationsIn",
  { lengthAt },
  ({ lengthAt }, A: Rows, offsets: Vector, row: number) => {
    let sum = 0;
    let everSet = 0;
    for (let p = A.rowOffsets[row]; p < A.rowOffsets[row + 1]; p++) {
      sum += lengthAt(A, offsets, p);
      // No length can carry the sum past 2³² without first turning it negative.
      everSet |= sum;
    }
    return everSet < 0 ? 0x7fffffff : sum;
  },
);

/**
 * Whether a row has the very columns of the row before, as the unknowns of one node do in
 * finite-element matrices. Twins in A give twins in C, and twins in B hit the same sums.
 */
export const isTwin = helper("spgemm.isTwin", ({ rowOffsets, columns }: Rows, row: number) => {
  const begin = rowOffsets[row];
  const length = rowOffsets[row + 1] - begin;
  if (begin - rowOffsets[row - 1] !== length) return false;
  for (let p = begin; p < begin + length; p++) if (columns[p] !== columns[p - length]) return false;
  return true;
});

/** Whether entry p of A meets a twin of the row of B that the entry before it meets. */
const meetsTwin = helper(
  "spgemm.meetsTwin",
  (A: Rows, twins: Vector, p: number) =>
    A.columns[p] === A.columns[p - 1] + 1 && twins[A.columns[p]] !== 0,
);

/** Visits a row's multiplications one by one, as `visit(weigh(p), q)`. */
export const inTurn = helper(
  "spgemm.inTurn",
  { meetsTwin },
  (
    { meetsTwin },
    { A, B, method }: Traversal,
    { begin, end }: Task,
    weigh: Terms["weigh"],
    visit: (weight: number, q: number) => void,
  ) => {
    for (let p = begin; p < end; p++) {
      // A twin adds nothing to a pattern.
      if (B.masks && B.twins && p > begin && meetsTwin(A, B.twins, p)) continue;
      const j = A.columns[p];
      const weight = weigh(p);
      if (method.singles) {
        visit(weight, j);
      } else {
        const last = B.rowOffsets[j + 1];
        for (let q = B.rowOffsets[j]; q < last; q++) visit(weight, q);
      }
    }
  },
);

/** Takes a term under its column. */
export type Add = (column: number, term: number) => void;

/** Takes a batch of terms, one from each lane. */
export type AddBatch = Parameters<Parameters<KernelHashAccumulator["collectInLanes"]>[2]>[0];

/**
 * Numbers a row's multiplications and deals them to the lanes in batches. Thread-sequential
 * partitioning pads each row of B to whole batches, and flat-parallel partitioning does not.
 */
export const inBatches = helper(
  "spgemm.inBatches",
  { lengthAt },
  ({ lengthAt }, team: Team, args: Traversal, task: Task, terms: Terms, add: AddBatch) => {
    const { A, B, method } = args;
    const lanes = team.vectorLength;
    const unit = method.flat ? 1 : lanes;
    const placesAt = (p: number) => (lengthAt(A, B.rowOffsets, p) + unit - 1) & -unit;
    const seek = (entry: number, place: number) => {
      let p = entry;
      let offset = place;
      for (; p < task.end && offset >= placesAt(p); p++) offset -= placesAt(p);
      return { p, offset };
    };

    let whole = 0;
    let rest = 0;
    for (let p = task.begin; p < task.end; p++) {
      rest += placesAt(p);
      whole += (rest / lanes) | 0;
      rest &= lanes - 1;
    }
    // A batch has barriers, so the whole team goes on until its longest row is done.
    const own = whole + Math.min(rest, 1);
    const batches = team.threadReduce(0, team.teamSize, () => own, "max");

    let next = seek(task.begin, 0);
    for (let batch = 0; batch < batches; batch++) {
      const first = next;
      add((lane) => {
        const { p, offset } = seek(first.p, first.offset + lane);
        if (p === task.end || offset >= lengthAt(A, B.rowOffsets, p)) return { key: -1, value: 0 };
        const q = B.rowOffsets[A.columns[p]] + offset;
        return { key: B.columns[q], value: terms.times(terms.weigh(p), q) };
      });
      next = seek(first.p, first.offset + lanes);
    }
  },
);

/** Adds a row's terms, one by one, under their columns in B. */
export const addInTurn = helper(
  "spgemm.addInTurn",
  { inTurn },
  ({ inTurn, prefetch }, args: Traversal, task: Task, terms: Terms, add: Add) => {
    const { A, B, method } = args;
    // In one burst the misses overlap, which they cannot across the mispredicted ends of rows.
    if (method.scattered) {
      for (let p = task.begin; p < task.end; p++) {
        const q = Math.min(B.rowOffsets[A.columns[p]], B.columns.length - 1);
        prefetch(B.columns, q);
        if (terms.source) prefetch(terms.source, q);
      }
    }
    inTurn(args, task, terms.weigh, (weight, q) => add(B.columns[q], terms.times(weight, q)));
  },
);

type AddSeveral = Parameters<Parameters<KernelDenseAccumulator["gatherAll"]>[2]>[0];

/** Adds the terms of up to three twin rows of B together, so that each sum is fetched once. */
export const addByTwins = helper(
  "spgemm.addByTwins",
  { meetsTwin },
  ({ meetsTwin, unroll }, { A, B }: Traversal, task: Task, terms: Terms, add: AddSeveral) => {
    const continuesAt = (p: number) => p < task.end && meetsTwin(A, B.twins as Vector, p);
    let p = task.begin;
    const addWith = (twins: number) => {
      const [first, last] = [B.rowOffsets[A.columns[p]], B.rowOffsets[A.columns[p] + 1]];
      const weights = unroll(1 + twins, (n) => terms.weigh(p + n));
      for (let q = first; q < last; q++) {
        const term = (n: number) => terms.times(weights[n], q + n * (last - first));
        add(
          B.columns[q],
          term(0),
          unroll(twins, (n) => term(n + 1)),
        );
      }
      p += 1 + twins;
    };
    while (p < task.end) {
      if (!continuesAt(p + 1)) addWith(0);
      else if (!continuesAt(p + 2)) addWith(1);
      else addWith(2);
    }
  },
);
