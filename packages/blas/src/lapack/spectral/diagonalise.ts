/**
 * The QR iteration on a tridiagonal or bidiagonal matrix, in rounds. One thread sweeps until its
 * log of rotations is full, then all apply that to the vectors. Between rounds, the host reads only
 * how far the iteration has come.
 */
import {
  type Helper,
  type Matrix,
  NumericalError,
  parallelFor,
  range,
  type Vector,
  type View,
} from "@sitos/core";
import { libraryKernel } from "@sitos/core/internal";
import type { Workspace } from "../support/workspace.ts";
import { type RotationLog, replay } from "./rotations.ts";
import type { Block } from "./sweeps.ts";

/** Enough to outweigh a round trip to a GPU, and too few to trip its watchdog. */
const ROTATIONS_PER_ROUND = 32_768;

/** A value takes two or three sweeps. LAPACK gives up at this many too. */
const MAX_SWEEPS_PER_VALUE = 30;

type Sweep = (block: Block, log: RotationLog) => void;

interface RoundArguments {
  band: Matrix;
  log: RotationLog;
  /** How many values have converged, from the last one up, and how many sweeps that took. */
  progress: Vector;
  sweep: Sweep;
}

const roundKernel = libraryKernel(
  "lapack.iterate",
  (_, { band, log, progress, sweep }: RoundArguments, { epsilon }) => {
    const [d, e] = [band[0], band[1]];
    // The norm is at least 1, so dropping such an entry is a backward error of about ε.
    const negligible = (k: number) =>
      Math.abs(e[k]) <= epsilon(d) * Math.max(Math.abs(d[k]) + Math.abs(d[k + 1]), 0.5);
    log.counts[0] = 0;
    log.counts[1] = 0;
    let high = d.length - 1 - progress[0];
    // Every sweep logs on side 0, at least as much as on side 1, so this loop ends.
    while (high > 0 && log.counts[0] + high <= log.planes.shape[1]) {
      let low = high;
      while (low > 0 && !negligible(low - 1)) low--;
      if (low > 0) e[low - 1] = 0;
      if (low === high) {
        high--;
      } else {
        sweep({ d, e, low, high }, log);
        progress[1]++;
      }
    }
    progress[0] = high > 0 ? d.length - 1 - high : d.length;
  },
);

/**
 * Leaves the values, unordered, in the first row of `band`. Each side's rotations are applied to
 * the rows of its matrix in `vectors`, if it has one.
 */
export async function diagonalise(
  caller: string,
  work: Workspace,
  { band, sweep }: { band: View; sweep: Helper<Sweep> },
  vectors: readonly (View | undefined)[],
): Promise<void> {
  const n = band.shape[1];
  const capacity = n + Math.min(2 * n * n, ROTATIONS_PER_ROUND);
  const log = {
    counts: work.array([2], "i32"),
    planes: work.array([2, capacity, 2], "i32"),
    angles: work.array([2, capacity, 2], work.real),
  };
  const progress = work.zeros([2], "i32");
  for (;;) {
    parallelFor(range(1, { space: work.space }), roundKernel, { band, log, progress, sweep });
    for (const [side, Z] of vectors.entries()) if (Z) replay(log, side, Z);
    const [converged, sweeps] = await progress.read();
    if (converged === n) return;
    if (sweeps > MAX_SWEEPS_PER_VALUE * n) {
      throw new NumericalError(
        `${caller}: only ${converged} of ${n} values converged in ${sweeps} sweeps.`,
      );
    }
  }
}
