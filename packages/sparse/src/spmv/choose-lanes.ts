/** How many lanes share a row. The choice rests on the mean row length alone. */

/** A CPU's partial sums pay for joining them, and for a second loop, only in rows this long. */
const CPU_LANES_BY_ROW_LENGTH = [
  { from: 12, lanes: 4 },
  { from: 0, lanes: 1 },
];

/** More lanes than a warp has would only add barriers. */
const MAX_GPU_LANES = 32;

/** With this many entries per lane, loading them outweighs the tree that joins the lanes. */
const ENTRIES_PER_GPU_LANE = 3;

export function cpuLanes(meanRowLength: number): number {
  if (process.env.LANES) return Number(process.env.LANES);
  return CPU_LANES_BY_ROW_LENGTH.find(({ from }) => meanRowLength >= from)?.lanes ?? 1;
}

export function gpuLanes(meanRowLength: number): number {
  let lanes = 1;
  while (lanes < MAX_GPU_LANES && 2 * lanes * ENTRIES_PER_GPU_LANE <= meanRowLength) lanes *= 2;
  return lanes;
}
