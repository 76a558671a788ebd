/**
 * Left-looking supernodal Cholesky, in place. With J the columns of a supernode and I its rows,
 *
 *     L[I][J] · L[J][J]ᴴ = A[I][J] − Σ L[I][K] · L[J][K]ᴴ,
 *
 * over the earlier supernodes K that have rows in J. A task writes only its own rows and takes the
 * terms in a fixed order, so the result does not depend on the threads.
 */
import { helper, type Matrix, type Vector } from "@sitos/core";
import { compactKernel } from "@sitos/core/internal";
import { partitionPoint } from "@sitos/sort/internal";
import { type KernelPanels, type Panel, panelOf } from "../../sptrsv/supernodal/panels.ts";
import { type Packing, subtractProduct } from "../supernodal/product.ts";
import type { Tasks } from "./tasks.ts";

export interface CholeskyArguments {
  panels: KernelPanels;
  columnOffsets: Vector;
  /** The lower triangle of P·A·Pᵀ, which becomes L. */
  values: Vector;
  updates: Record<"offsets" | "sources" | "begins" | "ends", Vector>;
  tasks: Tasks<Vector>;
  packing: Packing;
  /** `PACKED_ROWS`. */
  blockRows: number;
  /** For each thread: where each row of the matrix lies in the panel in hand. */
  rowPlaces: Matrix;
  /** For each thread: the same for the rows of one term. */
  termPlaces: Matrix;
  /** Falls to the first column whose pivot is not positive. That pivot stays on the diagonal. */
  failure: Vector;
}

/** The rows top ≤ i < bottom of a panel. */
interface Block {
  panel: Panel;
  top: number;
  bottom: number;
}

/** L[I][K]·L[J][K]ᴴ, where I and J count the rows of K's panel. */
interface Term {
  /** K. */
  first: number;
  depth: number;
  /** I. */
  top: number;
  bottom: number;
  /** J. */
  left: number;
  right: number;
  /** Row i of K's panel is row rows[i + shift] of the matrix, unless that is the panel in hand. */
  shift: number;
}

/** Subtracts a term from the panel in hand. */
const subtractTerm = helper(
  "cholesky.subtractTerm",
  { subtractProduct },
  (tools, args: CholeskyArguments, panel: Panel, term: Term) => {
    // A product with fewer multiplications in each row does not repay packing.
    const PACKED_MIN_WORK = 12;
    const { subtractProduct, conj, slice, workerIndex } = tools;
    const { panels, columnOffsets, values, blockRows } = args;
    const { first, depth, left, right, shift } = term;
    const [rowPlaces, places] = [args.rowPlaces[workerIndex()], args.termPlaces[workerIndex()]];
    const rowOf = (i: number) => (first === panel.first ? first + i : panels.rows[i + shift]);
    const source = (k: number) => slice(values, columnOffsets[first + k]);
    const target = (j: number) => slice(values, columnOffsets[rowOf(left + j)]);
    for (let top = term.top; top < term.bottom; top += blockRows) {
      const rows = Math.min(blockRows, term.bottom - top);
      if (first === panel.first) for (let i = 0; i < rows; i++) places[i] = top + i;
      else for (let i = 0; i < rows; i++) places[i] = rowPlaces[panels.rows[top + i + shift]];
      const update = {
        rows,
        columns: right - left,
        depth,
        left: (k: number) => slice(source(k), top),
        right: (k: number, j: number) => conj(source(k)[left + j]),
        target,
        places,
        firstRow: (j: number) => left + j - top,
      };
      if (depth * update.columns >= PACKED_MIN_WORK) {
        subtractProduct(args.packing, update);
        continue;
      }
      for (let j = 0; j < update.columns; j++) {
        for (let k = 0; k < depth; k++) {
          const [to, from, factor] = [target(j), update.left(k), update.right(k, j)];
          for (let i = Math.max(update.firstRow(j), 0); i < rows; i++) {
            to[places[i]] -= from[i] * factor;
          }
        }
      }
    }
  },
);

/** The part of update u that falls in a block. */
const termFromBelow = helper(
  "cholesky.termFromBelow",
  { panelOf, partitionPoint },
  (tools, { panels, updates }: CholeskyArguments, { panel, top, bottom }: Block, u: number) => {
    const { first, width, height, rowOffset } = tools.panelOf(panels, updates.sources[u]);
    const shift = rowOffset - width;
    const [left, right] = [updates.begins[u] - shift, updates.ends[u] - shift];
    // Blocks meet only at or below the diagonal block's end.
    const rowAt = (edge: number) => {
      if (edge === 0) return left;
      if (edge === panel.height) return height;
      const row = panels.rows[panel.rowOffset + edge - panel.width];
      return tools.partitionPoint(right, height, (i) => panels.rows[i + shift] < row);
    };
    return { first, depth: width, top: rowAt(top), bottom: rowAt(bottom), left, right, shift };
  },
);

/** Finishes a block's columns left ≤ j < right, which have had the terms of all before them. */
const finishColumns = helper(
  "cholesky.finishColumns",
  {},
  (tools, args: CholeskyArguments, { panel, top, bottom }: Block, left: number, right: number) => {
    const { atomicMin, conj, re, slice } = tools;
    const columnAt = (j: number) => slice(args.values, args.columnOffsets[panel.first + j]);
    for (let j = left; j < right; j++) {
      const column = columnAt(j);
      for (let k = left; k < j; k++) {
        const earlier = columnAt(k);
        const factor = conj(earlier[j]);
        for (let i = Math.max(top, j); i < bottom; i++) column[i] -= earlier[i] * factor;
      }
      if (top === 0) {
        const pivot = re(column[j]);
        if (pivot > 0) column[j] = Math.sqrt(pivot);
        else atomicMin(args.failure, 0, panel.first + j);
      }
      const scale = 1 / re(column[j]);
      for (let i = Math.max(top, j + 1); i < bottom; i++) column[i] *= scale;
    }
  },
);

/** Runs one task, after those of all earlier supernodes that update it. */
export const choleskyKernel = compactKernel(
  "cholesky.factor",
  { finishColumns, panelOf, subtractTerm, termFromBelow },
  (task, args: CholeskyArguments, tools) => {
    // Columns are finished this many at a time, so that nearly all the work is in products.
    const GROUP = 8;
    const { finishColumns, panelOf, subtractTerm, termFromBelow, atomicLoad, workerIndex } = tools;
    const { panels, updates, tasks } = args;
    const rowPlaces = args.rowPlaces[workerIndex()];
    for (let s = tasks.firsts[task]; s < tasks.lasts[task]; s++) {
      const panel = panelOf(panels, s);
      const { first, width, height, rowOffset } = panel;
      if (atomicLoad(args.failure, 0) < first) return;
      const [top, bottom] = [tasks.tops[task], Math.min(tasks.bottoms[task], height)];
      const block = { panel, top, bottom };
      for (let i = top; i < bottom; i++) {
        rowPlaces[i < width ? first + i : panels.rows[rowOffset + i - width]] = i;
      }
      // The terms from below, and then one from the panel itself for each further group.
      const end = updates.offsets[s + 1];
      for (let u = tasks.gathers[task] === 1 ? updates.offsets[s] : end, left = 0; ; u++) {
        if (u >= end) {
          if (tasks.finishes[task] === 0) break;
          finishColumns(args, block, left, Math.min(left + GROUP, width));
          left += GROUP;
          if (left >= width) break;
        }
        const right = Math.min(left + GROUP, width);
        const own = { first, depth: left, top: Math.max(top, left), bottom, left, right, shift: 0 };
        subtractTerm(args, panel, u < end ? termFromBelow(args, block, u) : own);
      }
    }
  },
);
