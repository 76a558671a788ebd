/** For tests: plain complex matrices on the host, obvious loops over them, and views of them. */
import { type FloatType, type Mode, type ScalarLike, Scope, type Space, View } from "@sitos/core";
import { isComplexType, isConjugated, isTransposed } from "@sitos/core/internal";
import { expect, onTestFinished } from "vitest";

export type Entry = readonly [re: number, im: number];

export interface Plain {
  readonly rows: number;
  readonly columns: number;
  at(i: number, j: number): Entry;
}

/** The ways in which a test lays a matrix out. */
export const STORAGES = ["right", "left", "strided", "tiled"] as const;
export type Storage = (typeof STORAGES)[number];

export const POISON: Entry = [Number.NaN, Number.NaN];

export function tabulate(rows: number, columns: number, at: Plain["at"]): Plain {
  const entries = Array.from({ length: rows * columns }, (_, place) =>
    at(Math.floor(place / columns), place % columns),
  );
  return { rows, columns, at: (i, j) => entries[i * columns + j] };
}

/** Whole numbers from −3 to 3, so that every order of summation gives the same result. */
export function integers(rows: number, columns: number, dtype: FloatType, seed: number): Plain {
  let state = seed + 1;
  const next = (): number => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return ((state >>> 16) % 7) - 3;
  };
  return tabulate(rows, columns, () => [next(), isComplexType(dtype) ? next() : 0]);
}

const times = ([a, b]: Entry, [c, d]: Entry): Entry => [a * c - b * d, a * d + b * c];
const plus = ([a, b]: Entry, [c, d]: Entry): Entry => [a + c, b + d];

const entryOf = (x: ScalarLike): Entry =>
  typeof x === "number" ? [x, 0] : [x.components[0], x.components[1]];

export function op(A: Plain, mode: Mode): Plain {
  const [rows, columns] = isTransposed(mode) ? [A.columns, A.rows] : [A.rows, A.columns];
  return tabulate(rows, columns, (i, j) => {
    const [re, im] = isTransposed(mode) ? A.at(j, i) : A.at(i, j);
    return [re, isConjugated(mode) ? -im : im];
  });
}

/** α·A·B, plus β·C unless β is 0. */
export function product(A: Plain, B: Plain, alpha: ScalarLike = 1, beta: ScalarLike = 0, C = A) {
  return tabulate(A.rows, B.columns, (i, j) => {
    let sum: Entry = [0, 0];
    for (let k = 0; k < A.columns; k++) sum = plus(sum, times(A.at(i, k), B.at(k, j)));
    const scaled = times(entryOf(alpha), sum);
    return beta === 0 ? scaled : plus(scaled, times(entryOf(beta), C.at(i, j)));
  });
}

function numbersOf({ rows, columns, at }: Plain, dtype: FloatType): number[] {
  const parts = isComplexType(dtype) ? 2 : 1;
  return Array.from({ length: rows * columns * parts }, (_, place) => {
    const element = Math.floor(place / parts);
    return at(Math.floor(element / columns), element % columns)[place % parts] + 0;
  });
}

/** A scope that ends with the current test. */
export function testScope(): Scope {
  const scope = new Scope();
  onTestFinished(() => scope.dispose());
  return scope;
}

/** A view of a matrix, at an odd offset inside a larger one of NaN. It lasts for the test. */
export function place(A: Plain, dtype: FloatType, space?: Space, storage: Storage = "right"): View {
  const scope = testScope();
  const step = storage === "strided" ? 2 : 1;
  const [rows, columns] = [A.rows * step + 1, A.columns * step + 1];
  const layout = {
    right: {},
    strided: {},
    left: { layout: "left" },
    tiled: { tile: [4, 3] },
  } as const;
  const shape = [rows + 1, columns + 1];
  const parent = scope.use(View.full(shape, Number.NaN, { dtype, space, ...layout[storage] }));
  const view = scope.use(parent.subview([1, rows, step], [1, columns, step]));
  view.write(numbersOf(A, dtype));
  return view;
}

/** Expects exact equality, but for the sign of zero. */
export async function expectMatrix(view: View, expected: Plain, context = ""): Promise<void> {
  const actual = await view.read();
  const wanted = numbersOf(expected, view.dtype as FloatType);
  const wrong = wanted.findIndex((x, place) => !Object.is(actual[place] + 0, x));
  expect(actual.length).toBe(wanted.length);
  expect(wrong, `${context}: got ${actual[wrong]} for ${wanted[wrong]}`).toBe(-1);
}
