/**
 * For tests: operands of small whole numbers, on which arithmetic is exact, and plain complex sums.
 */
import {
  complex,
  type FloatType,
  type ScalarLike,
  type Slice,
  type Space,
  View,
} from "@sitos/core";

/** A reference value: real and imaginary part. */
export type Pair = readonly [re: number, im: number];

export const plus = (...terms: Pair[]): Pair =>
  terms.reduce((a, b) => [a[0] + b[0], a[1] + b[1]], [0, 0]);
export const times = (...factors: Pair[]): Pair =>
  factors.reduce((a, b) => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]]);
export const bar = ([re, im]: Pair): Pair => [re, -im];

/** Σ term(k) over 0 ≤ k < count. */
export function total(count: number, term: (k: number) => Pair): Pair {
  let sum: Pair = [0, 0];
  for (let k = 0; k < count; k++) sum = plus(sum, term(k));
  return sum;
}

/** The value at row i and column j. */
export type Entries = (i: number, j: number) => Pair;

/** `"strided"` is every other element of a larger view that holds NaN, from an odd offset. */
export type Placing = "right" | "left" | "strided" | "tiled";

export const PLACINGS: readonly Placing[] = ["right", "left", "strided", "tiled"];
export const FLOAT_TYPES: readonly FloatType[] = ["f32", "f64", "c64", "c128"];

/** Makes and reads operands of one type on one space. */
export class Fixture {
  readonly isComplex: boolean;
  readonly real: "f32" | "f64";

  constructor(
    readonly dtype: FloatType,
    readonly space: Space | undefined,
  ) {
    this.isComplex = dtype.startsWith("c");
    this.real = dtype === "f32" || dtype === "c64" ? "f32" : "f64";
  }

  /** A coefficient, as a call takes it and as the reference does. */
  coefficient(re: number, im: number): [ScalarLike, Pair] {
    return this.isComplex ? [complex(re, im), [re, im]] : [re, [re, 0]];
  }

  /** Scattered whole numbers from −3 to 3. */
  entries(seed: number): Entries {
    const draw = (key: number) => ((Math.imul(key ^ (key >>> 7), 0x9e3779b1) >>> 12) % 7) - 3;
    return (i, j) => {
      const key = Math.imul(i + 1, 40_503) + Math.imul(j + 1, 69_069) + 977 * seed;
      return [draw(key), this.isComplex ? draw(key + 12_345) : 0];
    };
  }

  /** Entries in row-major order, as `read` gives them. */
  list([rows, columns = 1]: readonly number[], entries: Entries): number[] {
    const numbers = [];
    for (let k = 0; k < rows * columns; k++) {
      const [re, im] = entries(Math.floor(k / columns), k % columns);
      numbers.push(re + 0);
      if (this.isComplex) numbers.push(im + 0);
    }
    return numbers;
  }

  view(shape: readonly number[], entries: Entries, placing: Placing = "right"): View<FloatType> {
    const view = this.#allocate(shape, placing);
    view.write(this.list(shape, entries));
    return view;
  }

  #allocate(shape: readonly number[], placing: Placing): View<FloatType> {
    const { dtype, space } = this;
    if (placing === "tiled") return View.zeros(shape, { dtype, space, tile: shape.map(() => 4) });
    if (placing !== "strided") return View.zeros(shape, { dtype, space, layout: placing });
    const extents = shape.map((extent) => 2 * extent + 1);
    const parent = View.full(extents, Number.NaN, { dtype, space });
    const view = parent.subview(...extents.map((extent): Slice => [1, extent, 2]));
    parent.dispose();
    return view;
  }
}

/** A view's numbers, with −0 as 0. */
export async function numbersIn(view: View): Promise<number[]> {
  return Array.from(await view.read(), (x) => x + 0);
}

export const NOT_A_NUMBER: Entries = () => [Number.NaN, Number.NaN];
