// Many block-tridiagonal systems, solved in one launch. A team takes a pack of four systems, and
// chains LU, triangular solves and products on their blocks while those are in cache.
//
//   npm run example -- examples/block-tridiagonal.ts --space threads
import {
  batched,
  constant,
  type Indexed,
  kernel,
  type Matrix,
  parallelFor,
  Scope,
  type Team,
  teams,
  type Vector,
  View,
} from "sitos";
import { check, chooseSpace, largestError } from "./harness.ts";

const SYSTEMS = 1_001;
const ROWS = 8;
const N = 5;

/** Indexed by system, then block row. */
type Blocks = Indexed<Indexed<Matrix>>;

/** Block row r reads lower[r]·x[r − 1] + diagonal[r]·x[r] + upper[r]·x[r + 1]. */
interface Systems {
  lower: Blocks;
  diagonal: Blocks;
  upper: Blocks;
  /** The right-hand sides, and afterwards the solutions. */
  x: Blocks;
  statuses: Vector;
}

const solve = kernel("blockTridiagonal", batched.team, (team: Team, systems: Systems, tools) => {
  const { gemm, getrf, trsm } = tools;
  const { lower, diagonal, upper, x, statuses } = systems;
  const [L, D, U, X] = [lower, diagonal, upper, x].map((blocks) => blocks[team.leagueRank]);
  const subtract = { alpha: -1, beta: 1 };
  let status = 0;
  for (let r = 0; r < D.length; r++) {
    if (r > 0) {
      gemm(team, L[r], U[r - 1], D[r], subtract);
      gemm(team, L[r], X[r - 1], X[r], subtract);
    }
    // The diagonals dominate, so LU needs no pivots.
    status = Math.max(status, getrf(team, D[r]));
    for (const B of [U[r], X[r]]) {
      trsm(team, D[r], B, { triangle: "lower", unitDiagonal: true });
      trsm(team, D[r], B, { triangle: "upper" });
    }
  }
  for (let r = D.length - 2; r >= 0; r--) gemm(team, U[r], X[r + 1], X[r], subtract);
  team.single(() => {
    statuses[team.leagueRank] = status;
  });
});

const space = await chooseSpace();
const scope = new Scope();

// Counted through all systems, block row `row` has these entries and this solution.
const entry = (offset: number, row: number, i: number, j: number) =>
  Math.sin(row + 7 * offset + i * N + j * j) + (offset === 0 && i === j ? 4 * N : 0);
const solution = (row: number, i: number) => Math.cos(row * N + i);

function rightHandSide(row: number, i: number): number {
  let sum = 0;
  for (const offset of [-1, 0, 1]) {
    const neighbour = (row % ROWS) + offset;
    if (neighbour < 0 || neighbour >= ROWS) continue;
    for (let j = 0; j < N; j++) sum += entry(offset, row, i, j) * solution(row + offset, j);
  }
  return sum;
}

/** Blocks of N rows, for every block row of every system. */
function blocks(columns: number, value: (row: number, i: number, j: number) => number) {
  const numbers = Float32Array.from({ length: SYSTEMS * ROWS * N * columns }, (_, k) =>
    value(Math.floor(k / (N * columns)), Math.floor(k / columns) % N, k % columns),
  );
  return scope.use(View.from(numbers, { shape: [SYSTEMS, ROWS, N, columns], space }));
}

const bands = [-1, 0, 1].map((offset) => blocks(N, (row, i, j) => entry(offset, row, i, j)));
const answers = blocks(1, rightHandSide);
const outcomes = scope.use(View.full([SYSTEMS], -1, { dtype: "i32", space }));
const [lower, diagonal, upper, x, statuses] = [...bands, answers, outcomes].map((view) =>
  scope.use(batched.pack(view, { lanes: 4 })),
);

// `constant` compiles the blocks' size in. Blocks this small have work for only a few GPU threads.
const policy = teams(x.shape[0], space.name === "webgpu" ? { teamSize: N } : {});
parallelFor(policy, solve, {
  lower: constant(lower),
  diagonal: constant(diagonal),
  upper: constant(upper),
  x: constant(x),
  statuses,
});
batched.unpack(x, answers);
batched.unpack(statuses, outcomes);

const error = largestError(await answers.read(), (k) => solution(Math.floor(k / N), k % N));
console.log(`Solved ${SYSTEMS} systems of ${ROWS} blocks of ${N}×${N} on ${space.name}.`);
check(
  "no pivot was zero",
  (await outcomes.read()).every((status) => status === 0),
);
check(`the largest error, ${error.toExponential(1)}, is a few roundings of f32`, error < 1e-5);

scope.dispose();
