/** Radix sort for GPUs, least significant byte first: count by tile, scan, and scatter stably. */
import {
  helper,
  int,
  type Matrix,
  parallelFor,
  Scope,
  scratch,
  type Team,
  teams,
  type Vector,
} from "@sitos/core";
import { libraryKernel } from "@sitos/core/internal";
import { countsToPositions } from "../counts.ts";
import { type Entries, type KernelEntries, move, spareFor, workspace } from "../entries.ts";
import { ordinalOf } from "../order.ts";

const DIGITS = 256;

/** Four words of flags per digit: few enough for each thread to add up. */
const TEAM_SIZE = 128;

/** Long enough that the tiles' counts are a sixteenth of the keys. */
const TILE_LENGTH = 4_096;

interface Pass {
  from: KernelEntries;
  /** Which byte of the ordinal is the digit, from the most significant. */
  byte: number;
  tileLength: number;
  /** By digit, then by tile: how many entries there are, and later where they go. */
  counts: Vector;
  /** One tile's share of `counts`. */
  own: Vector;
}

const digitOf = helper(
  "radix.digitOf",
  { ordinalOf },
  ({ ordinalOf }, key: number, byte: number) => {
    const { high, low } = ordinalOf(key);
    return ((byte < 4 ? high : low) >>> (24 - 8 * (byte & 3))) & 255;
  },
);

const countKernel = libraryKernel(
  "radix.countTiles",
  { digitOf },
  (team: Team, { from, byte, tileLength, counts, own }: Pass, { digitOf, atomicAdd }) => {
    const begin = team.leagueRank * tileLength;
    team.threadFor(0, own.length, (digit) => {
      own[digit] = 0;
    });
    team.barrier();
    team.threadFor(begin, Math.min(begin + tileLength, from.keys.length), (i) => {
      atomicAdd(own, digitOf(from.keys[i], byte), 1);
    });
    team.barrier();
    team.threadFor(0, own.length, (digit) => {
      counts[digit * team.leagueSize + team.leagueRank] = own[digit];
    });
  },
);

/**
 * Takes a tile in rounds of one entry per thread. Each thread raises its own bit among its digit's
 * flags, so the bits below it count the equal digits that must stay ahead of it.
 */
const scatterKernel = libraryKernel(
  "radix.scatterTiles",
  { digitOf, move },
  (team: Team, args: Pass & { to: KernelEntries; flags: Matrix }, tools) => {
    const { digitOf, move, atomicOr, atomicAdd, popcount, select } = tools;
    const { from, to, byte, tileLength, counts, own, flags } = args;
    const begin = team.leagueRank * tileLength;
    const end = Math.min(begin + tileLength, from.keys.length);
    const [ownWord, ownBit] = [team.teamRank >> 5, 1 << (team.teamRank & 31)];
    team.threadFor(0, own.length, (digit) => {
      own[digit] = counts[digit * team.leagueSize + team.leagueRank];
      for (let word = 0; word < flags.length; word++) flags[word][digit] = 0;
    });
    for (let round = begin; round < end; round += team.teamSize) {
      const i = round + team.teamRank;
      const digit = digitOf(from.keys[Math.min(i, end - 1)], byte);
      team.barrier();
      if (i < end) atomicOr(flags[ownWord], digit, ownBit);
      team.barrier();
      let position = own[digit];
      for (let word = 0; word < flags.length; word++) {
        const ahead = select(word < ownWord, -1, select(word === ownWord, ownBit - 1, 0));
        position += popcount(flags[word][digit] & ahead);
      }
      team.barrier();
      if (i < end) {
        move(from, i, to, position);
        atomicAdd(own, digit, 1);
        flags[ownWord][digit] = 0;
      }
    }
  },
);

/** Sorts all entries, stably. */
export function radixSortOnDevice(entries: Entries): void {
  using scope = new Scope();
  const { keys } = entries;
  const tiles = Math.ceil(keys.size / TILE_LENGTH);
  const policy = teams(tiles, { teamSize: TEAM_SIZE });
  const counts = workspace(scope, keys, "i32", DIGITS * tiles);
  const own = scratch([DIGITS], { dtype: "i32" });
  const flags = scratch([TEAM_SIZE / 32, DIGITS], { dtype: "i32" });
  let [from, to] = [entries, spareFor(scope, entries)];
  // An even number of passes leaves the entries where they began.
  for (let byte = keys.dtype === "f64" ? 7 : 3; byte >= 0; byte--) {
    const pass = { from, byte: int(byte), tileLength: int(TILE_LENGTH), counts, own };
    parallelFor(policy, countKernel, pass);
    countsToPositions(counts);
    parallelFor(policy, scatterKernel, { ...pass, to, flags });
    [from, to] = [to, from];
  }
}
