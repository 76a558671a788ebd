/** Bin sort: deal the entries into bins of equal width between the extreme keys, and sort each. */
import { helper, parallelFor, parallelReduce, range, Scope, type Vector } from "@sitos/core";
import { isHost, libraryKernel } from "@sitos/core/internal";
import { countsToPositions } from "../counts.ts";
import {
  copyEntries,
  type Entries,
  type KernelEntries,
  move,
  spareFor,
  workspace,
} from "../entries.ts";
import { precedes } from "../order.ts";
import { sortValidSegments } from "../segments/segments.ts";

/** The mean length of a bin. A CPU wants its counters in cache; a GPU wants few merges. */
const BIN_LENGTH = { host: 4_096, device: 12 };

/** f32 arithmetic cannot tell many more bins apart. */
const MAX_BINS = 2 ** 22;

interface Bins {
  keys: Vector;
  /** The extremes of the finite keys. */
  least: Vector;
  greatest: Vector;
  /** Each entry's bin. */
  bins: Vector;
  /** One more than there are bins. */
  offsets: Vector;
}

const extremesKernel = libraryKernel(
  "bin.extremes",
  { precedes },
  (i, { keys }: { keys: Vector }, { precedes, lowest, highest }) => {
    const key = keys[i];
    const finite = precedes(lowest(keys), key) && precedes(key, highest(keys));
    return { least: finite ? key : highest(keys), greatest: finite ? key : lowest(keys) };
  },
);

/** A key's bin. It never falls as the key rises, which is all that correctness needs. */
const binOf = helper(
  "bin.binOf",
  { precedes },
  ({ precedes, formatOf, toF32 }, key: number, least: number, greatest: number, count: number) => {
    if (!precedes(least, key)) return 0;
    if (!precedes(key, greatest)) return count - 1;
    const isInteger = formatOf(key) === "i32" || formatOf(key) === "u32";
    // Halved, so that the difference cannot overflow; bounded below, so that the scale cannot.
    const above = (x: number) => (isInteger ? toF32((x - least) >>> 0) : 0.5 * x - 0.5 * least);
    const scale = count / Math.max(above(greatest), 1e-30);
    return Math.min((above(key) * scale) | 0, count - 1);
  },
);

/** Counts bin b in offsets[b + 1], so that filling the bins turns their starts into offsets. */
const countKernel = libraryKernel(
  "bin.count",
  { binOf },
  (i, { keys, least, greatest, bins, offsets }: Bins, { binOf, atomicAdd }) => {
    bins[i] = binOf(keys[i], least[0], greatest[0], offsets.length - 1);
    atomicAdd(offsets, bins[i] + 1, 1);
  },
);

const dealKernel = libraryKernel(
  "bin.deal",
  (i, { bins, offsets, order }: Record<"bins" | "offsets" | "order", Vector>, { atomicAdd }) => {
    order[atomicAdd(offsets, bins[i] + 1, 1)] = i;
  },
);

const gatherKernel = libraryKernel(
  "bin.gather",
  { move },
  (i, { from, to, order }: { from: KernelEntries; to: KernelEntries; order: Vector }, { move }) =>
    move(from, order[i], to, i),
);

/** Sorts all entries, stably. Crowded bins cost time, but never more than a sort of their own. */
export function binSort(entries: Entries): void {
  using scope = new Scope();
  const { keys, values } = entries;
  const all = range(keys.size);
  const binLength = isHost(keys.space) ? BIN_LENGTH.host : BIN_LENGTH.device;
  const count = Math.min(Math.ceil(keys.size / binLength), MAX_BINS);
  const [least, greatest] = [1, 1].map((length) => workspace(scope, keys, keys.dtype, length));
  const [bins, order] = [workspace(scope, keys, "i32"), workspace(scope, keys, "i32")];
  const offsets = workspace(scope, keys, "i32", count + 1);
  const binned = spareFor(scope, entries);

  const reducer = { least: "min", greatest: "max" } as const;
  parallelReduce(all, extremesKernel, { keys }, { reducer, into: { least, greatest } });
  offsets.fill(0);
  parallelFor(all, countKernel, { keys, least, greatest, bins, offsets });
  countsToPositions(offsets);
  parallelFor(all, dealKernel, { bins, offsets, order });
  // Threads fill a bin in any order. Values would show that, so the order given is restored.
  if (values) sortValidSegments(offsets, { keys: order, values: undefined });
  parallelFor(all, gatherKernel, { from: entries, to: binned, order });
  sortValidSegments(offsets, binned);
  copyEntries(binned, entries);
}
