/** Finds out whether a pattern is banded enough for each thread to have nets of its own. */
import { type CrsGraph, hostPattern } from "../../crs-graph.ts";
import { evenStretches, type Stretch } from "./tasks.ts";

/** Vertices that are looked at. A wrong guess costs time, and never validity. */
const SAMPLES = 64;

/** Multiples of this, modulo 1, spread evenly and keep step with no grid. */
const GOLDEN_RATIO = 0.6180339887498949;

/** Stretches of vertices, most of which touch only the nets between their own two fences. */
export interface Regions {
  stretches: Stretch[];
  /** Absent if there is only one stretch. */
  fences?: number[];
}

/**
 * The most regions, up to `threads`, whose strays take one thread at most half as long as a region
 * does; or just one, for a scattered pattern.
 */
export function fenceOff(nets: CrsGraph, threads: number): Regions {
  for (let parts = threads; parts > 1; parts = Math.ceil(parts / 2)) {
    const stretches = evenStretches(nets, parts);
    const fenceAt = (row: number) => Math.round((row / nets.rows) * nets.cols);
    const fences = [0, ...stretches.map(({ end }) => fenceAt(end))];
    if (shareOfStrays(nets, { stretches, fences }) <= 0.5 / parts) return { stretches, fences };
  }
  return { stretches: evenStretches(nets, 1) };
}

function shareOfStrays(nets: CrsGraph, { stretches, fences }: Required<Regions>): number {
  const { rowOffsets, columns } = hostPattern(nets);
  let strays = 0;
  for (let sample = 0; sample < SAMPLES; sample++) {
    const v = Math.floor(((sample * GOLDEN_RATIO) % 1) * nets.rows);
    const t = stretches.findIndex(({ end }) => v < end);
    const isOwn = (k: number) => fences[t] <= columns[k] && columns[k] < fences[t + 1];
    const [begin, end] = [rowOffsets[v], rowOffsets[v + 1]];
    if (begin < end && !(isOwn(begin) && isOwn(end - 1))) strays++;
  }
  return strays / SAMPLES;
}
