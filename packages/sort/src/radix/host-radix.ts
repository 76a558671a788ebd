/**
 * Radix sort for CPUs, most significant digit first. All threads partition a long range together,
 * until its buckets fit a cache; then each bucket is one thread's. So is each short segment.
 */
import {
  int,
  parallelFor,
  range,
  Scope,
  type Team,
  teams,
  type Vector,
  type View,
} from "@sitos/core";
import { hostArray, libraryKernel } from "@sitos/core/internal";
import {
  copyEntries,
  type Entries,
  type KernelEntries,
  move,
  spareFor,
  workspace,
} from "../entries.ts";
import { partitionPoint } from "../segments/search.ts";
import {
  CACHED_MAX_LENGTH,
  cachedSort,
  INSERTION_MAX_LENGTH,
  insertionSort,
  type Room,
  roomFor,
} from "./cached-sort.ts";
import { partition } from "./partition.ts";

/** A team takes the buckets that begin within this many entries: tens of microseconds of work. */
const ENTRIES_PER_TEAM = 8_192;

interface Buckets {
  entries: KernelEntries;
  /** Where the buckets lie, if not in `entries` already. */
  source?: KernelEntries;
  offsets: Vector;
  entriesPerTeam: number;
  room: Room;
}

/** Sorts every bucket that fits the room, into `entries`. */
const bucketKernel = libraryKernel(
  "radix.buckets",
  { partitionPoint, cachedSort, move },
  (team: Team, args: Buckets, { partitionPoint, cachedSort, move }) => {
    const { entries, source, offsets, entriesPerTeam, room } = args;
    const count = offsets.length - 1;
    const start = offsets[0] + team.leagueRank * entriesPerTeam;
    const first = partitionPoint(0, count, (bucket) => offsets[bucket] < start);
    for (let bucket = first; bucket < count && offsets[bucket] - start < entriesPerTeam; bucket++) {
      const [begin, end] = [offsets[bucket], offsets[bucket + 1]];
      if (end - begin > room.spare.keys.length) continue;
      if (source) for (let i = begin; i < end; i++) move(source, i, entries, i);
      cachedSort(entries, begin, end, room);
    }
  },
);

/** For segments that are all short, as most matrices' rows are. It compiles far sooner. */
const insertionKernel = libraryKernel(
  "radix.insertion",
  { insertionSort },
  (segment, { entries, offsets }: Pick<Buckets, "entries" | "offsets">, { insertionSort }) =>
    insertionSort(entries, offsets[segment], offsets[segment + 1]),
);

type Range = readonly [begin: number, end: number];

/** The buckets that do not fit a cache, and the greatest length among the others. */
function survey(offsets: Int32Array): { long: Range[]; longestOther: number } {
  const long: Range[] = [];
  let longestOther = 0;
  for (let k = 1; k < offsets.length; k++) {
    const length = offsets[k] - offsets[k - 1];
    if (length > CACHED_MAX_LENGTH) long.push([offsets[k - 1], offsets[k]]);
    else if (length > longestOther) longestOther = length;
  }
  return { long, longestOther };
}

function sortCachedBuckets(offsets: View<"i32">, entries: Entries, source?: Entries): void {
  const bounds = hostArray(offsets, "read");
  const league = Math.ceil((bounds[bounds.length - 1] - bounds[0]) / ENTRIES_PER_TEAM);
  parallelFor(teams(league, { schedule: "dynamic" }), bucketKernel, {
    entries,
    source,
    offsets,
    entriesPerTeam: int(ENTRIES_PER_TEAM),
    room: roomFor(entries),
  });
}

/** Sorts a range that lies in `from` into `result`, which is either `from` or `to`. */
function sortLongRange([begin, end]: Range, from: Entries, to: Entries, result: Entries): void {
  using scope = new Scope();
  const offsets = partition(scope, from, to, begin, end);
  if (!offsets) {
    if (from !== result) copyEntries(from, result, begin, end);
    return;
  }
  sortCachedBuckets(offsets, result, to === result ? undefined : to);
  for (const bucket of survey(hostArray(offsets, "read")).long)
    sortLongRange(bucket, to, from, result);
}

/** Sorts each segment, stably. The offsets are valid and contiguous. */
export function sortSegmentsOnHost(offsets: View<"i32">, entries: Entries): void {
  const { long, longestOther } = survey(hostArray(offsets, "read"));
  using scope = new Scope();
  // The workspace comes first, so that nothing has moved if there is no room for it.
  const longest = long.reduce((most, [begin, end]) => Math.max(most, end - begin), 0);
  const spare = longest > 0 ? spareFor(scope, partOf(scope, entries, [0, longest])) : undefined;
  if (!spare && longestOther <= INSERTION_MAX_LENGTH) {
    parallelFor(range(offsets.size - 1, { work: offsets }), insertionKernel, { entries, offsets });
    return;
  }
  if (longestOther > 1) sortCachedBuckets(offsets, entries);
  if (!spare) return;
  for (const [begin, end] of long) {
    const segment = partOf(scope, entries, [begin, end]);
    sortLongRange([0, end - begin], segment, spare, segment);
  }
}

function partOf(scope: Scope, { keys, values }: Entries, part: Range): Entries {
  return { keys: scope.use(keys.subview(part)), values: values && scope.use(values.subview(part)) };
}

/** Sorts all entries, stably. */
export function radixSortOnHost(entries: Entries): void {
  using scope = new Scope();
  const offsets = workspace(scope, entries.keys, "i32", 2);
  hostArray(offsets).set([0, entries.keys.size]);
  sortSegmentsOnHost(offsets, entries);
}
