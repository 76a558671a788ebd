/**
 * Net-based colouring of a small problem on one thread. Allocating and launching would cost more
 * than the colouring itself, so a single launch takes it through all its windows, in scratch.
 */
import {
  parallelReduce,
  scratch,
  serial,
  type Team,
  teams,
  type Vector,
  type View,
} from "@sitos/core";
import { flag, libraryKernel } from "@sitos/core/internal";
import type { Problem } from "../problem.ts";
import { type NetArguments, passWindow, startsWide } from "./window.ts";

/** Half of a CPU team's scratch. A problem that needs more no longer notices its launches. */
const SCRATCH_WORDS = 131_072;

const WORK = scratch([SCRATCH_WORDS], { dtype: "i32" });

interface SmallArguments extends Omit<NetArguments, "waiting"> {
  work: Vector;
  wide: boolean;
}

const allWindowsKernel = libraryKernel(
  "color.allWindows",
  { passWindow },
  (_: Team, { nets, closed, colors, work, wide }: SmallArguments, { passWindow, slice }) => {
    const problem = { nets, closed, colors, waiting: slice(work, 4 * nets.cols, work.length) };
    let [base, pending, count] = [0, nets.rows, 0];
    const pass = (words: number) => {
      for (let k = 0; k < words * nets.cols; k++) work[k] = 0;
      const task = { begin: 0, end: pending, left: 0, base };
      const outcome = passWindow(problem, task, { table: work, words }, () => false);
      base += 32 * words;
      pending = outcome.leftEnd;
      count = outcome.count;
    };
    if (!wide) pass(1);
    while (pending > 0) pass(4);
    return count;
  },
);

/** Whether four words for each net and a list of the vertices fit in the scratch. */
export function isSmall({ nets }: Problem): boolean {
  return 4 * nets.cols + nets.rows <= SCRATCH_WORDS;
}

/** Fills `colors`, and gives their number. */
export function colorSmallProblem({ nets, closed }: Problem, colors: View<"i32">): Promise<number> {
  const args = { nets, closed: flag(closed), colors, work: WORK, wide: startsWide(nets) };
  return parallelReduce(teams(1, { space: serial() }), allWindowsKernel, args);
}
