/** For CPUs: a stable counting sort by the keys' leading digit, with a block per team. */
import {
  helper,
  int,
  parallelFor,
  parallelReduce,
  range,
  type Scope,
  scratch,
  type Team,
  teams,
  type Vector,
  type View,
} from "@sitos/core";
import { hostArray, libraryKernel } from "@sitos/core/internal";
import { countsToPositions } from "../counts.ts";
import { type Entries, type KernelEntries, move, workspace } from "../entries.ts";
import { EXTREMES, extremesOf, leadingBits, spreadOf } from "./digits.ts";

/** Each bucket is a stream of writes. More than 2⁹ of them overrun the first-level cache. */
const MAX_DIGIT_BITS = 9;

/** A narrower digit would take too many rounds to get through skewed keys. */
const MIN_DIGIT_BITS = 5;

/** Buckets of about this length sort fastest: their digits are wide, and they stay in cache. */
const BUCKET_LENGTH = 8_192;

/** A shorter block would spend its time on its table of counts. */
const MIN_BLOCK_LENGTH = 16_384;

/** Enough blocks for threads that start late or run slowly to even out. */
const BLOCKS_PER_THREAD = 16;

/** Digits are worked out for this many keys at a time, in a loop of their own that uses SIMD. */
const BATCH_LENGTH = 256;

interface Partition {
  entries: KernelEntries;
  spare: KernelEntries;
  begin: number;
  length: number;
  blockLength: number;
  least: Vector;
  greatest: Vector;
  width: number;
  /** By digit, then by block: how many entries there are, and later where they go. */
  counts: Vector;
  /** One block's share of `counts`. */
  own: Vector;
  digits: Vector;
}

/** Moves the entries out to the start of the spare, and finds their extremes on the way. */
const extremesKernel = libraryKernel(
  "radix.extremes",
  { extremesOf, move },
  (
    i,
    { entries, spare, begin }: Pick<Partition, "entries" | "spare" | "begin">,
    { extremesOf, move },
  ) => {
    move(entries, begin + i, spare, i);
    return extremesOf(entries.keys[begin + i]);
  },
);

/** Calls `visit` for each entry of a team's block of the spare, in order. */
const forEachDigit = helper(
  "radix.forEachDigit",
  { spreadOf, leadingBits },
  (
    { spreadOf, leadingBits },
    team: Team,
    args: Partition,
    visit: (i: number, digit: number) => void,
  ) => {
    const { spare, least, greatest, blockLength, width, digits } = args;
    const begin = team.leagueRank * blockLength;
    const end = Math.min(begin + blockLength, args.length);
    const extremes = { least: [least[0], least[1]], greatest: [greatest[0], greatest[1]] };
    const spread = spreadOf(spare.keys[0], extremes);
    for (let first = begin; first < end; first += digits.length) {
      const length = Math.min(digits.length, end - first);
      for (let k = 0; k < length; k++)
        digits[k] = leadingBits(spare.keys[first + k], spread, width);
      for (let k = 0; k < length; k++) visit(first + k, digits[k]);
    }
  },
);

const countKernel = libraryKernel(
  "radix.count",
  { forEachDigit },
  (team: Team, args: Partition, { forEachDigit }) => {
    const { counts, own, width } = args;
    for (let digit = 0; digit < 1 << width; digit++) own[digit] = 0;
    forEachDigit(team, args, (_, digit) => {
      own[digit]++;
    });
    for (let digit = 0; digit < 1 << width; digit++) {
      counts[digit * team.leagueSize + team.leagueRank] = own[digit];
    }
  },
);

const scatterKernel = libraryKernel(
  "radix.scatter",
  { forEachDigit, move },
  (team: Team, args: Partition & { offsets: Vector }, { forEachDigit, move }) => {
    const { entries, spare, counts, own, offsets, width } = args;
    for (let digit = 0; digit < 1 << width; digit++) {
      own[digit] = counts[digit * team.leagueSize + team.leagueRank];
      if (team.leagueRank === 0) offsets[digit] = own[digit];
    }
    if (team.leagueRank === 0) offsets[1 << width] = args.begin + args.length;
    forEachDigit(team, args, (i, digit) => move(spare, i, entries, own[digit]++));
  },
);

const clamp = (x: number, least: number, greatest: number) =>
  Math.min(Math.max(x, least), greatest);

/**
 * Groups the entries [begin, end) into buckets of ascending keys, and returns the buckets' offsets,
 * or undefined if all keys are equal. `spare` has room for that many entries.
 */
export function partition(
  scope: Scope,
  entries: Entries,
  spare: Entries,
  begin: number,
  end: number,
): View<"i32"> | undefined {
  const { keys } = entries;
  const length = end - begin;
  const part = { entries, spare, begin: int(begin) };
  const [least, greatest] = [workspace(scope, keys, "u32", 2), workspace(scope, keys, "u32", 2)];
  parallelReduce(range(length), extremesKernel, part, {
    reducer: EXTREMES,
    into: { least, greatest },
  });
  if (String(hostArray(least, "read")) === String(hostArray(greatest, "read"))) return undefined;

  const width = clamp(Math.ceil(Math.log2(length / BUCKET_LENGTH)), MIN_DIGIT_BITS, MAX_DIGIT_BITS);
  const blocks = clamp(
    Math.floor(length / MIN_BLOCK_LENGTH),
    1,
    BLOCKS_PER_THREAD * keys.space.concurrency,
  );
  const counts = workspace(scope, keys, "i32", blocks << width);
  const offsets = workspace(scope, keys, "i32", 2 ** width + 1);
  const policy = teams(blocks, { chunkSize: 1 });
  const args = {
    ...part,
    length: int(length),
    blockLength: int(Math.ceil(length / blocks)),
    least,
    greatest,
    width: int(width),
    counts,
    own: scratch([2 ** MAX_DIGIT_BITS], { dtype: "i32" }),
    digits: scratch([BATCH_LENGTH], { dtype: "i32" }),
  };
  parallelFor(policy, countKernel, args);
  countsToPositions(counts, begin);
  parallelFor(policy, scatterKernel, { ...args, offsets });
  return offsets;
}
