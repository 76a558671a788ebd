import { int, parallelFor, type Team, teams } from "@sitos/core";
import { isHost, libraryKernel } from "@sitos/core/internal";
import { termsOf, update } from "../contraction.ts";
import { type GridArguments, gridOfOutputs, locate } from "./grid.ts";
import { extend, lanesFor, powerOfTwoFrom, type Strategy } from "./strategy.ts";

/** The threads that stride through one sum: a warp. */
const REDUCTION_THREADS = 32;

const reductionKernel = libraryKernel(
  "contract.reduction",
  { locate, termsOf, update },
  (team: Team, args: GridArguments & { outputs: number }, { locate, termsOf, update }) => {
    const first = team.leagueRank * team.teamSize;
    team.threadFor(first, first + Math.min(team.teamSize, args.outputs - first), (index) => {
      const [c, l, r] = locate(index, args.grid);
      const [a, b] = [termsOf(args.left, c, l), termsOf(args.right, c, r)];
      const sum = team.vectorReduce(0, args.terms, (q) => a(q) * b(q));
      team.singlePerThread(() => update(args, [c, l, r], sum));
    });
  },
);

/** A team's lanes stride through one sum. If the sums are short, a team serves several. */
export const reduction: Strategy = (contraction, args) => {
  const { size, space } = contraction.out;
  const vectorLength = isHost(space)
    ? lanesFor(contraction)
    : Math.min(REDUCTION_THREADS, powerOfTwoFrom(contraction.sizes.terms));
  const teamSize = isHost(space) ? 1 : REDUCTION_THREADS / vectorLength;
  const policy = teams(Math.ceil(size / teamSize), { space, teamSize, vectorLength });
  const grid = gridOfOutputs(contraction, args, contraction.cells);
  parallelFor(policy, reductionKernel, extend(args, { grid, outputs: int(size) }));
};
