/**
 * The product for CPUs, after Goto and van de Geijn. Each team owns a block of C. For each stretch
 * of the inner dimension it packs its part of B into a panel that stays in the second-level cache,
 * then sweeps that with slivers of A, a few rows each, which stay in the first.
 */
import { helper, type Matrix, type Team, type Vector } from "@sitos/core";
import { libraryKernel } from "@sitos/core/internal";
import {
  forEachLane,
  loadPack,
  loadRaggedPack,
  multiplyTile,
  splat,
  storePack,
  type Tile,
} from "../lanes.ts";
import {
  conjugated,
  entry,
  isWritten,
  oriented,
  type ProductArguments,
  type Target,
  update,
} from "./product.ts";

export interface PackedArguments extends ProductArguments {
  tile: Tile;
  /** The extents of a team's block of C, in whole tiles, and of a stretch. */
  block: { rows: number; columns: number; depth: number };
  /** How many rows of B are packed together, to follow the order in which B lies. */
  run: number;
  /** Strips of B, one tile wide, each row by row. */
  panel: Matrix;
  /** A tile's rows of A, column by column, each element in every lane of a pack. */
  sliver: Matrix;
}

/** The part of the product in hand: columns of B and C, and a stretch of the inner dimension. */
interface Part {
  left: number;
  right: number;
  front: number;
  depth: number;
}

const packPanel = helper(
  "gemm.packPanel",
  { oriented, conjugated, loadPack, loadRaggedPack },
  (tools, { B, panel, tile, run }: PackedArguments, { left, right, front, depth }: Part) => {
    const { oriented, conjugated, loadPack, loadRaggedPack, unroll } = tools;
    const width = tile.packs * tile.lanes;
    for (let begin = 0; begin < depth; begin += run) {
      const end = Math.min(begin + run, depth);
      for (let j = left, strip = 0; j < right; j += width, strip += depth) {
        const copy = (load: (row: Vector, first: number, tile: Tile) => number) => {
          for (let k = begin; k < end; k++) {
            unroll(tile.packs, (p) => {
              const pack = load(oriented(B)[front + k], j + p * tile.lanes, tile);
              panel[strip + k][p] = conjugated(B, pack);
            });
          }
        };
        if (j + width <= right) copy(loadPack);
        else copy(loadRaggedPack);
      }
    }
  },
);

/** Rows past the end of A repeat its last. Their sums are dropped. */
const packSliver = helper(
  "gemm.packSliver",
  { entry, oriented, splat },
  (tools, { A, sliver, tile }: PackedArguments, top: number, { front, depth }: Part) => {
    const { entry, oriented, splat, unroll } = tools;
    const rows = unroll(tile.rows, (i) => Math.min(top + i, oriented(A).length - 1));
    for (let k = 0; k < depth; k++) {
      unroll(tile.rows, (i) => {
        sliver[k][i] = splat(entry(A, rows[i], front + k), tile);
      });
    }
  },
);

/** Adds a tile that lies wholly in the part of C that is written, and off its diagonal. */
const addTile = helper(
  "gemm.addTile",
  { oriented, loadPack, storePack },
  (tools, { C, alpha, beta }: Target, tile: Tile, top: number, left: number, sums: Matrix) => {
    const { oriented, loadPack, storePack, unroll } = tools;
    const rows = unroll(tile.rows, (i) => oriented(C)[top + i]);
    const store = (keep: boolean) =>
      unroll(tile.rows, (i) =>
        unroll(tile.packs, (p) => {
          const j = left + p * tile.lanes;
          const scaled = alpha * sums[i][p];
          storePack(rows[i], j, keep ? beta * loadPack(rows[i], j, tile) + scaled : scaled, tile);
        }),
      );
    // β = 0 must overwrite C, which may hold NaN.
    if (beta === 0) store(false);
    else store(true);
  },
);

/** Adds any tile, entry by entry. */
const addRaggedTile = helper(
  "gemm.addRaggedTile",
  { forEachLane, oriented, update },
  (tools, target: Target, tile: Tile, top: number, left: number, sums: Matrix) => {
    const { forEachLane, oriented, update, array, unroll } = tools;
    const { rows, packs, lanes } = tile;
    // A copy takes the variable indices, so that the sums themselves stay in registers.
    const copy = array([rows, packs]);
    unroll(rows, (i) =>
      unroll(packs, (p) => {
        copy[i][p] = sums[i][p];
      }),
    );
    const [m, n] = oriented(target.C).shape;
    for (let i = 0; i < Math.min(rows, m - top); i++) {
      for (let p = 0; p < packs && left + p * lanes < n; p++) {
        forEachLane(copy[i][p], tile, (sum, lane) => {
          const j = left + p * lanes + lane;
          if (j < n) update(target, top + i, j, sum);
        });
      }
    }
  },
);

/** Multiplies the sliver, which holds the rows from `top` on, by the panel. */
const sweep = helper(
  "gemm.sweep",
  { multiplyTile, addTile, addRaggedTile, isWritten, oriented },
  (tools, { target, tile, panel, sliver }: PackedArguments, top: number, part: Part) => {
    const { multiplyTile, addTile, addRaggedTile, isWritten, oriented } = tools;
    const { C, alpha, triangle, hermitian } = target;
    // Only the first stretch applies β.
    const onto = { C, alpha, beta: part.front === 0 ? target.beta : 1, triangle, hermitian };
    const [width, bottom] = [tile.packs * tile.lanes, top + tile.rows];
    for (let j = part.left, strip = 0; j < part.right; j += width, strip += part.depth) {
      if (!isWritten(target, bottom - 1, j) && !isWritten(target, top, j + width - 1)) continue;
      const sums = multiplyTile(
        tile,
        part.depth,
        (k, i) => sliver[k][i],
        (k, p) => panel[strip + k][p],
      );
      const fits = bottom <= oriented(C).length && j + width <= part.right;
      const isWhole = fits && (triangle === undefined || j + width <= top || bottom <= j);
      if (isWhole) addTile(onto, tile, top, j, sums);
      else addRaggedTile(onto, tile, top, j, sums);
    }
  },
);

/** One block of C per team. An entry's value depends on `block.depth`, but not on the blocks. */
export const packedKernel = libraryKernel(
  "gemm.packed",
  { oriented, packPanel, packSliver, sweep },
  (team: Team, args: PackedArguments, { oriented, packPanel, packSliver, sweep }) => {
    const { block, tile, target } = args;
    const [m, inner] = oriented(args.A).shape;
    const n = oriented(args.B).shape[1];
    const blocksDown = ((m + block.rows - 1) / block.rows) | 0;
    const left = ((team.leagueRank / blocksDown) | 0) * block.columns;
    const right = Math.min(left + block.columns, n);
    let first = (team.leagueRank % blocksDown) * block.rows;
    let last = Math.min(first + block.rows, m);
    if (target.triangle === "lower") first = Math.max(first, left);
    if (target.triangle === "upper") last = Math.min(last, right);
    if (first >= last) return;
    for (let front = 0; front < inner; front += block.depth) {
      const part = { left, right, front, depth: Math.min(block.depth, inner - front) };
      packPanel(args, part);
      for (let top = first; top < last; top += tile.rows) {
        packSliver(args, top, part);
        sweep(args, top, part);
      }
    }
  },
);
