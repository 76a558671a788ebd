/** A step from a grid point to a neighbour, or to itself: −1, 0 or 1 along x, y and z. */
export type Step = readonly [x: number, y: number, z: number];

/** A grid of n points along each of its first `dimensions` axes, numbered with x fastest. */
export class Grid {
  readonly points: number;
  /** The steps of the stencil, in the order of the points that they lead to. */
  readonly steps: readonly Step[];
  readonly #n: number;
  readonly #dimensions: number;

  /** A `"star"` stencil steps along one axis at a time; a `"box"` takes the diagonals too. */
  constructor(n: number, dimensions: 1 | 2 | 3, stencil: "star" | "box") {
    this.#n = n;
    this.#dimensions = dimensions;
    this.points = n ** dimensions;
    const along = (axis: number) => (axis < dimensions ? [-1, 0, 1] : [0]);
    this.steps = along(2)
      .flatMap((z) => along(1).flatMap((y) => along(0).map((x): Step => [x, y, z])))
      .filter((step) => stencil === "box" || axesMoved(step) <= 1);
  }

  /** The number of pairs of a point and a step that stays in the grid. */
  get links(): number {
    const n = this.#n;
    return this.steps
      .map(axesMoved)
      .reduce((sum, moved) => sum + (n - 1) ** moved * n ** (this.#dimensions - moved), 0);
  }

  /** A point's x, y and z. */
  coordinates(point: number): [number, number, number] {
    const n = this.#n;
    return [point % n, Math.floor(point / n) % n, Math.floor(point / (n * n))];
  }

  /** The point one step from the given coordinates, or −1 outside the grid. */
  neighbour(from: readonly number[], step: Step): number {
    const n = this.#n;
    const x = from[0] + step[0];
    const y = from[1] + step[1];
    const z = from[2] + step[2];
    const isInside = x >= 0 && x < n && y >= 0 && y < n && z >= 0 && z < n;
    return isInside ? x + n * (y + n * z) : -1;
  }
}

function axesMoved(step: Step): number {
  return step.filter((distance) => distance !== 0).length;
}
