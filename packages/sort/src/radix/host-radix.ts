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
import { type Entries, type KernelEntries, spareFor, workspace } from "../entries.ts";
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

/**
 * What is left of the sum of squared lengths that segments may spend on insertion where radix
 * would be faster. In all that takes less time than compiling radix, which small jobs never need.
 */
let insertionAllowance = 2 ** 28;

interface Buckets {
  entries: KernelEntries;
  offsets: Vector;
}

/** Sorts every bucket that fits the room. */
const bucketKernel = libraryKernel(
  "radix.buckets",
  { partitionPoint, cachedSort },
  (
    team: Team,
    args: Buckets & { entriesPerTeam: number; room: Room },
    { partitionPoint, cachedSort },
  ) => {
    const { entries, offsets, entriesPerTeam, room } = args;
    const count = offsets.length - 1;
    const start = offsets[0] + team.leagueRank * entriesPerTeam;
    const first = partitionPoint(0, count, (bucket) => offsets[bucket] < start);
    for (let bucket = first; bucket < count && offsets[bucket] - start < entriesPerTeam; bucket++) {
      const [begin, end] = [offsets[bucket], offsets[bucket + 1]];
      if (end - begin <= room.spare.keys.length) cachedSort(entries, begin, end, room);
    }
  },
);

const insertionKernel = libraryKernel(
  "segments.insertion",
  { insertionSort },
  (segment, { entries, offsets }: Buckets, { insertionSort }) =>
    insertionSort(entries, offsets[segment], offsets[segment + 1]),
);

/** What the lengths of some buckets call for. */
interface Survey {
  longest: number;
  /** The buckets that do not fit a cache. */
  long: [begin: number, end: number][];
  /** How many entries the others hold. */
  cached: number;
  /** The sum of the squares of the lengths that are too great for insertion. */
  squares: number;
}

function surveyOf(offsets: View<"i32">): Survey {
  const bounds = hostArray(offsets, "read");
  const survey: Survey = { longest: 0, long: [], cached: 0, squares: 0 };
  for (let k = 1; k < bounds.length; k++) {
    const length = bounds[k] - bounds[k - 1];
    if (length > survey.longest) survey.longest = length;
    if (length > INSERTION_MAX_LENGTH) survey.squares += length * length;
    if (length > CACHED_MAX_LENGTH) survey.long.push([bounds[k - 1], bounds[k]]);
    else survey.cached += length;
  }
  return survey;
}

/** Sorts each bucket. `shared` has room for the longest, unless this is the outermost call. */
function sortBuckets(
  offsets: View<"i32">,
  entries: Entries,
  survey: Survey,
  shared?: Entries,
): void {
  using scope = new Scope();
  // The workspace comes first, so that nothing has moved if there is no room for it.
  const spare = survey.long.length > 0 && (shared ?? spareFor(scope, entries, survey.longest));
  if (survey.cached > 0) {
    const bounds = hostArray(offsets, "read");
    const league = Math.ceil((bounds[bounds.length - 1] - bounds[0]) / ENTRIES_PER_TEAM);
    const args = {
      entries,
      offsets,
      entriesPerTeam: int(ENTRIES_PER_TEAM),
      room: roomFor(entries),
    };
    parallelFor(teams(league, { schedule: "dynamic" }), bucketKernel, args);
  }
  if (!spare) return;
  for (const [begin, end] of survey.long) {
    using inner = new Scope();
    const buckets = partition(inner, entries, spare, begin, end);
    if (buckets) sortBuckets(buckets, entries, surveyOf(buckets), spare);
  }
}

/** Sorts each segment, stably. The offsets are valid and contiguous. */
export function sortSegmentsOnHost(offsets: View<"i32">, entries: Entries): void {
  const survey = surveyOf(offsets);
  if (survey.squares > insertionAllowance) {
    sortBuckets(offsets, entries, survey);
    return;
  }
  insertionAllowance -= survey.squares;
  parallelFor(range(offsets.size - 1, { work: offsets }), insertionKernel, { entries, offsets });
}

/** Sorts all entries, stably. */
export function radixSortOnHost(entries: Entries): void {
  using scope = new Scope();
  const offsets = workspace(scope, entries.keys, "i32", 2);
  hostArray(offsets).set([0, entries.keys.size]);
  sortBuckets(offsets, entries, surveyOf(offsets));
}
