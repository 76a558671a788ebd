/** How iterations are numbered over cells and their outputs. */
import { type Arguments, helper, int } from "@sitos/core";
import { flag } from "@sitos/core/internal";
import type { Contraction, ContractionArguments } from "../contraction.ts";

/** The extents of a grid of cells × down × across, and which end of it moves fastest. */
interface Grid {
  cells: number;
  down: number;
  across: number;
  cellsFirst: boolean;
}

/** The coordinates of a grid's point. */
export const locate = helper("contract.locate", (index: number, grid: Grid) => {
  const { cells, down, across, cellsFirst } = grid;
  const c = cellsFirst ? index % cells : (index / (down * across)) | 0;
  const place = cellsFirst ? (index / cells) | 0 : index - c * down * across;
  return [c, (place / across) | 0, place % across];
});

/** The grid of outputs. Where cells are contiguous, neighbouring threads get neighbouring cells. */
export function gridOfOutputs(
  { right }: Contraction,
  args: Arguments<ContractionArguments>,
  cells: number,
) {
  const { rows, columns } = args as Record<"rows" | "columns", Arguments<number>>;
  const cellsFirst = flag(right.view.strides[0] === 1);
  return { cells: int(cells), down: rows, across: columns, cellsFirst };
}

/** The grid of blocks of `height` × `width` outputs, and their number. */
export function gridOfBlocks({ cells, sizes }: Contraction, height: number, width: number) {
  const [down, across] = [Math.ceil(sizes.rows / height), Math.ceil(sizes.columns / width)];
  const grid = { cells: int(cells), down: int(down), across: int(across), cellsFirst: flag(false) };
  return { grid, blocks: cells * down * across };
}

export interface GridArguments extends ContractionArguments {
  grid: Grid;
}
