/** Cuts a pattern into bands of rows, and orders each band's entries by column. */
import { isHost } from "@sitos/core/internal";
import type { CrsGraph } from "@sitos/graph";
import { hostPattern } from "@sitos/graph/internal";

/** A band's part of y stays in a CPU's second-level cache. A GPU needs many bands. */
const BAND_ROWS = { host: 32_768, device: 64 };

/** Enough to even threads out. A row is summed in one order however the bands are cut. */
const BANDS_PER_THREAD = 8;

/** A band with fewer entries is not cut for that. */
const MIN_BAND_ENTRIES = 65_536;

/** A row within its band, and a column within its tile, each have this many bits. */
const PLACE_BITS = 16;

/** Entries are sorted into at most 2¹³ groups of columns, whose counters then stay in the cache. */
const GROUP_BITS = 13;

/** A cache line of x, in f64. */
const LINE_BITS = 3;

/** With fewer columns, x stays in the second-level cache in any order. */
const MIN_SCATTERED_COLUMNS = 2 ** 17;

/** Scattering is judged on this many stretches, each with this many entries. */
const SAMPLE = { stretches: 4, entries: 8_192 };

/** On a mesh in any sensible order, under a tenth of the entries meet a new line of x. */
const MIN_SCATTERED_SHARE = 1 / 3;

/** Whether going row by row would keep a CPU waiting for x. It takes O(cols / 8). */
export function isScattered(graph: CrsGraph): boolean {
  const { cols, nnz } = graph;
  if (!isHost(graph.space) || cols < MIN_SCATTERED_COLUMNS || nnz < cols) return false;
  const { columns } = hostPattern(graph);
  const lastSeen = new Uint8Array((cols >> LINE_BITS) + 1);
  let lines = 0;
  for (let stretch = 1; stretch <= SAMPLE.stretches; stretch++) {
    const begin = Math.floor((nnz * stretch) / (SAMPLE.stretches + 1));
    for (let k = begin; k < begin + SAMPLE.entries; k++) {
      if (lastSeen[columns[k] >> LINE_BITS] !== stretch) lines++;
      lastSeen[columns[k] >> LINE_BITS] = stretch;
    }
  }
  return lines >= MIN_SCATTERED_SHARE * SAMPLE.stretches * SAMPLE.entries;
}

/** A tile is a band's entries in 2¹⁶ columns. Empty ones are left out. */
export interface Tiles<Indices> {
  /** Where each band starts among the rows and among the tiles, and where the last one ends. */
  firstRows: Indices;
  firstTiles: Indices;
  /** Where each tile starts among the entries, and where the last one ends. */
  offsets: Indices;
  firstColumns: Indices;
  /** Each entry's column within its tile, times 2¹⁶, plus its row within its band. */
  places: Indices;
}

function cutIntoBands({ rows, nnz, space }: CrsGraph, rowOffsets: Int32Array): number[] {
  const mostRows = BAND_ROWS[isHost(space) ? "host" : "device"];
  const mostEntries = Math.max(nnz / (BANDS_PER_THREAD * space.concurrency), MIN_BAND_ENTRIES);
  const firstRows = [0];
  for (let row = 1, first = 0; row <= rows; row++) {
    const isFull = row - first === mostRows || rowOffsets[row] - rowOffsets[first] >= mostEntries;
    if (!isFull && row < rows) continue;
    firstRows.push(row);
    first = row;
  }
  return firstRows;
}

/** A counting sort of each band, in O(rows + nnz). `order` says where each entry has come from. */
export function cutIntoTiles(graph: CrsGraph): Tiles<ArrayLike<number>> & { order: Int32Array } {
  const { rowOffsets, columns } = hostPattern(graph);
  const firstRows = cutIntoBands(graph, rowOffsets);
  const shift = Math.min(Math.max(32 - Math.clz32(graph.cols) - GROUP_BITS, 0), PLACE_BITS);
  const next = new Int32Array((graph.cols >> shift) + 1);
  const places = new Int32Array(graph.nnz);
  const order = new Int32Array(graph.nnz);
  const [firstTiles, offsets, firstColumns]: number[][] = [[0], [], []];
  for (let band = 0; band + 1 < firstRows.length; band++) {
    const [first, last] = [firstRows[band], firstRows[band + 1]];
    next.fill(0);
    for (let k = rowOffsets[first], end = rowOffsets[last]; k < end; k++)
      next[columns[k] >> shift]++;
    for (let group = 0, place = rowOffsets[first], tile = -1; group < next.length; group++) {
      const count = next[group];
      if (count > 0 && group >> (PLACE_BITS - shift) !== tile) {
        tile = group >> (PLACE_BITS - shift);
        offsets.push(place);
        firstColumns.push(tile << PLACE_BITS);
      }
      next[group] = place;
      place += count;
    }
    firstTiles.push(offsets.length);
    for (let row = first; row < last; row++) {
      for (let k = rowOffsets[row], end = rowOffsets[row + 1]; k < end; k++) {
        const place = next[columns[k] >> shift]++;
        places[place] = (columns[k] << PLACE_BITS) | (row - first);
        order[place] = k;
      }
    }
  }
  offsets.push(graph.nnz);
  return { firstRows, firstTiles, offsets, firstColumns, places, order };
}
