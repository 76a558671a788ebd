/**
 * Which thread takes which row. Rows never affect each other, so no result depends on it.
 *
 * A CPU's team takes a stretch of rows with an equal share of the multiplications. A GPU's teams
 * are as many as can be given second-level tables, and stride through the rows.
 */
import {
  helper,
  int,
  parallelScan,
  range,
  type Space,
  type Team,
  type Vector,
  type View,
} from "@sitos/core";
import { isHost, libraryKernel } from "@sitos/core/internal";
import type { CrsGraph } from "@sitos/graph";
import { partitionPoint } from "@sitos/sort/internal";
import type { Task, Traversal } from "./traversal.ts";

/** What a row costs beyond its multiplications, in multiplications. */
const ROW_COST = 8;

/** A stretch should outweigh handing it out: this many multiplications take some microseconds. */
const MIN_STRETCH_COST = 8_192;

/** Enough for the threads to end together, although equal counts do not take equal times. */
const STRETCHES_PER_THREAD = 32;

/** Each stretch adds up the lengths of those before it, which must stay cheap. */
const MAX_STRETCHES = 1_024;

/** An engine optimises a kernel between two stretches, so even one thread has some, this long. */
export const LONE_STRETCH_COST = 1_000_000;

/** Scaled costs stay below this, which leaves room for rounding each row's up. */
const MAX_TOTAL_COST = 2 ** 29;

/** A CPU's schedule: the cost of all rows before each, and a team's share of the whole. */
interface Shares {
  costs: Vector;
  share: number;
}

/** A GPU's schedule: this launch takes the rows that need room for so many keys. */
interface SizeClass {
  fewestKeys: number;
  mostKeys: number;
}

/** How a launch's teams find their rows. */
export type Schedule = Shares | SizeClass;

/** The arguments of a kernel that calls `forEachRow`. */
export interface Scheduled extends Traversal {
  schedule: Schedule;
}

/** Calls `visit` with each of this thread's tasks. `keysIn` gives the keys that a row needs. */
export const forEachRow = helper(
  "spgemm.forEachRow",
  { partitionPoint },
  (
    { partitionPoint, onDevice },
    team: Team,
    args: Scheduled,
    keysIn: (row: number) => number,
    visit: (task: Task) => void,
  ) => {
    const { rowOffsets } = args.A;
    const rows = rowOffsets.length - 1;
    const { leagueRank, leagueSize, teamSize } = team;
    if (onDevice) {
      const { fewestKeys, mostKeys } = args.schedule as SizeClass;
      for (let first = leagueRank * teamSize; first < rows; first += leagueSize * teamSize) {
        const row = Math.min(first + team.teamRank, rows - 1);
        const keys = keysIn(row);
        const idle = row < first + team.teamRank || keys < fewestKeys || keys > mostKeys;
        const [begin, end] = [rowOffsets[row], rowOffsets[idle ? row : row + 1]];
        visit({ row, begin, end, idle, follows: false });
      }
      return;
    }
    const { costs, share } = args.schedule as Shares;
    const startOf = (rank: number) => partitionPoint(0, rows, (row) => costs[row] < rank * share);
    const first = leagueRank === 0 ? 0 : startOf(leagueRank);
    const last = leagueRank === leagueSize - 1 ? rows : startOf(leagueRank + 1);
    for (let row = first; row < last; row++) {
      const [begin, end] = [rowOffsets[row], rowOffsets[row + 1]];
      visit({ row, begin, end, idle: false, follows: row > first });
    }
  },
);

const costsKernel = libraryKernel(
  "spgemm.costs",
  (
    row,
    { costs, shift, rowCost }: { costs: Vector; shift: number; rowCost: number },
    { prefix },
  ) => {
    costs[row] = prefix(((costs[row] + rowCost) >>> shift) | 1);
  },
);

/** How the rows are cut into stretches on a CPU. */
export interface Stretches {
  readonly count: number;
  readonly costs: View<"i32">;
  readonly share: number;
}

/** Whether several threads would have a part in so many multiplications. */
export const isWorthSharing = (space: Space, multiplications: number): boolean =>
  space.concurrency > 1 && multiplications >= 2 * MIN_STRETCH_COST;

function stretchCount(space: Space, rows: number, multiplications: number): number {
  if (!isHost(space)) return 1;
  const cost = space.concurrency > 1 ? MIN_STRETCH_COST : LONE_STRETCH_COST;
  const most = Math.min(space.concurrency * STRETCHES_PER_THREAD, MAX_STRETCHES, rows);
  return Math.max(Math.min(Math.floor(multiplications / cost), most), 1);
}

/** Stretches with equally many entries of A, for about so many multiplications. */
export function cutByEntries(A: CrsGraph, multiplications: number): Stretches {
  const count = stretchCount(A.space, A.rows, multiplications);
  return { count, costs: A.rowOffsets, share: Math.ceil(A.nnz / count) };
}

/** Stretches with equally many multiplications. `costs` holds each row's, and is overwritten. */
export function cutByMultiplications(costs: View<"i32">, multiplications: number): Stretches {
  const { space, size: rows } = costs;
  const count = stretchCount(space, rows, multiplications);
  if (count === 1) return { count, costs, share: 0 };
  const total = multiplications + ROW_COST * rows;
  const shift = Math.max(0, Math.ceil(Math.log2(total / MAX_TOTAL_COST)));
  const args = { costs, shift: int(shift), rowCost: int(ROW_COST) };
  parallelScan(range(rows), costsKernel, args, { into: null });
  return { count, costs, share: Math.ceil((total / 2 ** shift + rows / 2) / count) };
}
