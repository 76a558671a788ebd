/** Small systems for the preconditioners' tests, and plain arithmetic to check them by. */
import { addProfileListener, type FloatType, type Space, View } from "@sitos/core";
import { CrsMatrix } from "@sitos/sparse";
import { expect, onTestFinished } from "vitest";
import type { Preconditioner } from "../preconditioner.ts";

/** A complex number. */
export type Z = readonly [re: number, im: number];
/** Each row's entries, as they are stored. */
export type Rows = [column: number, value: Z][][];

export interface Placement {
  space?: Space;
  dtype?: FloatType;
}

const isComplex = (dtype?: FloatType) => dtype === "c64" || dtype === "c128";
export const isSingle = (dtype?: FloatType) => dtype === "f32" || dtype === "c64";

export const plus = (a: Z, b: Z): Z => [a[0] + b[0], a[1] + b[1]];
export const times = (a: Z, b: Z): Z => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
export const scaled = (a: Z, factor: number): Z => [factor * a[0], factor * a[1]];
const conj = (a: Z): Z => [a[0], -a[1]];
export const over = (a: Z, b: Z): Z => scaled(times(a, conj(b)), 1 / (b[0] ** 2 + b[1] ** 2));
const sum = (terms: Z[]): Z => terms.reduce(plus, [0, 0]);
export const dot = (x: Z[], y: Z[]): Z => sum(x.map((a, i) => times(conj(a), y[i])));

/** 0, 1, …, n − 1. */
export const upTo = (n: number) => Array.from({ length: n }, (_, k) => k);

/** The sum of aᵢⱼ·xⱼ over the columns that `takes` accepts. */
export const rowTimes = (A: Rows, i: number, x: Z[], takes = (_j: number) => true): Z =>
  sum(A[i].filter(([j]) => takes(j)).map(([j, a]) => times(a, x[j])));

/** b − A·x. */
export const residualOf = (A: Rows, b: Z[], x: Z[]): Z[] =>
  b.map((value, i) => plus(value, scaled(rowTimes(A, i, x), -1)));

export const diagonalOf = (A: Rows, i: number): Z =>
  sum(A[i].filter(([j]) => j === i).map(([, a]) => a));

/** Disposes of `resource` when the test ends. */
export function own<T extends { dispose(): void }>(resource: T): T {
  onTestFinished(() => resource.dispose());
  return resource;
}

/** Numbers without a pattern, from −1 to 1. They are real unless the type is complex. */
export const noise = (n: number, dtype?: FloatType, seed = 1): Z[] =>
  upTo(n).map((i) => [
    Math.sin(seed + 7 * i * i),
    isComplex(dtype) ? Math.cos(seed * 3 + i * i) : 0,
  ]);

/** An unsymmetric, diagonally dominant matrix with unsorted rows and a diagonal in two parts. */
export function untidy(n: number, dtype?: FloatType, seed = 2): Rows {
  const values = noise(5 * n, dtype, seed);
  return upTo(n).map((i) =>
    [(i + 1) % n, i, (5 * i + 3) % n, (i + n - 2) % n, i].map((j, k) => {
      const value = values[5 * i + k];
      return [j, k % 3 === 1 ? plus(value, [4, 0]) : value];
    }),
  );
}

/** The Laplacian of a grid whose links along each axis have these weights. */
export function laplacian(n: number, weights: number[], boundary = "Dirichlet"): Rows {
  return upTo(n ** weights.length).map((i) => {
    const row: Rows[number] = [];
    let diagonal = 0;
    for (const [axis, weight] of weights.entries()) {
      for (const step of [-1, 1]) {
        const place = (Math.floor(i / n ** axis) % n) + step;
        const isInside = place >= 0 && place < n;
        if (isInside) row.push([i + step * n ** axis, [-weight, 0]]);
        if (isInside || boundary === "Dirichlet") diagonal += weight;
      }
    }
    return [...row, [i, [diagonal, 0]]];
  });
}

/** Numbers of magnitude 1: phases for a complex type, and signs for a real one. */
export const unitFactors = (n: number, dtype?: FloatType): Z[] =>
  noise(n, dtype, 5).map((z) => scaled(z, 1 / Math.hypot(...z)));

/** U·A·Uᴴ, for U = diag(u). */
export const congruent = (A: Rows, u: Z[]): Rows =>
  A.map((row, i) => row.map(([j, a]) => [j, times(times(u[i], a), conj(u[j]))]));

const numbersOf = (x: Z[], dtype?: FloatType) => x.flatMap((z) => (isComplex(dtype) ? z : [z[0]]));

/** A view that the test owns. */
export const viewOf = (x: Z[], { dtype = "f64", space }: Placement = {}, shape = [x.length]) =>
  own(View.from(numbersOf(x, dtype), { dtype, space, shape }));

/** A's values, in the order in which they are stored. */
export const valuesOf = (A: Rows): Z[] => A.flatMap((row) => row.map(([, value]) => value));

/** A matrix that the test owns. */
export function matrixOf(A: Rows, { dtype = "f64", space }: Placement = {}): CrsMatrix<FloatType> {
  const rowOffsets = [0];
  for (const [i, row] of A.entries()) rowOffsets.push(rowOffsets[i] + row.length);
  const columns = A.flatMap((row) => row.map(([j]) => j));
  const values = numbersOf(valuesOf(A), dtype);
  const arrays = { rows: A.length, cols: A.length, rowOffsets, columns, values };
  return own(CrsMatrix.fromArrays(arrays, { dtype, space }));
}

export async function elementsOf(x: View<FloatType>): Promise<Z[]> {
  const numbers = await x.read();
  return upTo(x.size).map((i) =>
    isComplex(x.dtype) ? [numbers[2 * i], numbers[2 * i + 1]] : [numbers[i], 0],
  );
}

/** M⁻¹·b, written over NaN. */
export async function applied(M: Preconditioner, b: Z[], placement?: Placement): Promise<Z[]> {
  const x = viewOf(b, placement);
  x.fill(Number.NaN);
  await M.solve(viewOf(b, placement), x);
  return elementsOf(x);
}

/** Expects agreement to within so many roundings of the largest element. */
export function expectClose(actual: Z[], expected: Z[], dtype?: FloatType, roundings = 100): void {
  const size = Math.max(...expected.map((z) => Math.hypot(...z)));
  const gaps = actual.map((z, i) => Math.hypot(z[0] - expected[i][0], z[1] - expected[i][1]));
  expect(actual.length).toBe(expected.length);
  expect(Math.max(...gaps) / size).toBeLessThan(roundings * 2 ** (isSingle(dtype) ? -23 : -52));
}

/** Expects ⟨M⁻¹x, y⟩ = ⟨x, M⁻¹y⟩ and ⟨x, M⁻¹x⟩ > 0. */
export async function expectHermitian(M: Preconditioner, n: number, placement: Placement) {
  const [x, y] = [3, 4].map((seed) => noise(n, placement.dtype, seed));
  const [Mx, My] = [await applied(M, x, placement), await applied(M, y, placement)];
  const energy = dot(x, Mx);
  expect(energy[0]).toBeGreaterThan(0);
  expectClose([dot(Mx, y), energy], [dot(x, My), [energy[0], 0]], placement.dtype);
}

/** What `work` does: `"allocate"`, `"copy"`, and the names of the kernels that it launches. */
export async function eventsIn(work: () => unknown): Promise<string[]> {
  const events: string[] = [];
  const stop = addProfileListener((event) => {
    if (event.kind === "allocate") events.push("allocate");
    if (event.kind !== "begin") return;
    events.push(event.activity.type === "launch" ? event.activity.label : event.activity.type);
  });
  try {
    await work();
  } finally {
    stop();
  }
  return events;
}

/** Expects an application to launch kernels, and neither to allocate nor to read back. */
export async function expectOnlyLaunches(M: Preconditioner, n: number, placement: Placement) {
  const [b, x] = [1, 2].map(() => viewOf(noise(n), placement));
  const events = await eventsIn(() => M.solve(b, x));
  expect(events.length).toBeGreaterThan(0);
  expect(events.filter((event) => event === "allocate" || event === "copy")).toEqual([]);
}

/** Whether to try every element type on every space, and not a pairwise few. */
export const EXHAUSTIVE = process.env.SITOS_EXHAUSTIVE === "1";
export const ALL_TYPES = ["f64", "c128", "f32", "c64"] as const;
