/** How a launch's iterations are cut into chunks. The cuts never depend on who runs them. */
export interface Cuts {
  begin: number;
  end: number;
  count: number;
  /** The iterations per chunk, unless `work` is given. */
  size: number;
  /** The position of the work offsets among the heap's i32s, or 0 to cut evenly. */
  work: number;
}

/** The units of work in the iterations before `index`. An iteration with none still costs one. */
export function workBefore({ begin, work }: Cuts, index: number, heap: Int32Array): number {
  return heap[work + index] - heap[work + begin] + (index - begin);
}

/** The first iteration of a chunk; for the chunk after the last, the end. */
export function cutAt(cuts: Cuts, chunk: number, heap: Int32Array): number {
  const { begin, end, count } = cuts;
  if (chunk === 0) return begin;
  if (chunk >= count) return end;
  if (cuts.work === 0) return begin + chunk * cuts.size;
  const wanted = (workBefore(cuts, end, heap) * chunk) / count;
  let low = begin;
  let high = end;
  while (low < high) {
    const middle = low + ((high - low) >> 1);
    if (workBefore(cuts, middle, heap) < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}
