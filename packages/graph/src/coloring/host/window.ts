/**
 * The step of net-based colouring on CPUs. Colours are given a *window* at a time, and each net
 * collects those of its members as bits: 32 in a word, or 128 in a SIMD register. A vertex unites
 * its nets' bits, takes the lowest clear one and sets that in each. That is O(degree), however many
 * rivals it has.
 */
import { helper, type Vector } from "@sitos/core";
import type { CrsGraph, KernelGraph } from "../../crs-graph.ts";
import { eachInRow } from "../problem.ts";
import type { Task } from "./tasks.ts";

/** Nets of this mean size will need more than a word of colours. */
const MIN_MEAN_FOR_WIDE = 30;

/** Whether even the first window should have four words. */
export function startsWide({ nnz, cols }: CrsGraph): boolean {
  return nnz >= MIN_MEAN_FOR_WIDE * cols;
}

/** What every net-based kernel on CPUs takes. */
export interface NetArguments {
  nets: KernelGraph;
  closed: boolean;
  colors: Vector;
  /** The uncoloured vertices. */
  waiting: Vector;
}

/** The lowest clear bit of a word or a pack of them, or the number of bits if there is none. */
const lowestClear = helper(
  "color.lowestClear",
  {},
  ({ ctz32, lanesOf, select }, bits: number, words: number) => {
    if (words === 1) return ctz32(~bits);
    const [a, b, c, d] = lanesOf(bits);
    const low = select(a !== -1, ctz32(~a), 32 + ctz32(~b));
    return select(low < 64, low, 64 + select(c !== -1, ctz32(~c), 32 + ctz32(~d)));
  },
);

/**
 * Takes v's lowest free bit, and gives its number; or the number of bits if none is free. An
 * element of `taken` is one word, or a pack of four.
 */
export const claimBit = helper(
  "color.claimBit",
  { eachInRow, lowestClear },
  (
    { eachInRow, lowestClear, packOf, unroll },
    { nets, closed }: NetArguments,
    { taken, words }: { taken: Vector; words: number },
    v: number,
  ) => {
    let union = closed ? taken[v] : 0;
    eachInRow(nets, v, false, (net) => {
      union |= taken[net];
    });
    const bit = lowestClear(union, words);
    if (bit === 32 * words) return bit;
    const inWord = (word: number) => (bit >> 5 === word ? 1 << bit : 0) | 0;
    const claim = words === 1 ? ~union & (union + 1) : packOf(unroll(words, inWord));
    eachInRow(nets, v, closed, (net) => {
      taken[net] |= claim;
    });
    return bit;
  },
);

/** A net of v that has no free bit; or any of its nets, if they leave none only between them. */
const blockerOf = helper(
  "color.blockerOf",
  {},
  ({ all }, { nets, closed }: NetArguments, taken: Vector, v: number) => {
    let blocker = closed ? v : nets.columns[nets.rowOffsets[v]];
    for (let k = nets.rowOffsets[v], end = nets.rowOffsets[v + 1]; k < end; k++) {
      if (all(taken[nets.columns[k]] === -1)) blocker = nets.columns[k];
    }
    return blocker;
  },
);

/** The nets' bits, in 1 or 4 words for each. */
interface Window {
  table: Vector;
  words: number;
}

/**
 * Takes a task's vertices through a window, but for those that `skips` sees to. Window 0 makes the
 * list, and reads none.
 */
export const passWindow = helper(
  "color.passWindow",
  { claimBit, blockerOf },
  (
    tools,
    problem: NetArguments,
    task: Task,
    { table, words }: Window,
    skips: (v: number) => boolean,
  ) => {
    const { claimBit, blockerOf, packed, all } = tools;
    const { nets, colors, waiting } = problem;
    const { begin, end, base } = task;
    const taken = words === 1 ? table : packed(table, words);
    // The strays' lists lie beyond the vertices' own.
    const listed = base > 0 || begin >= nets.rows;
    // Those that miss several windows are mostly held up by the same net each time. So from the
    // second window on they note it in place of a colour, and from the third they ask it first.
    const [notes, asks] = [words > 1 && base > 0, words > 1 && base > 128];
    let [leftEnd, highest] = [task.left, -1];
    for (let i = begin; i < end; i++) {
      const v = listed ? waiting[i] : i;
      if (skips(v)) continue;
      if (asks && all(taken[colors[v]] === -1)) {
        waiting[leftEnd++] = v;
        continue;
      }
      const bit = claimBit(problem, { taken, words }, v);
      if (bit === 32 * words) {
        waiting[leftEnd++] = v;
        if (notes) colors[v] = blockerOf(problem, taken, v);
      } else {
        colors[v] = base + bit;
        highest = Math.max(highest, base + bit);
      }
    }
    return { leftEnd, count: highest + 1 };
  },
);
