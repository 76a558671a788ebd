import { constant, type Matrix, parallelFor, scratch, type Team, teams } from "@sitos/core";
import { isHost, libraryKernel } from "@sitos/core/internal";
import { termsOf, update } from "../contraction.ts";
import { type GridArguments, gridOfBlocks, locate } from "./grid.ts";
import { fillStage, STAGE_BYTES } from "./stage.ts";
import { extend, fitting, lanesFor, powerOfTwoFrom, type Strategy } from "./strategy.ts";

/** Slicing suffers below about a hundred threads, so a team takes rows until it has this many. */
const SLICING_THREADS = 128;

const slicingKernel = libraryKernel(
  "contract.slicing",
  { fillStage, locate, termsOf, update },
  (team: Team, args: GridArguments & { stage: Matrix; lanes: number }, tools) => {
    const { fillStage, locate, termsOf, update, reduce } = tools;
    const { stage, out, alpha, terms } = args;
    const [height, depth] = stage.shape;
    const [c, block] = locate(team.leagueRank, args.grid);
    const top = block * height;
    const rows = Math.min(height, args.rows - top);
    // Rows that are longer than the stage pass through it in parts, and each adds to the outputs.
    for (let front = 0; front === 0 || front < terms; front += depth) {
      const steps = Math.min(depth, terms - front);
      fillStage(team, stage, args.left, [c, top, front], [rows, steps]);
      team.barrier();
      team.threadFor(0, rows, (i) =>
        team.vectorFor(0, args.columns, (r) => {
          const b = termsOf(args.right, c, r);
          const sum = reduce(0, steps, (k) => stage[i][k] * b(front + k), "sum", args.lanes);
          if (front === 0) update(args, [c, top + i, r], sum);
          else update({ out, alpha, beta: 1 }, [c, top + i, r], sum);
        }),
      );
      team.barrier();
    }
  },
);

/** A team keeps some rows of the left input in scratch, and each of its lanes takes one r. */
export const slicing: Strategy = (contraction, args) => {
  const { out, sizes } = contraction;
  const { space, dtype } = out;
  const room = fitting(2 * STAGE_BYTES, out);
  const vectorLength = Math.min(SLICING_THREADS / 2, powerOfTwoFrom(sizes.columns));
  const height = Math.min(SLICING_THREADS / vectorLength, powerOfTwoFrom(sizes.rows), room);
  const { grid, blocks } = gridOfBlocks(contraction, height, sizes.columns);
  const shape = isHost(space) ? {} : { teamSize: height, vectorLength };
  parallelFor(
    teams(blocks, { space, ...shape }),
    slicingKernel,
    extend(args, {
      grid,
      stage: scratch([height, room / height], { dtype }),
      lanes: constant(lanesFor(contraction)),
    }),
  );
};
