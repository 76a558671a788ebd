/**
 * The panels' columns in the order in which a CPU reads them. Adjacent columns of a panel are short
 * runs of memory, and a prefetcher never gets going on those: it reaches half the bandwidth. So the
 * columns, from their diagonals down, are dealt in turn to a few streams. A group of adjacent ones
 * then continues the streams of the group before, through all panels and in either direction.
 */
import { parallelFor, range, type Scope, type Vector, View } from "@sitos/core";
import { indexTables, libraryKernel } from "@sitos/core/internal";
import type { PanelFactor } from "./factor.ts";
import { type KernelPanels, type Panels, panelAt, panelOf } from "./panels.ts";

/** More streams gain no bandwidth, and a group of more columns would spill registers. */
export const STREAMS = 4;

/** Where the columns of panels lie in one vector. */
export interface ColumnLayout {
  /** Row i of its panel has its element of column j at columnOffsets[j] + i. */
  readonly columnOffsets: Int32Array;
  readonly size: number;
}

/** The columns as they lie in the panels. */
export function panelLayout(panels: Panels): ColumnLayout {
  const columnOffsets = new Int32Array(panels.order);
  for (let s = 0; s < panels.count; s++) {
    const { first, width, height, offset } = panelAt(panels, s);
    for (let j = 0; j < width; j++) columnOffsets[first + j] = offset + j * height;
  }
  return { columnOffsets, size: panels.size };
}

/** The columns in streams, which lie end to end. */
export function streamLayout(panels: Panels): ColumnLayout {
  const columnOffsets = new Int32Array(panels.order);
  let size = 0;
  for (let stream = 0; stream < STREAMS; stream++) {
    for (let column = stream, s = 0; column < panels.order; column += STREAMS) {
      while (panels.starts[s + 1] <= column) s++;
      const { first, height } = panelAt(panels, s);
      columnOffsets[column] = size - (column - first);
      size += height - (column - first);
    }
  }
  return { columnOffsets, size };
}

interface CopyArguments {
  panels: KernelPanels;
  from: Vector;
  columnOffsets: Vector;
  to: Vector;
}

const copyKernel = libraryKernel(
  "sptrsv.copyToStreams",
  { panelOf },
  (s, { panels, from, columnOffsets, to }: CopyArguments, { panelOf }) => {
    const { first, width, height, offset } = panelOf(panels, s);
    for (let j = 0; j < width; j++) {
      const start = columnOffsets[first + j];
      for (let i = j; i < height; i++) to[start + i] = from[offset + j * height + i];
    }
  },
);

/** A factor's values in streams. */
export interface Streams {
  readonly columnOffsets: View<"i32">;
  readonly values: View;
  /** Copies the panels again, if these are a copy. */
  reload?(): void;
}

/** Room for a copy of a factor's panels in streams, which `reload` fills. */
export function streamsOf(factor: PanelFactor, owner: Scope): Streams {
  const { panels, indices, space, values: from } = factor;
  const layout = streamLayout(panels);
  const { columnOffsets } = indexTables(owner, space, { columnOffsets: layout.columnOffsets });
  const like = { dtype: from.dtype, space, label: "panels in streams" };
  const to = owner.use(View.uninitialized([layout.size], like));
  const policy = range(panels.count, { space, work: indices.panelOffsets });
  const reload = () =>
    parallelFor(policy, copyKernel, { panels: indices, from, columnOffsets, to });
  return { columnOffsets, values: to, reload };
}
