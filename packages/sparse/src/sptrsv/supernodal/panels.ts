/**
 * A lower triangular L as supernodes: runs of adjacent columns, each stored as one dense panel
 * [D; E] by columns. D is the square diagonal block, whose upper triangle is never read, and E has
 * the rows below D in which the supernode has entries. An upper triangle is kept transposed.
 */
import { helper, MemoryError, type Vector } from "@sitos/core";
import { describeBytes, MAX_INDEX } from "@sitos/core/internal";
import { groupCount } from "../../groups.ts";

/** Which entries the panels have. */
export interface Supernodes {
  /** Supernode s has the columns from starts[s] up to starts[s + 1], and at least one. */
  readonly starts: Int32Array;
  /** Its E has the rows from rows[rowOffsets[s]] up to rows[rowOffsets[s + 1]], ascending. */
  readonly rowOffsets: Int32Array;
  readonly rows: Int32Array;
}

/** Supernodes whose panels lie end to end in one vector. */
export interface Panels extends Supernodes {
  /** Entry (i, j) of panel s lies at panelOffsets[s] + j·height + i, D's rows counting too. */
  readonly panelOffsets: Int32Array;
  /** The order of L. */
  readonly order: number;
  /** The number of supernodes. */
  readonly count: number;
  /** The number of elements in all panels. */
  readonly size: number;
}

/** The panels as a kernel sees them. */
export interface KernelPanels {
  readonly starts: Vector;
  readonly rowOffsets: Vector;
  readonly rows: Vector;
  readonly panelOffsets: Vector;
}

/** Where one panel lies. */
export interface Panel {
  /** Its first column. */
  readonly first: number;
  readonly width: number;
  /** The rows of D and E together. */
  readonly height: number;
  /** Where E's rows start in `rows`. */
  readonly rowOffset: number;
  /** Where its elements start. */
  readonly offset: number;
}

/** Panel s, on the host. */
export function panelAt(
  { starts, rowOffsets, panelOffsets }: Panels | KernelPanels,
  s: number,
): Panel {
  const first = starts[s];
  const width = starts[s + 1] - first;
  const rowOffset = rowOffsets[s];
  const height = width + rowOffsets[s + 1] - rowOffset;
  return { first, width, height, rowOffset, offset: panelOffsets[s] };
}

/** Panel s, in a kernel. */
export const panelOf = helper("sptrsv.panel", panelAt);

/**
 * Places the panels of these supernodes, in O(supernodes). It allocates no values.
 *
 * @throws {MemoryError} with their size, if they have more elements than a view can.
 */
export function layOutPanels(caller: string, supernodes: Supernodes, elementBytes: number): Panels {
  const { starts, rowOffsets, rows } = supernodes;
  const count = starts.length - 1;
  const panelOffsets = new Int32Array(count + 1);
  let size = 0;
  for (let s = 0; s < count; s++) {
    const width = starts[s + 1] - starts[s];
    size += width * (width + rowOffsets[s + 1] - rowOffsets[s]);
    panelOffsets[s + 1] = size;
  }
  if (size > MAX_INDEX) {
    throw new MemoryError(
      `${caller}: the supernodes' panels have ${size} elements and need ` +
        `${describeBytes(size * elementBytes)}, beyond the limit of ${MAX_INDEX} elements.`,
    );
  }
  return { starts, rowOffsets, rows, panelOffsets, order: starts[count], count, size };
}

/** The supernode of each column. */
export function ownersOf(starts: Int32Array): Int32Array {
  const count = starts.length - 1;
  const owners = new Int32Array(starts[count]);
  for (let s = 0; s < count; s++) {
    for (let column = starts[s]; column < starts[s + 1]; column++) owners[column] = s;
  }
  return owners;
}

/** Each supernode's level, which is one above the highest whose E reaches into its rows. */
export function levelsOf({ starts, rowOffsets, rows }: Supernodes) {
  const owners = ownersOf(starts);
  const levelOf = new Int32Array(starts.length - 1);
  for (let s = 0; s < levelOf.length; s++) {
    for (let k = rowOffsets[s]; k < rowOffsets[s + 1]; k++) {
      const dependant = owners[rows[k]];
      levelOf[dependant] = Math.max(levelOf[dependant], levelOf[s] + 1);
    }
  }
  return { levelOf, levels: groupCount(levelOf) };
}
