import { ArgumentError, View } from "@sitos/core";
import {
  dtypeOfArray,
  type NumberArray,
  naturalOrder,
  refuse,
  requireInteger,
  requireOptions,
  requireRank,
  scalarTypeOf,
} from "@sitos/core/internal";
import { scramble } from "../scramble.ts";

const CALLER = "coordinateBisection";

/** What {@link coordinateBisection} takes. */
export interface CoordinateBisectionOptions {
  /**
   * How many consecutive numbers make one point of a vector or typed array (1). A view of rank 2
   * has one point in each row.
   */
  dimensions?: number;
}

/**
 * Divides points into compact parts by recursive coordinate bisection: each cut is across the
 * longest side of the points' bounding box. The result has each point's part, from 0. Sizes differ
 * by at most 1, for any number of parts and however many coordinates are tied, and lower parts get
 * the extra points. It runs on the host, in O(points · dimensions · log parts) on average.
 *
 * @throws {ArgumentError} if a coordinate is not a finite real number, or `parts` is not positive.
 */
export async function coordinateBisection(
  coordinates: View | NumberArray,
  parts: number,
  options: CoordinateBisectionOptions = {},
): Promise<Int32Array> {
  requireInteger(CALLER, "parts", parts, 1);
  requireOptions(CALLER, options);
  const dimensions = dimensionsOf(coordinates, options);
  const numbers = new Float64Array(
    coordinates instanceof View ? await coordinates.read() : coordinates,
  );
  requireFinite(numbers, dimensions);

  const cloud = new PointCloud(numbers, dimensions);
  const count = cloud.points.length;
  const beginOf = (part: number) =>
    part * Math.floor(count / parts) + Math.min(part, count % parts);
  const partOf = new Int32Array(count);
  const divide = (first: number, limit: number): void => {
    const [begin, end] = [beginOf(first), beginOf(limit)];
    if (limit - first === 1 || end - begin <= 1) {
      for (let k = begin; k < end; k++) partOf[cloud.points[k]] = first;
      return;
    }
    const middle = Math.floor((first + limit) / 2);
    cloud.cut(begin, beginOf(middle), end);
    divide(first, middle);
    divide(middle, limit);
  };
  divide(0, Math.min(parts, count));
  return partOf;
}

function dimensionsOf(
  coordinates: View | NumberArray,
  options: CoordinateBisectionOptions,
): number {
  const isView = coordinates instanceof View;
  if (isView) requireRank(CALLER, "coordinates", coordinates, 1, 2);
  const dtype = isView ? coordinates.dtype : dtypeOfArray(coordinates);
  if (!dtype) refuse(CALLER, "coordinates", "a view or a typed array of numbers", coordinates);
  if (scalarTypeOf(dtype).components !== 1) {
    throw new ArgumentError(`${CALLER}: coordinates must hold real numbers, but holds ${dtype}.`);
  }
  const [length, columns] = isView ? coordinates.shape : [coordinates.length];
  const { dimensions = columns ?? 1 } = options;
  requireInteger(CALLER, "dimensions", dimensions, 1);
  if (columns !== undefined && dimensions !== columns) {
    refuse(CALLER, "dimensions", `${columns}, as coordinates has that many columns`, dimensions);
  }
  if (columns === undefined && length % dimensions !== 0) {
    refuse(CALLER, "the length of coordinates", `a multiple of ${dimensions} dimensions`, length);
  }
  return dimensions;
}

function requireFinite(numbers: Float64Array, dimensions: number): void {
  for (let k = 0; k < numbers.length; k++) {
    if (Number.isFinite(numbers[k])) continue;
    const name = `coordinate ${k % dimensions} of point ${Math.floor(k / dimensions)}`;
    refuse(CALLER, name, "finite", numbers[k]);
  }
}

/** Points, and an arrangement of them in which every part comes to be contiguous. */
class PointCloud {
  readonly points: Int32Array;
  readonly #numbers: Float64Array;
  readonly #dimensions: number;
  #draws = 0;

  constructor(numbers: Float64Array, dimensions: number) {
    this.points = naturalOrder(numbers.length / dimensions);
    this.#numbers = numbers;
    this.#dimensions = dimensions;
  }

  /** Rearranges a stretch so that the points before `middle` are the first along its long axis. */
  cut(begin: number, middle: number, end: number): void {
    const axis = this.#longestAxis(begin, end);
    for (let [low, high] = [begin, end]; low < middle && middle < high; ) {
      const settled = this.#partition(low, high, axis);
      if (settled < middle) low = settled + 1;
      else high = settled;
    }
  }

  #longestAxis(begin: number, end: number): number {
    let longest = { axis: 0, extent: 0 };
    for (let axis = 0; axis < this.#dimensions; axis++) {
      let [least, greatest] = [Infinity, -Infinity];
      for (let k = begin; k < end; k++) {
        const x = this.#numbers[this.points[k] * this.#dimensions + axis];
        if (x < least) least = x;
        if (x > greatest) greatest = x;
      }
      if (greatest - least > longest.extent) longest = { axis, extent: greatest - least };
    }
    return longest.axis;
  }

  /** Moves a random point behind exactly those that precede it, and returns its new place. */
  #partition(begin: number, end: number, axis: number): number {
    const { points } = this;
    const chosen = begin + ((scramble(this.#draws++) >>> 1) % (end - begin));
    const pivot = points[chosen];
    points[chosen] = points[end - 1];
    let before = begin;
    for (let k = begin; k < end - 1; k++) {
      const point = points[k];
      if (!this.#precedes(point, pivot, axis)) continue;
      points[k] = points[before];
      points[before++] = point;
    }
    points[end - 1] = points[before];
    points[before] = pivot;
    return before;
  }

  /** Ties go by the following axes, which keeps a cut through a grid tidy, then by index. */
  #precedes(p: number, q: number, firstAxis: number): boolean {
    const dimensions = this.#dimensions;
    for (let turn = 0, axis = firstAxis; turn < dimensions; turn++) {
      const x = this.#numbers[p * dimensions + axis];
      const y = this.#numbers[q * dimensions + axis];
      if (x !== y) return x < y;
      axis = (axis + 1) % dimensions;
    }
    return p < q;
  }
}
