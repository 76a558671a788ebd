// C = A·B in tiles. Each team computes one tile of C, and stages the tiles of A and B that it needs
// in scratch, the small fast memory that a team shares. Shows teams, scratch and barriers.
//
//   npm run example -- examples/matrix-product.ts --space threads
import { kernel, type Matrix, parallelFor, Scope, scratch, type Team, teams, View } from "sitos";
import { check, chooseSpace, largestError } from "./harness.ts";

const TILE = 16;
// None is a multiple of TILE, so the tiles at the edges are ragged.
const [ROWS, INNER, COLS] = [100, 70, 90];

type Operands = Record<"A" | "B" | "C" | "tileA" | "tileB" | "tileC", Matrix>;

const multiply = kernel("multiply", (team: Team, { A, B, C, tileA, tileB, tileC }: Operands) => {
  const [rows, inner, cols] = [A.shape[0], A.shape[1], B.shape[1]];
  const tile = tileC.length;
  // `(a / b) | 0` is integer division.
  const tilesAcross = ((cols + tile - 1) / tile) | 0;
  const top = ((team.leagueRank / tilesAcross) | 0) * tile;
  const left = (team.leagueRank % tilesAcross) * tile;

  // Rows go to the team's threads and columns to each thread's lanes, however many there are.
  const forEachCell = (body: (i: number, j: number) => void) =>
    team.threadFor(0, tile, (i) => team.vectorFor(0, tile, (j) => body(i, j)));

  // Scratch starts as garbage.
  forEachCell((i, j) => {
    tileC[i][j] = 0;
  });
  for (let start = 0; start < inner; start += tile) {
    forEachCell((i, j) => {
      tileA[i][j] = top + i < rows && start + j < inner ? A[top + i][start + j] : 0;
      tileB[i][j] = start + i < inner && left + j < cols ? B[start + i][left + j] : 0;
    });
    team.barrier(); // Nobody reads the tiles until they are complete,
    forEachCell((i, j) => {
      let sum = 0;
      for (let k = 0; k < tile; k++) sum += tileA[i][k] * tileB[k][j];
      tileC[i][j] += sum;
    });
    team.barrier(); // and nobody refills them while they are being read.
  }
  forEachCell((i, j) => {
    if (top + i < rows && left + j < cols) C[top + i][left + j] = tileC[i][j];
  });
});

const space = await chooseSpace();

// Small whole numbers add up exactly, in any order.
const a = Float32Array.from({ length: ROWS * INNER }, (_, k) => (k % 11) - 5);
const b = Float32Array.from({ length: INNER * COLS }, (_, k) => (k % 13) - 6);

// A scope disposes of everything that it is given.
const scope = new Scope();
const A = scope.use(View.from(a, { shape: [ROWS, INNER], space }));
const B = scope.use(View.from(b, { shape: [INNER, COLS], space }));
const C = scope.use(View.uninitialized([ROWS, COLS], { dtype: "f32", space }));

const tiles = Math.ceil(ROWS / TILE) * Math.ceil(COLS / TILE);
const [tileA, tileB, tileC] = [0, 1, 2].map(() => scratch([TILE, TILE], { dtype: "f32" }));
parallelFor(teams(tiles, { vectorLength: TILE }), multiply, { A, B, C, tileA, tileB, tileC });
const c = await C.read();
scope.dispose();

function plainProduct(position: number): number {
  const [i, j] = [Math.floor(position / COLS), position % COLS];
  let sum = 0;
  for (let k = 0; k < INNER; k++) sum += a[i * INNER + k] * b[k * COLS + j];
  return sum;
}

console.log(`Multiplied ${ROWS}×${INNER} by ${INNER}×${COLS} in ${tiles} tiles on ${space.name}.`);
check("every element equals the plain loop's", largestError(c, plainProduct) === 0);
