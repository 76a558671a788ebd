/** Copies the values of a triangle in compressed rows into panels. */
import { parallelFor, range, type Scope, type Vector, type View } from "@sitos/core";
import { indexTables, libraryKernel } from "@sitos/core/internal";
import type { CrsGraph } from "@sitos/graph";
import { hostPattern } from "@sitos/graph/internal";
import type { Lines } from "../lines.ts";
import { type Panels, panelAt } from "./panels.ts";
import type { ColumnLayout } from "./streams.ts";

interface FillArguments {
  /** Each element's position among the values, or −1 for padding. */
  sources: Vector;
  /** The entries that repeat a position, in a group for each column that has any. */
  repeatOffsets: Vector;
  repeatSources: Vector;
  repeatPlaces: Vector;
  values: Vector;
  panels: Vector;
}

const fillKernel = libraryKernel("sptrsv.fillPanels", (k, args: FillArguments) => {
  const { sources, values, panels } = args;
  panels[k] = sources[k] < 0 ? 0 : values[sources[k]];
});

const repeatKernel = libraryKernel("sptrsv.addRepeats", (group, args: FillArguments) => {
  const { repeatOffsets, repeatSources, repeatPlaces, values, panels } = args;
  for (let k = repeatOffsets[group]; k < repeatOffsets[group + 1]; k++) {
    panels[repeatPlaces[k]] += values[repeatSources[k]];
  }
});

/** A triangle of a graph as a lower one, L. */
export interface Source {
  readonly graph: CrsGraph;
  readonly columns: Lines;
  /** Column k of L has the diagonal entry of the graph's row order[k]. */
  readonly order: Int32Array;
}

function findSources({ graph, columns, order }: Source, panels: Panels, layout: ColumnLayout) {
  const pattern = hostPattern(graph);
  const sources = new Int32Array(layout.size).fill(-1);
  const repeatOffsets = [0];
  const repeatSources: number[] = [];
  const repeatPlaces: number[] = [];
  const put = (entry: number, place: number): void => {
    if (sources[place] < 0) sources[place] = entry;
    else {
      repeatSources.push(entry);
      repeatPlaces.push(place);
    }
  };
  const rowInPanel = new Int32Array(panels.order);
  for (let s = 0; s < panels.count; s++) {
    const { first, width, height, rowOffset } = panelAt(panels, s);
    for (let i = 0; i < height; i++) {
      rowInPanel[i < width ? first + i : panels.rows[rowOffset + i - width]] = i;
    }
    for (let j = first; j < first + width; j++) {
      const top = layout.columnOffsets[j];
      for (let k = columns.offsets[j], end = columns.offsets[j + 1]; k < end; k++) {
        put(columns.entries[k], top + rowInPanel[columns.others[k]]);
      }
      const row = order[j];
      for (let k = pattern.rowOffsets[row], end = pattern.rowOffsets[row + 1]; k < end; k++) {
        if (pattern.columns[k] === row) put(k, top + j - first);
      }
      if (repeatPlaces.length !== repeatOffsets.at(-1)) repeatOffsets.push(repeatPlaces.length);
    }
  }
  return { sources, repeatOffsets, repeatSources, repeatPlaces };
}

/** Works out where a graph's values go, on the host in O(nnz + the panels' size). */
export function prepareFill(source: Source, panels: Panels, layout: ColumnLayout, owner: Scope) {
  const { space } = source.graph;
  const arrays = findSources(source, panels, layout);
  const indices = indexTables(owner, space, arrays);
  const groups = arrays.repeatOffsets.length - 1;
  return {
    /** Negative at padding, and only there. */
    sources: arrays.sources,
    /** Writes all of `target`. */
    fill(values: View, target: View): void {
      const args = { ...indices, values, panels: target };
      parallelFor(range(target.size, { space }), fillKernel, args);
      if (groups > 0) parallelFor(range(groups, { space }), repeatKernel, args);
    },
  };
}
