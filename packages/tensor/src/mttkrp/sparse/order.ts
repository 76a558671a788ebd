/** Sorting nonzeros on the host, for the layouts. */
import { naturalOrder } from "@sitos/core/internal";
import { sort } from "@sitos/sort";
import type { Nonzeros } from "../../tensors/sparse-tensor.ts";

/** One bit of a sort key: a bit of one mode's index. */
export interface KeyBit {
  readonly mode: number;
  readonly bit: number;
}

type Pattern = Pick<Nonzeros, "shape" | "indices">;

/** ⌈log₂ length⌉: the bits of a mode's indices. */
export const bitsOf = (length: number): number => (length > 1 ? 32 - Math.clz32(length - 1) : 0);

/** Sorts `order` by `keys[order[k]]`, stably and in place. */
export function sortBy(order: Int32Array, keys: Int32Array | Uint32Array): Int32Array {
  const gathered = new Uint32Array(order.length);
  for (let k = 0; k < order.length; k++) gathered[k] = keys[order[k]];
  sort(gathered, order, { algorithm: "radix" });
  return order;
}

/** A word of each nonzero's key, from up to 32 bits, lowest first. Absent bits are 0. */
export function keyWord(
  { shape, indices }: Pattern,
  bits: readonly (KeyBit | undefined)[],
): Uint32Array {
  const order = shape.length;
  const keys = new Uint32Array(indices.length / order);
  for (let mode = 0; mode < order; mode++) {
    // What each value of each of an index's four bytes gives to the word.
    const table = new Uint32Array(4 * 256);
    for (const [place, from] of bits.entries()) {
      if (from?.mode !== mode) continue;
      for (let byte = 0; byte < 256; byte++) {
        table[(from.bit >> 3) * 256 + byte] |= ((byte >> (from.bit & 7)) & 1) << place;
      }
    }
    if (table.some((entry) => entry !== 0)) addToKeys(keys, indices.subarray(mode), order, table);
  }
  return keys;
}

function addToKeys(keys: Uint32Array, indices: Int32Array, stride: number, table: Uint32Array) {
  for (let k = 0; k < keys.length; k++) {
    const i = indices[k * stride];
    const low = table[i & 255] | table[256 + ((i >> 8) & 255)];
    keys[k] |= low | table[512 + ((i >> 16) & 255)] | table[768 + (i >> 24)];
  }
}

/** The nonzeros by ascending key, whose bits are listed lowest first. Ties keep their order. */
export function orderByKey(pattern: Pattern, bits: readonly KeyBit[]): Int32Array {
  const order = naturalOrder(pattern.indices.length / pattern.shape.length);
  for (let low = 0; low < bits.length; low += 32) {
    sortBy(order, keyWord(pattern, bits.slice(low, low + 32)));
  }
  return order;
}

/** A mode's bits from `lowest` on, as part of a key. */
export function bitsOfMode(shape: readonly number[], mode: number, lowest = 0): KeyBit[] {
  return Array.from({ length: bitsOf(shape[mode]) }, (_, bit) => ({ mode, bit })).slice(lowest);
}

/** The nonzeros by their index in `modes[0]`, then in `modes[1]`, and so on. */
export function orderByModes(pattern: Pattern, modes: readonly number[]): Int32Array {
  const key = modes.toReversed().flatMap((mode) => bitsOfMode(pattern.shape, mode));
  return orderByKey(pattern, key);
}

/** For each of `modes`, the indices of the nonzeros that `order` lists. One pass gathers all. */
export function coordinatesIn(
  { shape, indices }: Pattern,
  modes: readonly number[],
  order: Int32Array,
): Int32Array[] {
  const lists = modes.map(() => new Int32Array(order.length));
  for (let k = 0; k < order.length; k++) {
    const first = order[k] * shape.length;
    for (let d = 0; d < modes.length; d++) lists[d][k] = indices[first + modes[d]];
  }
  return lists;
}

/** One mode's indices of the nonzeros that `order` lists. */
export function indicesIn(pattern: Pattern, mode: number, order: Int32Array): Int32Array {
  return coordinatesIn(pattern, [mode], order)[0];
}

/** The values of the nonzeros that `order` lists. */
export function valuesIn(
  { values }: Pick<Nonzeros, "values">,
  order: Int32Array,
): Nonzeros["values"] {
  const result = new (values instanceof Float32Array ? Float32Array : Float64Array)(order.length);
  for (let k = 0; k < order.length; k++) result[k] = values[order[k]];
  return result;
}

/** The modes but one, shortest first: the order in which a tree has the fewest inner nodes. */
export function otherModes(shape: readonly number[], mode: number): number[] {
  return [...shape.keys()].filter((m) => m !== mode).sort((a, b) => shape[a] - shape[b]);
}
