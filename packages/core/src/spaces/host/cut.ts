import type { HostProgram } from "@sitos/compiler";
import type { Bound } from "../../launch/launch.ts";
import { heap } from "../../memory/heap.ts";
import { type Cuts, workBefore } from "./chunks.ts";

/** A chunk should outweigh the cost of handing it out: this is a few microseconds of work. */
const MIN_CHUNK_COST = 16_384;

/** What one unit of a policy's `work` is taken to cost: a matrix entry's loads and multiply-add. */
const WORK_UNIT_COST = 3;

/** Enough chunks to balance many threads, and few enough to join their totals one by one. */
const MAX_CHUNKS = { static: 256, dynamic: 4_096 };

/** An iteration with loops may cost anything, so such a launch is always cut up a little. */
const MIN_CHUNKS_WITH_LOOPS = 16;

/** Long chunks are multiples of this, so that vector loops leave no remainders. */
const CHUNK_ALIGNMENT = 64;

/** Cuts a launch into chunks, by the problem alone: every CPU space cuts it the same way. */
export function cut(
  { request, iterations, storages }: Bound,
  { cost, hasLoops, written }: HostProgram,
): Cuts {
  const { begin, end } = iterations;
  const { chunkSize, dynamic, work } = request.policy;
  const length = end - begin;
  const cuts = { begin, end, count: 0, size: 0, work: 0 };
  const most = Math.min(length, dynamic ? MAX_CHUNKS.dynamic : MAX_CHUNKS.static);
  if (length === 0) return cuts;
  // Threads find their cuts as they go, so the offsets must not change under them.
  const isSteady = written.every((allocation) => storages[allocation] !== work?.storage);
  if (work?.storage.memory === heap && chunkSize === undefined && isSteady) {
    cuts.work = (work.live(request.caller).storage.address + work.byteOffset) / 4;
    const total = workBefore(cuts, end, heap.words) * WORK_UNIT_COST;
    cuts.count = Math.max(1, Math.min(Math.floor(total / MIN_CHUNK_COST), most));
    return cuts;
  }
  const least = dynamic ? most : hasLoops ? MIN_CHUNKS_WITH_LOOPS : 1;
  const byCost = Math.floor((length * cost) / MIN_CHUNK_COST);
  const size = Math.ceil(length / Math.min(Math.max(byCost, least), most));
  const aligned =
    size > CHUNK_ALIGNMENT ? Math.ceil(size / CHUNK_ALIGNMENT) * CHUNK_ALIGNMENT : size;
  cuts.size = chunkSize ?? Math.min(aligned, length);
  cuts.count = Math.ceil(length / cuts.size);
  return cuts;
}
