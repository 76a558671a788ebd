/**
 * Batcher's bitonic network, in the form whose merges begin with mirrored comparisons. Every
 * comparison then puts the lesser key first, so partners beyond the end can simply be skipped.
 */
import { helper, type Team, type Vector } from "@sitos/core";
import type { KernelEntries } from "../entries.ts";
import { precedes } from "../order.ts";

/** Whether a goes strictly before b. */
export type Less = (a: number, b: number) => boolean;

/** Entries and their order, which is that of `precedes` unless `less` is given. */
export interface Ordered extends KernelEntries {
  less?: Less;
}

/** One step of the network: blocks of 2·half entries, whose halves are compared. */
export interface Step {
  half: number;
  /** Whether the second half is taken backwards. */
  mirrored: boolean;
}

/** Puts a step's pair in order, unless its second entry is beyond the end. */
export const orderPair = helper(
  "bitonic.orderPair",
  { precedes },
  (
    { precedes, select },
    { keys, values, less }: Ordered,
    { half, mirrored }: Step,
    pair: number,
  ) => {
    const i = pair + (pair & -half);
    const j = i ^ select(mirrored, 2 * half - 1, half);
    if (j >= keys.length) return;
    const swap = less ? less(keys[j], keys[i]) : precedes(keys[j], keys[i]);
    // Without a branch, which a CPU would mispredict every other time.
    const exchange = (items: Vector) => {
      const [a, b] = [items[i], items[j]];
      items[i] = select(swap, b, a);
      items[j] = select(swap, a, b);
    };
    exchange(keys);
    if (values) exchange(values);
  },
);

/** A team runs the steps from `first` down to neighbours, with a barrier after each. */
export const teamMerge = helper(
  "bitonic.teamMerge",
  { orderPair },
  ({ orderPair }, team: Team, entries: Ordered, first: Step) => {
    const { length } = entries.keys;
    for (let half = first.half; half > 0; half >>= 1) {
      const step = { half, mirrored: first.mirrored && half === first.half };
      const pairs = ((length >> 1) & -half) + Math.min(half, length & (2 * half - 1));
      team.teamVectorFor(0, pairs, (pair) => orderPair(entries, step, pair));
      team.barrier();
    }
  },
);

/** Options of `teamSort`. */
export interface TeamSortOptions {
  /** As many values as keys, of any type, which move with them. */
  values?: Vector;
  /** Whether a goes strictly before b. By default the order is that of `sort`. */
  less?: Less;
}

/**
 * A helper for kernels under `teams`: `teamSort(team, keys, { values, less })` sorts a vector of
 * any length in place, in scratch or global memory. The whole team must call it. It has a barrier
 * on either side, needs no workspace, makes O(n log² n) comparisons and is not stable.
 */
export const teamSort = helper(
  "teamSort",
  { teamMerge },
  ({ teamMerge }, team: Team, keys: Vector, options?: TeamSortOptions): void => {
    const entries = options ? { keys, values: options.values, less: options.less } : { keys };
    const merges = 32 - Math.clz32(Math.max(keys.length - 1, 0));
    team.barrier();
    for (let merge = 0; merge < merges; merge++) {
      teamMerge(team, entries, { half: 1 << merge, mirrored: true });
    }
  },
);
