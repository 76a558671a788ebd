/** The two ways in which these routines deal a matrix out to teams. */
import { helper, int, type Policy, type Space, type Team, teams } from "@sitos/core";
import { isHost } from "@sitos/core/internal";

/** Enough partial sums to hide a CPU's addition latency. */
const LANES = 8;

/** Two warps: the lines of a matrix are rarely long enough to feed more. */
const GPU_INVOCATIONS = 64;

/** `count` teams, each of which works along whole rows or columns. */
export function lines(space: Space, count: number): Policy<Team> {
  const teamSize = isHost(space) ? 1 : GPU_INVOCATIONS / LANES;
  return teams(count, { space, teamSize, vectorLength: LANES });
}

/**
 * Teams that each own a strip of neighbouring columns, and the strips' width. A GPU's invocation
 * owns one column, so a sequence of row operations needs no barriers.
 */
export function strips(space: Space, columns: number, widthOnCpu: number) {
  const width = isHost(space) ? widthOnCpu : GPU_INVOCATIONS;
  return { policy: lines(space, Math.ceil(columns / width)), width: int(width) };
}

/** The columns that a team of `strips` owns. */
export const stripOf = helper("lapack.stripOf", (team: Team, width: number, columns: number) => {
  const begin = team.leagueRank * width;
  return { begin, end: Math.min(begin + width, columns) };
});
