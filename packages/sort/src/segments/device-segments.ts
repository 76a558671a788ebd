/**
 * Segmented sort for GPUs: a merge sort in which every entry finds its own place. A thread has one
 * entry, so the work is even whatever the segments' lengths, which the host never learns.
 */
import { int, kernel, parallelFor, range, Scope, type Vector, type View } from "@sitos/core";
import { libraryKernel } from "@sitos/core/internal";
import { type Entries, type KernelEntries, move, spareFor, workspace } from "../entries.ts";
import { precedes } from "../order.ts";
import { partitionPoint } from "./search.ts";

/** Within a run this short, comparing an entry with all others beats five passes of merging. */
const FIRST_RUN_LENGTH = 32;

interface Pass {
  from: KernelEntries;
  to: KernelEntries;
  /** Each entry's segment, or −1 if it lies outside them all. */
  segments: Vector;
  offsets: Vector;
  /** Runs have this length, and are counted from the start of their segment. */
  run: number;
}

/** Bounds-checked, so that offsets which descend or leave the keys are a fault on the device. */
const checkKernel = kernel(
  "sortSegments.checkOffsets",
  (k, { keys, offsets }: Record<"keys" | "offsets", Vector>, { slice }) => {
    slice(keys, offsets[Math.max(k - 1, 0)], offsets[k]);
  },
);

/** Finds each entry's segment, and sorts the first runs by counting the entries that go ahead. */
const rankKernel = libraryKernel(
  "segments.rank",
  { partitionPoint, precedes, move },
  (i, { from, to, segments, offsets, run }: Pass, { partitionPoint, precedes, move }) => {
    const { keys } = from;
    const segment = partitionPoint(0, offsets.length, (k) => offsets[k] <= i) - 1;
    const isInside =
      segment >= 0 &&
      segment < offsets.length - 1 &&
      offsets[segment] >= 0 &&
      offsets[segment + 1] <= keys.length;
    segments[i] = isInside ? segment : -1;
    if (!isInside) {
      move(from, i, to, i);
      return;
    }
    const begin = i - ((i - offsets[segment]) % run);
    const end = Math.min(begin + run, offsets[segment + 1]);
    const key = keys[i];
    let position = begin;
    for (let j = begin; j < i; j++) if (!precedes(key, keys[j])) position++;
    for (let j = i + 1; j < end; j++) if (precedes(keys[j], key)) position++;
    move(from, i, to, position);
  },
);

/** Merges pairs of runs. On a tie, the entry of the left run goes ahead. */
const mergeKernel = libraryKernel(
  "segments.merge",
  { partitionPoint, precedes, move },
  (i, args: Pass & { settled: number }, { partitionPoint, precedes, move }) => {
    const { from, to, segments, offsets, run, settled } = args;
    const segment = segments[i];
    if (segment < 0) return;
    const [first, last] = [offsets[segment], offsets[segment + 1]];
    if (last - first <= settled) return;
    const { keys } = from;
    const key = keys[i];
    const begin = first + ((i - first) & -(2 * run));
    const middle = begin + Math.min(run, last - begin);
    const end = middle + Math.min(run, last - middle);
    const other =
      i < middle
        ? partitionPoint(middle, end, (j) => precedes(keys[j], key))
        : partitionPoint(begin, middle, (j) => !precedes(key, keys[j]));
    move(from, i, to, i + other - middle);
  },
);

/** Queues a check of a caller's offsets. If it fails, the next read or fence rejects. */
export function checkOffsetsOnDevice(offsets: View<"i32">, keys: View): void {
  parallelFor(range(offsets.size), checkKernel, { keys, offsets });
}

/** Sorts each segment, stably. Whatever the offsets hold, it writes nothing but the entries. */
export function sortSegmentsOnDevice(offsets: View<"i32">, entries: Entries): void {
  using scope = new Scope();
  const { size } = entries.keys;
  const segments = workspace(scope, entries.keys, "i32");
  let [from, to] = [entries, spareFor(scope, entries)];
  const pass = (run: number) => ({ from, to, segments, offsets, run: int(run) });
  parallelFor(range(size), rankKernel, pass(FIRST_RUN_LENGTH));
  // The pass after a segment's last merge copies it. It is then settled: sorted on both sides.
  for (let run = FIRST_RUN_LENGTH, settled = 0; run < size || to !== entries; run *= 2) {
    [from, to] = [to, from];
    parallelFor(range(size), mergeKernel, { ...pass(run), settled: int(settled) });
    settled = run;
  }
}
