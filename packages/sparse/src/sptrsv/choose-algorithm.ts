/** What `"auto"` does. */
import type { Space } from "@sitos/core";
import { isHost } from "@sitos/core/internal";
import type { CrsGraph } from "@sitos/graph";
import { groupCount } from "../groups.ts";
import type { Lines } from "./lines.ts";
import { THIN_LEVEL_ENTRIES } from "./rows/launches.ts";
import type { Supernodes } from "./supernodal/panels.ts";

/** Shorter rows cannot hold supernodes that are worth looking for. */
const MIN_SUPERNODAL_ROW_LENGTH = 24;

/** Panels pay once each of their row indices serves this many entries. */
const MIN_ENTRIES_PER_PANEL_ROW = 5;

/**
 * A level with a smaller share of the rows touches the vectors so sparsely that it loses more to
 * the caches than threads gain. A grid's diagonal planes are such levels.
 */
const MIN_SHARE_OF_ROWS = 1 / 64;

/** Even in wide levels, an entry takes nearly this many times as long as in substitution. */
const COST_OF_LEVEL_ORDER = 1.8;

/** Whether a triangle is full enough for `panelsPay` to be asked. */
export function mayHavePanels({ rows, nnz }: CrsGraph): boolean {
  return rows > 0 && nnz >= MIN_SUPERNODAL_ROW_LENGTH * rows;
}

/** Whether supernodes without padding beat rows. This changes the bits, so it rests on T alone. */
export function panelsPay({ starts, rows }: Supernodes, columns: Lines): boolean {
  const panelRows = rows.length + starts[starts.length - 1];
  return columns.others.length >= MIN_ENTRIES_PER_PANEL_ROW * panelRows;
}

/** Whether the level-set solve beats substitution. On CPUs they give the same bits. */
export function levelsPay({ offsets, others }: Lines, levelOf: Int32Array, space: Space): boolean {
  if (!isHost(space)) return true;
  if (space.concurrency === 1) return false;
  const rows = new Int32Array(groupCount(levelOf));
  const entries = new Float64Array(rows.length);
  for (let row = 0; row < levelOf.length; row++) {
    rows[levelOf[row]]++;
    entries[levelOf[row]] += offsets[row + 1] - offsets[row] + 1;
  }
  const isWide = (level: number) =>
    entries[level] >= THIN_LEVEL_ENTRIES && rows[level] >= MIN_SHARE_OF_ROWS * levelOf.length;
  const wide = entries.reduce((sum, each, level) => sum + (isWide(level) ? each : 0), 0);
  const all = others.length + levelOf.length;
  return COST_OF_LEVEL_ORDER * (all - wide + wide / space.concurrency) < all;
}
