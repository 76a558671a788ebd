/** How many lanes share a row. The choice rests on the mean row length alone. */

/**
 * On a CPU, partial sums hide the latency of a long row's additions. In shorter rows the next row
 * does that anyway, and a second loop only adds a branch to mispredict.
 */
const CPU_LONG_ROW = 12;
const CPU_LANES = 2;

/** More lanes than a warp has would only add barriers. */
const MAX_GPU_LANES = 32;

/** With this many entries per lane, loading them outweighs the tree that joins the lanes. */
const ENTRIES_PER_GPU_LANE = 3;

export function cpuLanes(meanRowLength: number): number {
  return meanRowLength >= CPU_LONG_ROW ? CPU_LANES : 1;
}

export function gpuLanes(meanRowLength: number): number {
  let lanes = 1;
  while (lanes < MAX_GPU_LANES && 2 * lanes * ENTRIES_PER_GPU_LANE <= meanRowLength) lanes *= 2;
  return lanes;
}
