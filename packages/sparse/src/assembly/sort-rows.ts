import type { MatrixStorage } from "./storage.ts";

/** Up to this length, insertion beats a call to the engine's sort. */
const INSERTION_SORT_MAX_LENGTH = 48;

/**
 * Sorts each row by column and sums its duplicates, in f64 and in their stored order. The entries
 * close up in place, and the row offsets follow. A row that is in order already costs one scan.
 */
export function sortRowsAndSumDuplicates(storage: MatrixStorage, components: number): void {
  const { rowOffsets, columns, values } = storage;
  const sorter = new RowSorter(storage, components);
  let begin = 0;
  for (let row = 0; row + 1 < rowOffsets.length; row++) {
    const end = rowOffsets[row + 1];
    const target = rowOffsets[row];
    if (!isAscending(columns, begin, end)) {
      rowOffsets[row + 1] = sorter.merge(begin, end, target);
    } else if (target < begin) {
      for (let k = 0; k < end - begin; k++) columns[target + k] = columns[begin + k];
      const shift = (begin - target) * components;
      for (let k = begin * components; k < end * components; k++) values[k - shift] = values[k];
      rowOffsets[row + 1] = target + end - begin;
    }
    begin = end;
  }
}

function isAscending(columns: Int32Array, begin: number, end: number): boolean {
  for (let k = begin + 1; k < end; k++) if (columns[k - 1] >= columns[k]) return false;
  return true;
}

/** The workspace for one row at a time, which grows to the longest row met. */
class RowSorter {
  readonly #storage: MatrixStorage;
  readonly #components: number;
  /** Pairs of position in the row and column. As 64-bit integers they order by column, stably. */
  #pairs = new Int32Array(0);
  #rowValues = new Float64Array(0);

  constructor(storage: MatrixStorage, components: number) {
    this.#storage = storage;
    this.#components = components;
  }

  /** Rewrites the entries [begin, end) in order from `target` ≤ begin. Returns their new end. */
  merge(begin: number, end: number, target: number): number {
    const { columns, values } = this.#storage;
    const components = this.#components;
    const length = end - begin;
    if (2 * length > this.#pairs.length) {
      const capacity = Math.max(length, this.#pairs.length);
      this.#pairs = new Int32Array(2 * capacity);
      this.#rowValues = new Float64Array(capacity * components);
    }
    const pairs = this.#pairs;
    const rowValues = this.#rowValues;
    for (let k = 0; k < length * components; k++) rowValues[k] = values[begin * components + k];
    this.#sort(begin, length);

    let slot = target;
    for (let first = 0, next = 1; first < length; first = next++, slot++) {
      const column = pairs[2 * first + 1];
      while (next < length && pairs[2 * next + 1] === column) next++;
      columns[slot] = column;
      for (let c = 0; c < components; c++) {
        let sum = rowValues[pairs[2 * first] * components + c];
        for (let k = first + 1; k < next; k++) sum += rowValues[pairs[2 * k] * components + c];
        values[slot * components + c] = sum;
      }
    }
    return slot;
  }

  #sort(begin: number, length: number): void {
    const { columns } = this.#storage;
    const pairs = this.#pairs;
    const byInsertion = length <= INSERTION_SORT_MAX_LENGTH;
    for (let k = 0; k < length; k++) {
      const column = columns[begin + k];
      let at = 2 * k;
      for (; byInsertion && at > 0 && pairs[at - 1] > column; at -= 2) {
        pairs[at] = pairs[at - 2];
        pairs[at + 1] = pairs[at - 1];
      }
      pairs[at] = k;
      pairs[at + 1] = column;
    }
    if (!byInsertion) new BigUint64Array(pairs.buffer, 0, length).sort();
  }
}
