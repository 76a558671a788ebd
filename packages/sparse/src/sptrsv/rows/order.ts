/** Orders in which the rows of a triangular system can be solved. */
import { type Groups, groupBy, groupCount } from "../../groups.ts";
import type { Lines } from "../lines.ts";

/** A window has at least this many rows, so that rows of one length meet in its levels. */
const MIN_WINDOW_ROWS = 1_024;

/** Beyond this many rows, a window's part of the vectors would not stay in the cache. */
const MAX_WINDOW_ROWS = 16_384;

/** With this many independent rows in a level, a processor has work while a division runs. */
const ENOUGH_ROWS_PER_LEVEL = 6;

/** Sorting more rows of a level together would scatter their accesses to b and x too widely. */
const BATCH_ROWS = 512;

/**
 * Each row's level, which is above those of all rows that it needs. With `windows`, the rows are
 * first cut into stretches, and each stretch's levels come after all of the one before.
 */
export function levelsOfRows(rows: Lines, forward: boolean, windows: boolean): Int32Array {
  const { offsets, others } = rows;
  const order = offsets.length - 1;
  const levelOf = new Int32Array(order);
  for (let step = 0, start = 0, floor = 0, ceiling = 0; step < order; step++) {
    const size = step - start;
    const isWide = size >= MIN_WINDOW_ROWS && size >= ENOUGH_ROWS_PER_LEVEL * (ceiling - floor);
    if (windows && (isWide || size >= MAX_WINDOW_ROWS)) [start, floor] = [step, ceiling];
    const row = forward ? step : order - 1 - step;
    let level = floor;
    for (let k = offsets[row], end = offsets[row + 1]; k < end; k++) {
      level = Math.max(level, levelOf[others[k]] + 1);
    }
    levelOf[row] = level;
    ceiling = Math.max(ceiling, level + 1);
  }
  return levelOf;
}

/** The rows of each level, in batches by rising length: neighbours then take the same branches. */
export function sortByLevel({ offsets }: Lines, levelOf: Int32Array): Groups {
  const lengths = new Int32Array(levelOf.length);
  for (let row = 0; row < lengths.length; row++) lengths[row] = offsets[row + 1] - offsets[row];
  const byLength = groupBy(lengths, groupCount(lengths)).members;
  const { offsets: levelOffsets, members } = groupBy(levelOf, groupCount(levelOf));
  const batchOf = new Int32Array(levelOf.length);
  for (let position = 0; position < members.length; position++) {
    const row = members[position];
    batchOf[row] = position - ((position - levelOffsets[levelOf[row]]) % BATCH_ROWS);
  }
  return { offsets: levelOffsets, members: groupBy(batchOf, batchOf.length, byLength).members };
}

/**
 * The rows in the given order, end to end. Each ends with a slot for its diagonal, whose column
 * says which row it is. In a sorted row, the entry that is solved last comes just before that.
 */
export function packRows(rows: Lines, order: Int32Array, forward: boolean): Lines {
  const offsets = new Int32Array(order.length + 1);
  const others = new Int32Array(rows.others.length + order.length);
  const entries = new Int32Array(others.length);
  for (let position = 0, slot = 0; position < order.length; position++) {
    const row = order[position];
    const [begin, end] = [rows.offsets[row], rows.offsets[row + 1]];
    for (let step = 0; step < end - begin; step++, slot++) {
      const k = forward ? begin + step : end - 1 - step;
      others[slot] = rows.others[k];
      entries[slot] = rows.entries[k];
    }
    others[slot++] = row;
    offsets[position + 1] = slot;
  }
  return { offsets, others, entries };
}

/** Consecutive levels that share a launch. If there are several, one team takes them in order. */
export interface Stage {
  readonly firstLevel: number;
  endLevel: number;
  readonly isThin: boolean;
}

/** A stage for each level, except that up to `longest` thin levels in a row are chained. */
export function chainLevels(levels: number, isThin: (level: number) => boolean, longest: number) {
  const stages: Stage[] = [];
  for (let level = 0; level < levels; level++) {
    const last = stages.at(-1);
    if (last?.isThin && isThin(level) && level - last.firstLevel < longest) last.endLevel++;
    else stages.push({ firstLevel: level, endLevel: level + 1, isThin: isThin(level) });
  }
  return stages;
}
