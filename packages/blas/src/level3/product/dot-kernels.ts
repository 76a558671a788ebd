/**
 * The product as long dot products. C is too small to keep many threads busy, so the inner
 * dimension is cut into slabs. One launch sums each slab, and a second joins them in order.
 */
import type { Indexed, Matrix, Team } from "@sitos/core";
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
  /** The steps that all tiles take before any goes on, so that A and B are read from memory once. */
  stretch: number;
}

/** For CPUs: a slab per iteration, with register tiles that read A and B where they lie. */
export const cpuSlabKernel = libraryKernel(
  "gemm.dot",
  {
    conjugated,
    entry,
    oriented,
    forEachLane,
    loadPack,
    loadRaggedPack,
    multiplyTile,
    splat,
    storePack,
  },
  (index, args: CpuSlabArguments, tools) => {
    const { conjugated, entry, oriented, loadPack, loadRaggedPack, multiplyTile, splat } = tools;
    const { storePack, forEachLane, transposed, unroll } = tools;
    const { A, B, tile, lanesHold, slab, stretch } = args;
    const { rows, packs, lanes } = tile;
    const [m, n] = [oriented(A).length, oriented(B).shape[1]];
    const partial = args.partials[index];

    const addSteps = (top: number, left: number, front: number, depth: number) => {
      const along = (matrix: Matrix, line: number, k: number) =>
        loadPack(matrix[Math.min(line, matrix.length - 1)], front + k * lanes, tile);
      const sums = multiplyTile(
        tile,
        (depth / lanes) | 0,
        (k, i) => conjugated(A, along(oriented(A), top + i, k)),
        (k, j) => conjugated(B, along(transposed(oriented(B)), left + j, k)),
      );
      unroll(rows, (i) =>
        unroll(packs, (j) =>
          forEachLane(sums[i][j], tile, (sum) => {
            partial[top + i][left + j] += sum;
          }),
        ),
      );
    };

    const addColumns = (top: number, left: number, front: number, depth: number) => {
      const load = lanesHold === "ragged" ? loadRaggedPack : loadPack;
      const sums = multiplyTile(
        tile,
        depth,
        (k, i) => splat(entry(A, Math.min(top + i, m - 1), front + k), tile),
        (k, p) => conjugated(B, load(oriented(B)[front + k], left + p * lanes, tile)),
      );
      unroll(rows, (i) =>
        unroll(packs, (p) => {
          const [row, j] = [partial[top + i], left + p * lanes];
          storePack(row, j, loadPack(row, j, tile) + sums[i][p], tile);
        }),
      );
    };

    const add = lanesHold === "steps" ? addSteps : addColumns;
    const width = lanesHold === "steps" ? packs : packs * lanes;
    const end = index * slab + Math.min(slab, args.covered - index * slab);
    for (let front = index * slab; front < end; front += stretch) {
      for (let top = 0; top < m; top += rows) {
        for (let left = 0; left < n; left += width) {
          add(top, left, front, Math.min(stretch, end - front));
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

/** Joins an entry's slabs, and the last few steps that filled no pack. */
export const joinKernel = libraryKernel(
  "gemm.dot.join",
  { entry, oriented, update },
  (place, args: ProductArguments & Omit<SlabArguments, "slab">, { entry, oriented, update }) => {
    const { A, B, partials } = args;
    const [inner, n] = oriented(B).shape;
    const [i, j] = [(place / n) | 0, place % n];
    let sum = 0;
    for (let index = 0; index < partials.length; index++) sum += partials[index][i][j];
    for (let k = args.covered; k < inner; k++) sum += entry(A, i, k) * entry(B, k, j);
    update(args.target, i, j, sum);
  },
);
