/**
 * Reductions of columns, in two steps: a team reduces each block of each column to a few numbers,
 * then a team joins each column's. Blocks depend on the operands alone, so every number of threads
 * gives the same bits.
 */
import type { Indexed, Matrix, Team, Vector } from "@sitos/core";
import { libraryKernel } from "@sitos/core/internal";
import type { Columns } from "./operands.ts";

/** Rows begin ≤ i < end of column j of the operands, for a team to work on. */
export interface Block {
  team: Team;
  x: Columns;
  y?: Columns;
  j: number;
  begin: number;
  end: number;
}

/** The numbers that each block of a column was reduced to: `at(slot, block)`. */
export interface Parts {
  count: number;
  at(slot: number, block: number): number;
  /** The rows that a block covers. */
  rowsOf(block: number): Block;
  /** The sum of one slot over the blocks. */
  sum(slot: number): number;
}

/** What a reduction does with a block, and with all blocks' results. */
export interface Steps {
  reduceBlock(block: Block): readonly number[];
  finish(team: Team, parts: Parts): number;
}

interface ReductionArguments extends Steps {
  x: Columns;
  y?: Columns;
  blockRows: number;
  /** By column, slot and block. Columns of one block need none. */
  partials?: Indexed<Matrix>;
  into?: Vector;
}

/** Columns move fastest, so that those of a row-major block find it in the cache. */
export const blockKernel = libraryKernel(
  "blas.reduceBlocks",
  (team: Team, args: ReductionArguments & { partials: Indexed<Matrix> }, { unroll }) => {
    const { x, y, blockRows, partials } = args;
    const block = (team.leagueRank / partials.length) | 0;
    const j = team.leagueRank - block * partials.length;
    const begin = block * blockRows;
    const end = begin + Math.min(blockRows, x.length - begin);
    const slots = args.reduceBlock({ team, x, y, j, begin, end });
    team.single(() => {
      unroll(slots.length, (slot) => {
        partials[j][slot][block] = slots[slot];
      });
    });
  },
);

/** One team per column, which stores its result in `into`, or else returns it. */
export const finishKernel = libraryKernel(
  "blas.reduceColumns",
  (team: Team, args: ReductionArguments) => {
    const { x, y, blockRows, partials, into } = args;
    const j = team.leagueRank;
    const rowsOf = (block: number): Block => {
      const begin = block * blockRows;
      return { team, x, y, j, begin, end: begin + Math.min(blockRows, x.length - begin) };
    };
    const only = partials ? [] : args.reduceBlock(rowsOf(0));
    const count = partials ? partials.shape[2] : 1;
    const at = (slot: number, block: number) => (partials ? partials[j][slot][block] : only[slot]);
    const sum = (slot: number) =>
      partials ? team.teamVectorReduce(0, count, (block) => at(slot, block)) : only[slot];
    const result = args.finish(team, { count, at, rowsOf, sum });
    team.single(() => {
      if (into) into[j] = result;
    });
    return result;
  },
);
