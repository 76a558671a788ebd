import type { FloatType, Space } from "@sitos/core";
import {
  bytesOf,
  componentsOf,
  type Given,
  requireChoice,
  requireInteger,
} from "@sitos/core/internal";
import { requireCapacity } from "@sitos/graph/internal";
import type { CrsMatrix } from "@sitos/sparse";
import { buildMatrix } from "@sitos/sparse/internal";
import { FLOAT_TYPES } from "../float-types.ts";
import { chooseRows, type RowRangeOption } from "../row-range.ts";
import { elasticity } from "./elasticity.ts";
import { Grid } from "./grid.ts";
import { laplace } from "./laplace.ts";
import { banded, dense, powerLaw, uniformRandom } from "./random.ts";
import { type Recipe, RowWriter } from "./recipe.ts";

/** The matrices that `gallery` makes. */
export const galleryNames = Object.freeze([
  "laplace1d",
  "laplace2d",
  "laplace2d9",
  "laplace3d",
  "laplace3d27",
  "elasticity",
  "banded",
  "random",
  "powerlaw",
  "dense",
] as const);

/** The name of a generated matrix. */
export type GalleryName = (typeof galleryNames)[number];

/** How to generate a matrix. */
export interface GalleryOptions<T extends FloatType = FloatType> {
  /** The element type; `"f64"` by default. */
  dtype?: T;
  /** Where the result lives; `threads()` by default. */
  space?: Space;
  /** Chooses among the random matrices: a whole number below 2³², 0 by default. */
  seed?: number;
  /** For `banded`: the diagonals on each side of the main one; 8 by default. */
  bandwidth?: number;
  /** For `random`, the length of every row; for `powerlaw`, roughly the mean. 16 by default. */
  entriesPerRow?: number;
  /** Makes only these rows, with all their columns. */
  rowRange?: RowRangeOption;
}

type Settings = Required<Omit<GalleryOptions, "dtype" | "space" | "rowRange">>;

const RECIPES: Record<GalleryName, (n: number, settings: Settings) => Recipe> = {
  laplace1d: (n) => laplace(new Grid(n, 1, "star")),
  laplace2d: (n) => laplace(new Grid(n, 2, "star")),
  laplace2d9: (n) => laplace(new Grid(n, 2, "box")),
  laplace3d: (n) => laplace(new Grid(n, 3, "star")),
  laplace3d27: (n) => laplace(new Grid(n, 3, "box")),
  elasticity,
  banded: (n, { bandwidth, seed }) => banded(n, bandwidth, seed),
  random: (n, { entriesPerRow, seed }) => uniformRandom(n, entriesPerRow, seed),
  powerlaw: (n, { entriesPerRow, seed }) => powerLaw(n, entriesPerRow, seed),
  dense: (n, { seed }) => dense(n, seed),
};

/**
 * Generates a square matrix with sorted rows, on the host and straight into its final storage.
 * The same arguments always give the same matrix.
 *
 * @param size The points along each side of the grid for the Laplacians and `elasticity`, and the
 * number of rows for the others.
 * @throws {ArgumentError} for an unknown name or a size below 1.
 * @throws {MemoryError} if the matrix is beyond the limits.
 */
export function gallery<T extends FloatType = "f64">(
  name: GalleryName,
  size: number,
  options: GalleryOptions<T> = {},
): CrsMatrix<Given<T>> {
  const { dtype = "f64" as T, seed = 0, bandwidth = 8, entriesPerRow = 16 } = options;
  requireChoice("gallery", "name", name, galleryNames);
  requireChoice("gallery", "dtype", dtype, FLOAT_TYPES);
  requireInteger("gallery", "size", size, 1);
  requireInteger("gallery", "seed", seed, 0, 2 ** 32 - 1);
  requireInteger("gallery", "bandwidth", bandwidth);
  requireInteger("gallery", "entriesPerRow", entriesPerRow, 1);

  const caller = `gallery:${name}:${size}`;
  const recipe = RECIPES[name](size, { seed, bandwidth, entriesPerRow });
  const cols = recipe.rows;
  const range = chooseRows("gallery", options.rowRange, cols);
  const rows = range.end - range.begin;
  // Counting the entries may take a pass over the rows, so first see that the diagonal fits.
  requireCapacity(caller, { rows, cols, nnz: rows }, bytesOf(dtype));
  return buildMatrix(
    { rows, cols, nnz: recipe.roomFor(range), dtype },
    (storage) => recipe.write(new RowWriter(storage, componentsOf(dtype) === 2), range),
    options.space,
    caller,
  );
}
