/** Which chunks lie in one fibre. A sparse tensor's nonzero is a chunk of one element. */
import { naturalOrder } from "@sitos/core/internal";
import { orderByModes } from "../mttkrp/sparse/order.ts";

/** A row of `width` coordinates for each of `count` chunks. */
export interface Tuples {
  readonly count: number;
  readonly width: number;
  readonly indices: Int32Array;
}

/** Sorted tuples, grouped by all but their last coordinate. */
export interface Fibres {
  /** Each chunk's last coordinate: the row of the matrix that it meets. */
  readonly rows: Int32Array;
  /** Each chunk's fibre, ascending. */
  readonly fibreOf: Int32Array;
  /** The fibres' coordinates. They are sorted too, so a chain of products sorts only once. */
  readonly rest: Tuples;
}

function isSorted(indices: Int32Array, width: number, columns: readonly number[]): boolean {
  for (let at = width; at < indices.length; at += width) {
    for (const column of columns) {
      const difference = indices[at + column] - indices[at - width + column];
      if (difference < 0) return false;
      if (difference > 0) break;
    }
  }
  return true;
}

/**
 * The coordinates in the order of `columns`, and the chunks sorted by them. `order` says which
 * chunk each row was, unless they were sorted already. `lengths` are those of the sparse modes.
 */
export function arrange(
  lengths: readonly number[],
  indices: Int32Array,
  columns: readonly number[],
): { tuples: Tuples; order?: Int32Array } {
  const width = lengths.length;
  const count = indices.length / width;
  const order = isSorted(indices, width, columns)
    ? undefined
    : orderByModes({ shape: lengths, indices }, columns);
  const [source, arranged] = [order ?? naturalOrder(count), new Int32Array(indices.length)];
  for (let k = 0; k < count; k++) {
    for (let m = 0; m < width; m++)
      arranged[k * width + m] = indices[source[k] * width + columns[m]];
  }
  return { tuples: { count, width, indices: arranged }, order };
}

/** The fibres along the last coordinate, in O(count·width). */
export function fibresOf({ count, width, indices }: Tuples): Fibres {
  const kept = width - 1;
  const [rows, fibreOf] = [new Int32Array(count), new Int32Array(count)];
  const rest = new Int32Array(count * kept);
  let fibres = 0;
  for (let k = 0, at = 0; k < count; k++, at += width) {
    let isNew = k === 0;
    for (let m = 0; m < kept && !isNew; m++) isNew = indices[at + m] !== indices[at - width + m];
    if (isNew) {
      for (let m = 0; m < kept; m++) rest[fibres * kept + m] = indices[at + m];
      fibres++;
    }
    rows[k] = indices[at + kept];
    fibreOf[k] = fibres - 1;
  }
  const tuples = { count: fibres, width: kept, indices: rest.subarray(0, fibres * kept) };
  return { rows, fibreOf, rest: tuples };
}
