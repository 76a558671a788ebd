/**
 * Plane rotations, and the log that parts finding them from applying them. Finding one is O(1) and
 * sequential; applying it to the vectors is O(n), and every column can do that by itself.
 */
import {
  helper,
  type Indexed,
  int,
  type Matrix,
  parallelFor,
  type Team,
  type Vector,
  type View,
} from "@sitos/core";
import { libraryKernel } from "@sitos/core/internal";
import { stripOf, strips } from "../support/policies.ts";

/** A strip this wide of a few thousand rows stays in the second-level cache between sweeps. */
const STRIP_COLUMNS = 64;

/** Rotations in order, for each side of a matrix: 0 for the left, 1 for the right. */
export interface RotationLog {
  counts: Vector;
  /** By side and position: the two rows that are mixed. */
  planes: Indexed<Matrix>;
  /** By side and position: the cosine and the sine. */
  angles: Indexed<Matrix>;
}

/** The rotation with [c s; −s c]·(x, z) = (r, 0). */
export const givens = helper("lapack.givens", (x: number, z: number) => {
  const largest = Math.max(Math.abs(x), Math.abs(z));
  const [a, b] = largest === 0 ? [1, 0] : [x / largest, z / largest];
  const length = Math.sqrt(a * a + b * b);
  const [c, s] = [a / length, b / length];
  // Roots just above 1 round down more often than up, which would let the vectors grow rotation by
  // rotation. One Newton step towards c² + s² = 1 removes that bias.
  const [major, minor] = [Math.max(Math.abs(c), Math.abs(s)), Math.min(Math.abs(c), Math.abs(s))];
  const excess = 0.5 * ((major - 1) * (major + 1) + minor * minor);
  return { c: c - c * excess, s: s - s * excess, r: length * largest };
});

/** Notes that rows i and j of one side's vectors are to be multiplied by [c s; −s c]. */
export const record = helper(
  "lapack.record",
  (log: RotationLog, side: number, i: number, j: number, { c, s }: { c: number; s: number }) => {
    const at = log.counts[side]++;
    log.planes[side][at][0] = i;
    log.planes[side][at][1] = j;
    log.angles[side][at][0] = c;
    log.angles[side][at][1] = s;
  },
);

const replayKernel = libraryKernel(
  "lapack.rotate",
  { stripOf },
  (team: Team, args: { log: RotationLog; side: number; Z: Matrix; width: number }, { stripOf }) => {
    const { log, side, Z, width } = args;
    const { begin, end } = stripOf(team, width, Z.shape[1]);
    const [count, planes, angles] = [log.counts[side], log.planes[side], log.angles[side]];
    for (let at = 0; at < count; at++) {
      const [upper, lower] = [Z[planes[at][0]], Z[planes[at][1]]];
      const [c, s] = [angles[at][0], angles[at][1]];
      team.teamVectorFor(begin, end, (j) => {
        const [x, z] = [upper[j], lower[j]];
        upper[j] = c * x + s * z;
        lower[j] = c * z - s * x;
      });
    }
  },
);

/** Applies one side's rotations to the rows of Z. */
export function replay(log: Record<keyof RotationLog, View>, side: number, Z: View): void {
  const { policy, width } = strips(Z.space, Z.shape[1], STRIP_COLUMNS);
  parallelFor(policy, replayKernel, { log, side: int(side), Z, width });
}
