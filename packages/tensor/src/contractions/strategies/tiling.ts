import { constant, type Matrix, parallelFor, range, scratch, type Team, teams } from "@sitos/core";
import { isHost, libraryKernel } from "@sitos/core/internal";
import { type ContractionArguments, termsOf, update } from "../contraction.ts";
import { type GridArguments, gridOfBlocks, locate } from "./grid.ts";
import { fillStage, STAGE_BYTES } from "./stage.ts";
import { extend, fitting, powerOfTwoFrom, REGISTER_BYTES, type Strategy } from "./strategy.ts";

/** 16 × 16 threads are the most that every adapter allows. */
const MAX_TILE_SIDE = 16;

/** For GPUs: a thread per output of the tile, with both inputs staged a few steps at a time. */
const stagedTileKernel = libraryKernel(
  "contract.tiling",
  { fillStage, locate, update },
  (team: Team, args: GridArguments & { a: Matrix; b: Matrix; sums: Matrix }, tools) => {
    const { fillStage, locate, update } = tools;
    const { a, b, sums, terms } = args;
    const [c, down, across] = locate(team.leagueRank, args.grid);
    const [top, first, depth] = [down * a.length, across * b.length, a.shape[1]];
    const rows = Math.min(a.length, args.rows - top);
    const columns = Math.min(b.length, args.columns - first);
    const forEachOutput = (visit: (i: number, j: number) => void) =>
      team.threadFor(0, rows, (i) => team.vectorFor(0, columns, (j) => visit(i, j)));
    forEachOutput((i, j) => {
      sums[i][j] = 0;
    });
    for (let front = 0; front < terms; front += depth) {
      const steps = Math.min(depth, terms - front);
      fillStage(team, a, args.left, [c, top, front], [rows, steps]);
      fillStage(team, b, args.right, [c, first, front], [columns, steps]);
      team.barrier();
      forEachOutput((i, j) => {
        let sum = sums[i][j];
        for (let k = 0; k < steps; k++) sum += a[i][k] * b[j][k];
        sums[i][j] = sum;
      });
      team.barrier();
    }
    forEachOutput((i, j) => update(args, [c, top + i, first + j], sums[i][j]));
  },
);

interface RegisterTileArguments extends ContractionArguments {
  height: number;
  width: number;
  lanes: number;
}

/** For CPUs: a cell per iteration. A tile's sums stay in registers, whose lanes step along q. */
const registerTileKernel = libraryKernel(
  "contract.tiling",
  { termsOf, update },
  (c, args: RegisterTileArguments, { termsOf, update, reduce, unroll }) => {
    const { rows, columns, height, width } = args;
    for (let nextRow = 0; nextRow < rows; nextRow += height) {
      // A tile that would cross an edge moves back, and repeats some of its neighbour's sums.
      const top = Math.min(nextRow, rows - height);
      const a = unroll(height, (i) => termsOf(args.left, c, top + i));
      for (let nextColumn = 0; nextColumn < columns; nextColumn += width) {
        const first = Math.min(nextColumn, columns - width);
        const b = unroll(width, (j) => termsOf(args.right, c, first + j));
        const products = (q: number) => {
          const y = unroll(width, (j) => b[j](q));
          return unroll(height, (i) => {
            const x = a[i](q);
            return unroll(width, (j) => x * y[j]);
          });
        };
        const sums = reduce(0, args.terms, products, "sum", args.lanes);
        unroll(height, (i) =>
          unroll(width, (j) => {
            const isNew = top + i >= nextRow && first + j >= nextColumn;
            if (args.beta === 0 || isNew) update(args, [c, top + i, first + j], sums[i][j]);
          }),
        );
      }
    }
  },
);

/** A team owns a tile of outputs, so that each element that it loads serves several. */
export const tiling: Strategy = (contraction, args) => {
  const { out, cells, sizes } = contraction;
  const { space, dtype } = out;
  if (isHost(space)) {
    // Eight sums and their operands fill the 15 registers that engines leave.
    const [height, width] = [
      Math.min(sizes.rows, 4),
      Math.min(sizes.columns, sizes.rows > 2 ? 2 : 4),
    ];
    parallelFor(
      range(cells, { space }),
      registerTileKernel,
      extend(args, {
        height: constant(height),
        width: constant(width),
        lanes: constant(fitting(REGISTER_BYTES, out)),
      }),
    );
    return;
  }
  const side = Math.min(MAX_TILE_SIDE, 2 ** Math.floor(Math.log2(fitting(STAGE_BYTES, out)) / 2));
  const [height, width] = [sizes.rows, sizes.columns].map((extent) =>
    powerOfTwoFrom(Math.min(extent, side)),
  );
  const { grid, blocks } = gridOfBlocks(contraction, height, width);
  parallelFor(
    teams(blocks, { space, teamSize: height, vectorLength: width }),
    stagedTileKernel,
    extend(args, {
      grid,
      a: scratch([height, side], { dtype }),
      b: scratch([width, side], { dtype }),
      sums: scratch([height, width], { dtype }),
    }),
  );
};
