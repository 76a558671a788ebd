/** Stable sorts that one CPU thread runs on entries that fit its cache. */
import { type Arguments, constant, helper, scratch, type Vector } from "@sitos/core";
import { type Entries, type KernelEntries, move } from "../entries.ts";
import { precedes } from "../order.ts";
import { type Extremes, extremesOf, leadingBits, spreadOf } from "./digits.ts";

/** Up to this length, insertion costs less than clearing and adding up two tables of counts. */
export const INSERTION_MAX_LENGTH = 16;

/** This many entries and their copy stay near one core, and an index fits 16 bits. */
export const CACHED_MAX_LENGTH = 2 ** 16;

/** Two tables of counts for digits this wide take a third of a first-level cache. */
const MAX_DIGIT_BITS = 11;

/** What `cachedSort` works in. */
export interface Room {
  spare: KernelEntries;
  digits: Vector;
  tags: Vector;
  /** The counts of each of the two digits. */
  lower: Vector;
  upper: Vector;
  /** A stack of the ranges yet to be sorted. They are disjoint, and hold two entries or more. */
  pending: Vector;
  insertionMaxLength: number;
  maxDigitBits: number;
}

/** A team's room for sorting entries like these. Only the part that is used is ever touched. */
export function roomFor({ keys, values }: Entries): Arguments<Room> {
  const vector = (dtype: Entries["keys"]["dtype"]) =>
    scratch([CACHED_MAX_LENGTH], { dtype, level: 1 });
  const counts = scratch([2 ** MAX_DIGIT_BITS], { dtype: "i32" });
  return {
    spare: { keys: vector(keys.dtype), values: values && vector(values.dtype) },
    digits: vector("i32"),
    tags: vector("i32"),
    lower: counts,
    upper: counts,
    pending: vector("i32"),
    insertionMaxLength: constant(INSERTION_MAX_LENGTH),
    maxDigitBits: constant(MAX_DIGIT_BITS),
  };
}

/** Sorts the entries [begin, end) by insertion. */
export const insertionSort = helper(
  "radix.insertionSort",
  { precedes, move },
  ({ precedes, move }, entries: KernelEntries, begin: number, end: number) => {
    const { keys, values } = entries;
    for (let i = begin + 1; i < end; i++) {
      const key = keys[i];
      const value = values ? values[i] : 0;
      let j = i;
      for (; j > begin && precedes(key, keys[j - 1]); j--) move(entries, j - 1, entries, j);
      keys[j] = key;
      if (values) values[j] = value;
    }
  },
);

/**
 * Orders the entries from `begin` by the `length` pairs of digits in the room, each `width` bits.
 * The first pass only orders tags, an upper digit above a 16-bit index, so entries scatter once.
 */
const sortByTwoDigits = helper(
  "radix.sortByTwoDigits",
  { move },
  ({ move }, entries: KernelEntries, begin: number, length: number, width: number, room: Room) => {
    const { spare, digits, tags, lower, upper } = room;
    const mask = (1 << width) - 1;
    for (let i = 0; i < length; i++) move(entries, begin + i, spare, i);
    for (let digit = 0; digit < mask + 1; digit++) {
      lower[digit] = 0;
      upper[digit] = 0;
    }
    for (let i = 0; i < length; i++) {
      const pair = digits[i];
      lower[pair & mask]++;
      upper[pair >> width]++;
    }
    for (let digit = 0, inTags = 0, inEntries = begin; digit < mask + 1; digit++) {
      const [lowerCount, upperCount] = [lower[digit], upper[digit]];
      lower[digit] = inTags;
      upper[digit] = inEntries;
      inTags += lowerCount;
      inEntries += upperCount;
    }
    for (let i = 0; i < length; i++) {
      const pair = digits[i];
      tags[lower[pair & mask]++] = ((pair >> width) << 16) | i;
    }
    for (let k = 0; k < length; k++) move(spare, tags[k] & 0xffff, entries, upper[tags[k] >> 16]++);
  },
);

/**
 * Sorts the entries [first, last), at most `CACHED_MAX_LENGTH`, by their two leading digits, and
 * then each run that ties in them likewise. Digits grow with the length, so ties are few.
 */
export const cachedSort = helper(
  "radix.cachedSort",
  { insertionSort, sortByTwoDigits, extremesOf, spreadOf, leadingBits },
  (tools, entries: KernelEntries, first: number, last: number, room: Room) => {
    const { insertionSort, sortByTwoDigits, extremesOf, spreadOf, leadingBits, reduce } = tools;
    const { keys } = entries;
    const { pending, digits } = room;
    let top = 0;
    const push = (begin: number, end: number) => {
      if (end - begin < 2) return;
      pending[top++] = begin;
      pending[top++] = end;
    };
    push(first, last);
    while (top > 0) {
      const end = pending[--top];
      const begin = pending[--top];
      const length = end - begin;
      if (length <= room.insertionMaxLength) {
        insertionSort(entries, begin, end);
        continue;
      }
      const extremes = reduce<Extremes>(begin, end, (i) => extremesOf(keys[i]), {
        least: "min",
        greatest: "max",
      });
      const spread = spreadOf(keys[begin], extremes);
      if (spread.bits === 0) continue;
      const affordable = Math.min(room.maxDigitBits, 30 - Math.clz32(length));
      const width = Math.min(affordable, (spread.bits + 1) >> 1);
      // In a loop of their own, digits are worked out several at a time.
      const findDigits = () => {
        for (let i = 0; i < length; i++)
          digits[i] = leadingBits(keys[begin + i], spread, 2 * width);
      };
      findDigits();
      sortByTwoDigits(entries, begin, length, width, room);
      if (spread.bits <= 2 * width) continue;

      findDigits();
      for (let i = 1; i < length; i++) {
        if (digits[i] !== digits[i - 1]) continue;
        const tieBegin = i - 1;
        while (i < length && digits[i] === digits[tieBegin]) i++;
        push(begin + tieBegin, begin + i);
      }
    }
  },
);
