/**
 * The product as long dot products. C is too small to keep many threads busy, so the inner
 * dimension is cut into slabs. One launch sums each slab, and a second joins them in order.
 */
import { helper, type Indexed, type Matrix, type Team } from "@sitos/core";
import { libraryKernel } from "@sitos/core/internal";
import { loadPack, loadRaggedPack, multiplyTile, splat, storePack, type Tile } from "../lanes.ts";
import { conjugated, entry, oriented, type ProductArguments, update } from "./product.ts";

export interface SlabArguments extends Omit<ProductArguments, "target"> {
  /** The sums of each slab. On CPUs they are padded to whole tiles. */
  partials: Indexed<Matrix>;
  /** The steps of the inner dimension in one slab, and in all slabs together. */
  slab: number;
  covered: number;
}

interface CpuSlabArguments extends SlabArguments {
  tile: Tile;
  /**
   * What a pack's lanes hold: neighbouring steps of one dot product, or one step of neighbouring
   * ones. `"ragged"` is the latter where the columns of B do not fill whole tiles.
   */
  lanesHold: "steps" | "columns" | "ragged";
  /**
   * The steps that all tiles take before any goes on, so that A and B are read from memory once.
   */
  stretch: number;
}

/** The pack that step k gives a tile: from a row of op(A), or from a column or row of op(B). */
const operands = helper(
  "gemm.dot.operands",
  { conjugated, entry, oriented, loadPack, loadRaggedPack, splat },
  (
    tools,
    { A, B, tile, lanesHold }: CpuSlabArguments,
    top: number,
    left: number,
    front: number,
  ) => {
    const { conjugated, entry, oriented, loadPack, loadRaggedPack, splat, transposed } = tools;
    // Lines past an edge repeat the last. Their sums land in the padding.
    const within = (matrix: Matrix, line: number) => Math.min(line, matrix.length - 1);
    const steps = (matrix: Matrix, line: number, k: number) =>
      loadPack(matrix[within(matrix, line)], front + k * tile.lanes, tile);
    const columns = lanesHold === "ragged" ? loadRaggedPack : loadPack;
    return {
      a: (k: number, i: number) =>
        lanesHold === "steps"
          ? conjugated(A, steps(oriented(A), top + i, k))
          : splat(entry(A, within(oriented(A), top + i), front + k), tile),
      b: (k: number, p: number) =>
        lanesHold === "steps"
          ? conjugated(B, steps(transposed(oriented(B)), left + p, k))
          : conjugated(B, columns(oriented(B)[front + k], (left + p) * tile.lanes, tile)),
    };
  },
);

/** For CPUs: a slab per iteration, with register tiles that read A and B where they lie. */
export const cpuSlabKernel = libraryKernel(
  "gemm.dot",
  { operands, loadPack, multiplyTile, storePack },
  (index, args: CpuSlabArguments, { operands, loadPack, multiplyTile, storePack, unroll }) => {
    const { tile, slab, stretch } = args;
    const partial = args.partials[index];
    const packsAcross = (partial.shape[1] / tile.lanes) | 0;
    const end = index * slab + Math.min(slab, args.covered - index * slab);
    for (let front = index * slab; front < end; front += stretch) {
      const steps = Math.min(stretch, end - front);
      const depth = args.lanesHold === "steps" ? (steps / tile.lanes) | 0 : steps;
      for (let top = 0; top < partial.length; top += tile.rows) {
        for (let left = 0; left < packsAcross; left += tile.packs) {
          const { a, b } = operands(args, top, left, front);
          const sums = multiplyTile(tile, depth, a, b);
          unroll(tile.rows, (i) =>
            unroll(tile.packs, (p) => {
              const [row, j] = [partial[top + i], (left + p) * tile.lanes];
              storePack(row, j, loadPack(row, j, tile) + sums[i][p], tile);
            }),
          );
        }
      }
    }
  },
);

/** For GPUs: a team per slab of each dot product. */
export const gpuSlabKernel = libraryKernel(
  "gemm.dot",
  { entry },
  (team: Team, { A, B, partials, slab, covered }: SlabArguments, { entry }) => {
    const [, m, n] = partials.shape;
    const line = (team.leagueRank / n) | 0;
    const [index, i, j] = [(line / m) | 0, line % m, team.leagueRank % n];
    const end = index * slab + Math.min(slab, covered - index * slab);
    const sum = team.threadReduce(index * slab, end, (k) => entry(A, i, k) * entry(B, k, j));
    team.single(() => {
      partials[index][i][j] = sum;
    });
  },
);

interface JoinArguments extends ProductArguments, Pick<SlabArguments, "partials" | "covered"> {
  /** The neighbouring sums that each entry has in each slab. */
  spread: number;
}

/** Joins an entry's slabs, and the last few steps that filled no pack. */
export const joinKernel = libraryKernel(
  "gemm.dot.join",
  { entry, oriented, update },
  (place, args: JoinArguments, { entry, oriented, update }) => {
    const { A, B, partials, spread } = args;
    const [inner, n] = oriented(B).shape;
    const [i, j] = [(place / n) | 0, place % n];
    let sum = 0;
    for (let index = 0; index < partials.length; index++) {
      for (let lane = 0; lane < spread; lane++) sum += partials[index][i][j * spread + lane];
    }
    for (let k = args.covered; k < inner; k++) sum += entry(A, i, k) * entry(B, k, j);
    update(args.target, i, j, sum);
  },
);
