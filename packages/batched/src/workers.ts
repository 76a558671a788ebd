/** Who runs a routine's loops. Each algorithm is written once, over `Workers`. */
import { helper, type Team } from "@sitos/core";

/** A loop over begin ≤ index < end whose turns do not depend on each other. */
export type Loop = (begin: number, end: number, body: (index: number) => void) => void;

/**
 * One thread or a team. Code outside these loops runs on every worker alike, so it may read but
 * not write, and a barrier must part such a read from any write to the same element.
 */
export interface Workers {
  /** Shares a range among all workers. */
  readonly each: Loop;
  /** The two levels of a nest. Only the body of `inner` may write. */
  readonly outer: Loop;
  readonly inner: Loop;
  /** Runs `body` on one worker. */
  one(body: () => void): void;
  /** Σ term(k) over 0 ≤ k < count, for every worker. */
  sum(count: number, term: (k: number) => number): number;
  barrier(): void;
}

const inOrder = helper("inOrder", (begin: number, end: number, body: (index: number) => void) => {
  for (let index = begin; index < end; index++) body(index);
});

/** The calling thread does everything. */
export const oneThread = helper(
  "oneThread",
  { inOrder },
  ({ inOrder, reduce }): Workers => ({
    each: inOrder,
    outer: inOrder,
    inner: inOrder,
    one: (body) => body(),
    sum: (count, term) => reduce(0, count, term, "sum", 1),
    barrier: () => {},
  }),
);

/** A team's threads share one loop. Should they have several lanes, one acts for the thread. */
export const teamThreads = helper(
  "teamThreads",
  { inOrder },
  ({ inOrder }, team: Team): Workers => {
    const each: Loop = (begin, end, body) =>
      team.threadFor(begin, end, (index) => team.singlePerThread(() => body(index)));
    return {
      each,
      outer: each,
      inner: inOrder,
      one: team.single,
      sum: (count, term) => team.threadReduce(0, count, term),
      barrier: team.barrier,
    };
  },
);

/** A team's threads share the outer loop, and each one's lanes the inner. */
export const teamLanes = helper(
  "teamLanes",
  (team: Team): Workers => ({
    each: team.teamVectorFor,
    outer: team.threadFor,
    inner: team.vectorFor,
    one: team.single,
    sum: (count, term) => team.teamVectorReduce(0, count, term),
    barrier: team.barrier,
  }),
);
