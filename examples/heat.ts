// The heat equation on a square plate whose edges are held at zero, by explicit time steps.
// Shows views of rank 2, a multi-dimensional range and a reduction.
//
//   npm run example -- examples/heat.ts --space threads
import { kernel, type Matrix, mdRange, parallelFor, parallelReduce, View } from "sitos";
import { check, chooseSpace, largestError } from "./harness.ts";

const CELLS = 64;
const STEPS = 200;
/** κ·Δt/Δx². The steps are stable up to 1/4. */
const RATE = 0.2;

type Point = [i: number, j: number];

// A kernel sees only its parameters and Math, so even RATE has to arrive as an argument.
const diffuse = kernel(
  "diffuse",
  ([i, j]: Point, { u, next, rate }: { u: Matrix; next: Matrix; rate: number }) => {
    const neighbours = u[i - 1][j] + u[i + 1][j] + u[i][j - 1] + u[i][j + 1];
    next[i][j] = u[i][j] + rate * (neighbours - 4 * u[i][j]);
  },
);

// A reduction's kernel returns its term.
const temperature = kernel("temperature", ([i, j]: Point, { u }: { u: Matrix }) => u[i][j]);

const space = await chooseSpace();
const points = CELLS + 1;
const shape = [points, points];

// Start from one smooth bump. The host lists a view's elements row by row.
const wave = (index: number) => Math.sin((Math.PI * index) / CELLS);
const bump = Float32Array.from(
  { length: points * points },
  (_, k) => wave(Math.floor(k / points)) * wave(k % points),
);
let u = View.from(bump, { shape, space });
let next = View.zeros(shape, { dtype: "f32", space });

// Launches run in order, where their views live, so there is nothing to wait for between steps.
const interior = mdRange([
  [1, CELLS],
  [1, CELLS],
]);
for (let step = 0; step < STEPS; step++) {
  parallelFor(interior, diffuse, { u, next, rate: RATE });
  [u, next] = [next, u];
}

const peak = await parallelReduce(interior, temperature, { u }, { reducer: "max" });
console.log(`After ${STEPS} steps on ${space.name}, the peak has fallen to ${peak.toFixed(5)}.`);

// This bump keeps its shape, and every step shrinks it by one known factor.
const decay = (1 - 8 * RATE * Math.sin(Math.PI / (2 * CELLS)) ** 2) ** STEPS;
const tolerance = STEPS * 2 ** -23;
const error = largestError(await u.read(), (k) => decay * bump[k]);
check(`the peak is the exact ${decay.toFixed(5)}`, Math.abs(peak - decay) < tolerance);
check(`the plate is within ${error.toExponential(1)} of the exact solution`, error < tolerance);

u.dispose();
next.dispose();
