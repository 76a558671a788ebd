/**
 * C ← C − A·B inside a CPU kernel, on the register tile of `gemm`. The operands are read where they
 * lie, and the tiles go straight to scattered rows of C, so an update needs no launch or buffer.
 */

import {
  forEachLane,
  loadPack,
  loadRaggedPack,
  multiplyTile,
  packType,
  splat,
  storePack,
  type Tile,
  tileArgument,
  tileShape,
} from "@sitos/blas/internal";
import {
  type Arguments,
  type FloatType,
  helper,
  type Indexed,
  type Matrix,
  type Scope,
  type Space,
  serial,
  type Vector,
  View,
} from "@sitos/core";
import { isComplexType } from "@sitos/core/internal";

/** The rows of A that are packed at once. At a depth of 128 they take 256 KiB in f64. */
export const PACKED_ROWS = 256;

/** Where each thread packs its operands. */
export interface Packing {
  /** Its `packs` lie along a column of C, and its `rows` are columns of C. */
  tile: Tile;
  /** Strips of A, one tile high, each column by column. */
  strips: Indexed<Matrix>;
  /** A tile's columns of B, row by row, each element in every lane of a pack. */
  slivers: Indexed<Matrix>;
}

/** Room for the threads of `space` to multiply at up to this depth. */
export function allocatePacking(
  owner: Scope,
  space: Space,
  element: FloatType,
  depth: number,
): Arguments<Packing> {
  const shape = tileShape(element, space);
  const dtype = packType(element, shape.lanes);
  const buffer = (rows: number, packs: number) =>
    owner.use(View.uninitialized([space.concurrency, rows, packs], { dtype, space: serial() }));
  return {
    tile: tileArgument(shape, !isComplexType(element)),
    strips: buffer((PACKED_ROWS / (shape.packs * shape.lanes)) * depth, shape.packs),
    slivers: buffer(depth, shape.rows),
  };
}

/** A product with at most `PACKED_ROWS` rows, and where it goes. */
export interface Update {
  rows: number;
  columns: number;
  depth: number;
  /** Column k of A, from its first row on. */
  left(k: number): Vector;
  /** B[k][j]. */
  right(k: number, j: number): number;
  /** Where column j of the product goes. */
  target(j: number): Vector;
  /** Row i goes to places[i] there, or to i if there are none. */
  places: Vector | undefined;
  /** Column j leaves out the rows above this one, which never falls as j rises. */
  firstRow(j: number): number;
}

/** Subtracts a tile that is written whole. */
const subtractTile = helper(
  "factor.subtractTile",
  { forEachLane, loadPack, storePack },
  (tools, { target, places }: Update, tile: Tile, top: number, left: number, sums: Matrix) => {
    const { forEachLane, loadPack, storePack, unroll } = tools;
    const columns = unroll(tile.rows, (j) => target(left + j));
    unroll(tile.packs, (p) => {
      const i = top + p * tile.lanes;
      const rows = unroll(tile.lanes, (lane) => (places ? places[i + lane] : i + lane));
      columns.forEach((column, j) => {
        if (places) {
          forEachLane(sums[j][p], tile, (sum, lane) => {
            column[rows[lane]] -= sum;
          });
        } else storePack(column, i, loadPack(column, i, tile) - sums[j][p], tile);
      });
    });
  },
);

/** Subtracts a tile that crosses an edge or the diagonal. */
const subtractRaggedTile = helper(
  "factor.subtractRaggedTile",
  { forEachLane },
  (tools, update: Update, tile: Tile, top: number, left: number, sums: Matrix) => {
    const { forEachLane, array, unroll } = tools;
    const { rows, columns, target, places, firstRow } = update;
    const height = tile.packs * tile.lanes;
    // A copy takes the variable indices, so that the sums themselves stay in registers.
    const copy = array([tile.rows, height]);
    unroll(tile.rows, (j) =>
      unroll(tile.packs, (p) =>
        forEachLane(sums[j][p], tile, (sum, lane) => {
          copy[j][p * tile.lanes + lane] = sum;
        }),
      ),
    );
    for (let j = left; j < Math.min(left + tile.rows, columns); j++) {
      const column = target(j);
      for (let i = Math.max(top, firstRow(j)); i < Math.min(top + height, rows); i++) {
        column[places ? places[i] : i] -= copy[j - left][i - top];
      }
    }
  },
);

/** Runs an update, in 2·rows·columns·depth operations. */
export const subtractProduct = helper(
  "factor.subtractProduct",
  { loadPack, loadRaggedPack, multiplyTile, splat, subtractRaggedTile, subtractTile },
  (tools, packing: Packing, update: Update) => {
    const { loadPack, loadRaggedPack, multiplyTile, splat, slice, unroll, workerIndex } = tools;
    const { tile } = packing;
    const { rows, columns, depth, left, right, firstRow } = update;
    const [strips, sliver] = [packing.strips[workerIndex()], packing.slivers[workerIndex()]];
    const height = tile.packs * tile.lanes;
    const whole = (rows / height) | 0;
    for (let k = 0; k < depth; k++) {
      const column = slice(left(k), 0, rows);
      const pack = (strip: number, load: (x: Vector, first: number, tile: Tile) => number) =>
        unroll(tile.packs, (p) => {
          strips[strip * depth + k][p] = load(column, strip * height + p * tile.lanes, tile);
        });
      for (let strip = 0; strip < whole; strip++) pack(strip, loadPack);
      if (whole * height < rows) pack(whole, loadRaggedPack);
    }
    for (let j = 0; j < columns && firstRow(j) < rows; j += tile.rows) {
      // Columns past the end repeat the last. Their sums are dropped.
      const sources = unroll(tile.rows, (c) => Math.min(j + c, columns - 1));
      for (let k = 0; k < depth; k++) {
        sources.forEach((source, c) => {
          sliver[k][c] = splat(right(k, source), tile);
        });
      }
      const firstWhole = j + tile.rows <= columns ? firstRow(j + tile.rows - 1) : rows;
      for (let s = (Math.max(firstRow(j), 0) / height) | 0; s * height < rows; s++) {
        const strip = slice(strips, s * depth);
        const sums = multiplyTile(
          tile,
          depth,
          (k, c) => sliver[k][c],
          (k, p) => strip[k][p],
        );
        const top = s * height;
        if (top >= firstWhole && s < whole) tools.subtractTile(update, tile, top, j, sums);
        else tools.subtractRaggedTile(update, tile, top, j, sums);
      }
    }
  },
);
