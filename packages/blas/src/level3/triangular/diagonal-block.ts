/** B ← T⁻¹·B or B ← T·B for a triangle T small enough for scratch. Columns are independent. */
import {
  constant,
  type DType,
  int,
  type Matrix,
  parallelFor,
  type Space,
  scratch,
  type Team,
  teams,
  type Vector,
  type View,
} from "@sitos/core";
import { bytesOf, flag, isHost, libraryKernel } from "@sitos/core/internal";
import type { Triangle } from "../../operands/options.ts";
import { isRealType } from "../../operands/validate.ts";
import {
  cpuLanes,
  loadPack,
  loadRaggedPack,
  multiplyTile,
  splat,
  storePack,
  storeRaggedPack,
  type Tile,
} from "../lanes.ts";
import { arePlain, entry, type Factor } from "../product/product.ts";
import { tileArgument } from "../product/tile-shape.ts";

/** What is done with a triangular matrix that stands on the left. */
export interface TriangularOperation {
  readonly caller: "trsm" | "trmm";
  readonly triangle: Triangle;
  /** Whether the matrix is read as it is or conjugated. */
  readonly mode: "N" | "C";
  readonly unitDiagonal: boolean;
}

/**
 * A block's triangle stays in a CPU's first-level cache, or in half of a GPU's workgroup memory.
 */
const CPU = { maxOrder: 64, bytes: 20_000 };
const GPU = { maxOrder: 32, bytes: 8_192 };

/** The columns per team. They repay its copy of the triangle, and fill a GPU's warps. */
const TEAM_COLUMNS = 128;

/** Four registers of sums hide the latency of an addition. */
const REAL_PACKS = 4;
const OTHER_PACKS = 2;

interface BlockArguments {
  A: Factor<Matrix>;
  B: Matrix;
  solve: boolean;
  upper: boolean;
  unitDiagonal: boolean;
  tile: Tile;
  maxOrder: number;
  teamColumns: number;
  /** The triangle, row after row. An upper one is reversed in both directions, and so is lower. */
  lower: Vector;
}

const blockKernel = libraryKernel(
  "triangular.block",
  { entry, loadPack, loadRaggedPack, multiplyTile, splat, storePack, storeRaggedPack },
  (team: Team, args: BlockArguments, tools) => {
    const { entry, loadPack, loadRaggedPack, multiplyTile, splat, storePack } = tools;
    const { storeRaggedPack, array, unroll } = tools;
    const { A, B, solve, upper, unitDiagonal, tile, teamColumns, lower } = args;
    const { packs, lanes } = tile;
    const [order, n] = B.shape;
    const place = (i: number) => (upper ? order - 1 - i : i);
    const startOf = (i: number) => (i * (i + 1)) >> 1;

    team.threadFor(0, order, (i) => {
      const length = unitDiagonal ? i : i + 1;
      for (let k = 0; k < length; k++) lower[startOf(i) + k] = entry(A, place(i), place(k));
    });
    team.barrier();

    // The vectors that the triangle multiplies: the solution so far, or the original rows of B.
    const x = array([args.maxOrder, packs]);
    const width = packs * lanes;
    const left = team.leagueRank * teamColumns;
    const groups = ((Math.min(teamColumns, n - left) + width - 1) / width) | 0;
    team.threadFor(0, groups, (group) => {
      const first = left + group * width;
      const isWhole = width === 1 || first + width <= n;
      for (let i = 0; i < order; i++) {
        const row = B[place(i)];
        const sums = multiplyTile(
          tile,
          i,
          (k) => splat(lower[startOf(i) + k], tile),
          (k, p) => x[k][p],
        )[0];
        const given = unroll(packs, (p) => {
          const j = first + p * lanes;
          return isWhole ? loadPack(row, j, tile) : loadRaggedPack(row, j, tile);
        });
        const results = unroll(packs, (p) => {
          const diagonal = () => splat(lower[startOf(i) + i], tile);
          if (solve) return unitDiagonal ? given[p] - sums[p] : (given[p] - sums[p]) / diagonal();
          return sums[p] + (unitDiagonal ? given[p] : diagonal() * given[p]);
        });
        unroll(packs, (p) => {
          x[i][p] = solve ? results[p] : given[p];
          const j = first + p * lanes;
          if (isWhole) storePack(row, j, results[p], tile);
          else storeRaggedPack(row, j, results[p], tile);
        });
      }
    });
  },
);

/** The largest order that `applyBlock` takes. */
export function blockOrder(dtype: DType, space: Space): number {
  const { maxOrder, bytes } = isHost(space) ? CPU : GPU;
  let order = maxOrder;
  while (order > 1 && ((order * (order + 1)) / 2) * bytesOf(dtype) > bytes) order /= 2;
  return order;
}

/** Solves with or multiplies by a triangular A of at most `blockOrder`, on A's space. */
export function applyBlock(A: View, B: View, operation: TriangularOperation): void {
  const { dtype, space } = A;
  const maxOrder = blockOrder(dtype, space);
  const shape = isHost(space)
    ? { rows: 1, packs: isRealType(dtype) ? REAL_PACKS : OTHER_PACKS, lanes: cpuLanes(dtype) }
    : { rows: 1, packs: 1, lanes: 1 };
  parallelFor(teams(Math.ceil(B.shape[1] / TEAM_COLUMNS), { space }), blockKernel, {
    A: { view: A, mode: operation.mode },
    B,
    solve: flag(operation.caller === "trsm"),
    upper: operation.triangle === "upper",
    unitDiagonal: operation.unitDiagonal,
    tile: tileArgument(shape, arePlain(B)),
    maxOrder: constant(maxOrder),
    teamColumns: int(TEAM_COLUMNS),
    lower: scratch([(maxOrder * (maxOrder + 1)) / 2], { dtype }),
  });
}
