/**
 * What `"auto"` takes for one mode. It looks at the tensor and the kind of space, but never at the
 * number of threads, so every CPU space gives the same bits.
 */
import { isHost } from "@sitos/core/internal";
import type { Nonzeros } from "../../tensors/sparse-tensor.ts";
import type { Method } from "../method.ts";
import { csfMethod, sortSlices } from "./csf.ts";
import { modeSpecificMethod, partition, rowWeights, TILE_ROWS } from "./mode-specific.ts";
import { otherModes } from "./order.ts";
import type { Store } from "./store.ts";

/** Below this mean length, a fibre's own loop costs more than the multiplications that it saves. */
const LONG_FIBRE = 4;

/** Factors with fewer rows than this stay in the caches in any order. */
const CACHED_ROWS = 2 * TILE_ROWS;

/** With fewer nonzeros to a factor row, first touches and the zeroing of M outweigh any reuse. */
const MIN_NONZEROS_PER_ROW = 8;

/** Below so many uncached rows to a nonzero, prefetching costs less than tiles' writes to M. */
const MIN_MISSES = 0.75;

/** A dealt row has one thread, so none may hold more of the nonzeros than this. */
const MAX_ROW_SHARE = 1 / 16;

/** Rows are dealt in stretches, so that a thread's part of M fills pages that it has to itself. */
const BUNDLES_PER_PARTITION = 32;

const tilesOf = (length: number): number => Math.ceil(length / TILE_ROWS);

/** The share of the nonzeros that lie outside a mode's busiest rows, which the caches keep. */
function missesIn(nonzeros: Nonzeros, mode: number): number {
  const quiet = rowWeights(nonzeros, mode).sort().subarray(0, -TILE_ROWS);
  return quiet.reduce((sum, weight) => sum + weight, 0) / nonzeros.values.length;
}

/** Whether a CPU would wait for factor rows, and the mode-specific layout's tiles reuse them. */
function gainsFromTiles(nonzeros: Nonzeros, mode: number): boolean {
  const { shape } = nonzeros;
  const nnz = nonzeros.values.length;
  const others = otherModes(shape, mode);
  const lengths = others.map((m) => shape[m]);
  const rowsRead = lengths.reduce((sum, length) => sum + length, 0);
  if (rowsRead <= CACHED_ROWS || nnz < MIN_NONZEROS_PER_ROW * (rowsRead + shape[mode]))
    return false;
  // The longest mode's rows stream by once for each tile of the others, and should each be used.
  const passes = lengths
    .slice(0, -1)
    .reduce((n, length) => n * tilesOf(length), tilesOf(shape[mode]));
  if (nnz < passes * Math.max(...lengths)) return false;
  if (others.reduce((sum, m) => sum + missesIn(nonzeros, m), 0) < MIN_MISSES) return false;
  return rowWeights(nonzeros, mode).every((weight) => weight <= MAX_ROW_SHARE * nnz);
}

/** Builds the fastest reproducible method that is known for a mode of this structure. */
export function chooseMethod(nonzeros: Nonzeros, mode: number, store: Store): Method {
  const { space } = store;
  if (isHost(space) && gainsFromTiles(nonzeros, mode)) {
    // A row is summed in one order whoever owns it, so the count may follow the threads.
    const rows = nonzeros.shape[mode];
    const count = Math.min(Math.ceil(tilesOf(rows) / space.concurrency) * space.concurrency, rows);
    const bundle = nonzeros.values.length / (count * BUNDLES_PER_PARTITION);
    return modeSpecificMethod(nonzeros, mode, partition(nonzeros, mode, count, bundle), store);
  }
  const slices = sortSlices(nonzeros, mode);
  const hasLongFibres = slices.leaf > 1 && slices.values.length >= LONG_FIBRE * slices.fibres;
  return csfMethod(hasLongFibres ? "hb-csf" : "csl", slices, store);
}
