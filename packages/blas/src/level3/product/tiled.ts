/**
 * The product for GPUs. A square of threads owns a square of C, and stages the parts of A and B
 * that it needs in workgroup memory, a few steps of the inner dimension at a time.
 */
import { constant, helper, type Matrix, parallelFor, scratch, type Team, teams } from "@sitos/core";
import { bytesOf, flag, isHost, libraryKernel } from "@sitos/core/internal";
import {
  conjugated,
  extentOf,
  type Factor,
  isRowMajor,
  isWritten,
  oriented,
  type Product,
  type ProductArguments,
  spaceOf,
  targetOf,
  update,
} from "./product.ts";

/** 16 × 16 threads are the most that every adapter allows. */
const GPU_SIDE = 16;

/** Sixteen neighbouring threads load 64 bytes or more in one transaction. */
const MAX_DEPTH = 16;

/** The two stages together take at most half of the 16 KiB, so that two groups fit one core. */
const STAGE_BYTES = 4_096;

/** A thread's row of sums fills one 128-bit register. */
const REACH_BYTES = 16;

interface Stage {
  /** Indexed by step, then by row of A or column of B. */
  values: Matrix;
  /** Whether the factor is contiguous along the inner dimension. */
  alongInner: boolean;
}

interface TiledArguments extends ProductArguments {
  /** The threads along each side of the team. */
  side: number;
  /** Each thread has `reach` × `reach` entries of C, `side` apart. */
  reach: number;
  left: Stage;
  right: Stage;
}

/**
 * stage[k][i] ← source[first + i][front + k], with neighbouring threads on neighbouring elements.
 */
const fill = helper(
  "gemm.stage",
  { conjugated },
  (
    { conjugated },
    team: Team,
    { values, alongInner }: Stage,
    factor: Factor<Matrix>,
    source: Matrix,
    [first, front]: readonly number[],
  ) => {
    const [depth, span] = values.shape;
    team.threadFor(0, depth * span, (place) => {
      const k = alongInner ? place % depth : (place / span) | 0;
      const i = alongInner ? (place / depth) | 0 : place % span;
      // Past an edge the last element repeats. It meets no sum that is kept.
      const row = source[Math.min(first + i, source.length - 1)];
      values[k][i] = conjugated(factor, row[Math.min(front + k, row.length - 1)]);
    });
  },
);

const tiledKernel = libraryKernel(
  "gemm.tiled",
  { fill, isWritten, oriented, update },
  (team: Team, { A, B, target, side, reach, left, right }: TiledArguments, tools) => {
    const { fill, isWritten, oriented, update, array, transposed } = tools;
    const [m, inner] = oriented(A).shape;
    const n = oriented(B).shape[1];
    const [depth, span] = left.values.shape;
    const across = ((n + span - 1) / span) | 0;
    const top = ((team.leagueRank / across) | 0) * span;
    const first = (team.leagueRank % across) * span;
    if (!isWritten(target, top + span - 1, first) && !isWritten(target, top, first + span - 1)) {
      return;
    }
    const [y, x] = [(team.teamRank / side) | 0, team.teamRank % side];
    const sums = array([reach, reach]);
    const forEachSum = (visit: (i: number, j: number) => void) => {
      for (let i = 0; i < reach; i++) for (let j = 0; j < reach; j++) visit(i, j);
    };
    for (let front = 0; front < inner; front += depth) {
      fill(team, left, A, oriented(A), [top, front]);
      fill(team, right, B, transposed(oriented(B)), [first, front]);
      team.barrier();
      for (let k = 0; k < Math.min(depth, inner - front); k++) {
        forEachSum((i, j) => {
          sums[i][j] += left.values[k][y + i * side] * right.values[k][x + j * side];
        });
      }
      team.barrier();
    }
    forEachSum((i, j) => {
      const [row, column] = [top + y + i * side, first + x + j * side];
      if (row < m && column < n) update(target, row, column, sums[i][j]);
    });
  },
);

/** Runs a product with no empty dimension through workgroup tiles. */
export function multiplyTiled(product: Product): void {
  const { A, B, C } = product;
  const { dtype } = C.view;
  const space = spaceOf(product);
  const room = Math.ceil(STAGE_BYTES / bytesOf(dtype));
  const side = isHost(space) ? 1 : Math.min(GPU_SIDE, room);
  const reach = Math.ceil(REACH_BYTES / bytesOf(dtype));
  const span = side * reach;
  const values = scratch([Math.min(MAX_DEPTH, Math.floor(room / span)), span], { dtype });
  const league = Math.ceil(extentOf(C, 0) / span) * Math.ceil(extentOf(C, 1) / span);
  parallelFor(teams(league, { space, teamSize: side * side }), tiledKernel, {
    A,
    B,
    target: targetOf(product),
    side: constant(side),
    reach: constant(reach),
    left: { values, alongInner: flag(isRowMajor(A)) },
    right: { values, alongInner: flag(!isRowMajor(B)) },
  });
}
