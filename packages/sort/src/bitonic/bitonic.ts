/** Bitonic sort of a whole vector. Steps within a tile are a team's; wider ones are launches. */
import {
  type Arguments,
  helper,
  int,
  parallelFor,
  range,
  scratch,
  type Team,
  teams,
} from "@sitos/core";
import { isHost, libraryKernel } from "@sitos/core/internal";
import { type Entries, entryBytes, type KernelEntries, move } from "../entries.ts";
import { type Less, type Ordered, orderPair, type Step, teamMerge, teamSort } from "./network.ts";

/** A CPU's tile stays in its first-level cache. A GPU's leaves scratch for other teams. */
const TILE_BYTES = { host: 16_384, device: 4_096 };

interface Tiles {
  entries: KernelEntries;
  less?: Less;
  tileLength: number;
  /** Scratch to work in. Without it, a tile is worked on where it lies. */
  near?: KernelEntries;
}

/** Calls `work` with the team's tile. */
const withTile = helper(
  "bitonic.withTile",
  { move },
  ({ move, slice }, team: Team, args: Tiles, work: (tile: Ordered) => void) => {
    const { entries, less, tileLength, near } = args;
    const begin = team.leagueRank * tileLength;
    const length = Math.min(tileLength, entries.keys.length - begin);
    const tileAt = ({ keys, values }: KernelEntries, first: number): Ordered => ({
      keys: slice(keys, first, first + length),
      values: values ? slice(values, first, first + length) : undefined,
      less,
    });
    if (near) team.threadFor(0, length, (i) => move(entries, begin + i, near, i));
    team.barrier();
    work(near ? tileAt(near, 0) : tileAt(entries, begin));
    if (near) team.threadFor(0, length, (i) => move(near, i, entries, begin + i));
  },
);

const sortTilesKernel = libraryKernel(
  "bitonic.sortTiles",
  { withTile, teamSort },
  (team: Team, args: Tiles, { withTile, teamSort }) =>
    withTile(team, args, (tile) => teamSort(team, tile.keys, tile)),
);

const mergeTilesKernel = libraryKernel(
  "bitonic.mergeTiles",
  { withTile, teamMerge },
  (team: Team, args: Tiles, { withTile, teamMerge }) =>
    withTile(team, args, (tile) =>
      teamMerge(team, tile, { half: args.tileLength >> 1, mirrored: false }),
    ),
);

const stepKernel = libraryKernel(
  "bitonic.step",
  { orderPair },
  (pair, { entries, step }: { entries: Ordered; step: Step }, { orderPair }) =>
    orderPair(entries, step, pair),
);

/** How many of these entries one team sorts in a single launch: a power of two. */
export function tileLengthOf(entries: Entries): number {
  const bytes = isHost(entries.keys.space) ? TILE_BYTES.host : TILE_BYTES.device;
  return 2 ** Math.max(1, Math.floor(Math.log2(bytes / entryBytes(entries))));
}

/** Sorts all entries in place. The network is fixed, so ties fall the same way on every space. */
export function bitonicSort(entries: Entries, less: Arguments<Less | undefined>): void {
  const { keys, values } = entries;
  const { size } = keys;
  const tileLength = tileLengthOf(entries);
  const inScratch = !isHost(keys.space) && tileLength * entryBytes(entries) <= TILE_BYTES.device;
  const tileOf = ({ dtype }: Entries["keys"]) => scratch([tileLength], { dtype });
  const near = inScratch ? { keys: tileOf(keys), values: values && tileOf(values) } : undefined;
  const tiles = { entries, less, tileLength: int(tileLength), near };
  const policy = teams(Math.ceil(size / tileLength));

  parallelFor(policy, sortTilesKernel, tiles);
  for (let sorted = tileLength; sorted < size; sorted *= 2) {
    for (let half = sorted; half >= tileLength; half /= 2) {
      const pairs = ((size >> 1) & -half) + Math.min(half, size % (2 * half));
      const step = { half: int(half), mirrored: half === sorted };
      parallelFor(range(pairs), stepKernel, { entries: { keys, values, less }, step });
    }
    parallelFor(policy, mergeTilesKernel, tiles);
  }
}
