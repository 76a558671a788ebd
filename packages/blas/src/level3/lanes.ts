/**
 * Moving between a matrix's elements and SIMD packs, and the register tile that all CPU paths use.
 */
import { type DType, helper, pack, type Vector } from "@sitos/core";

/** Lanes in a 128-bit register. Complex packs take two: one per part. */
const LANES = new Map<DType, number>([
  ["f32", 4],
  ["f64", 2],
  ["c64", 4],
  ["c128", 2],
]);

/** How many elements a CPU treats at once. Packs, duals and users' scalars go one by one. */
export const cpuLanes = (dtype: DType): number => LANES.get(dtype) ?? 1;

/** The type of `lanes` elements side by side. */
export const packType = (dtype: DType, lanes: number): DType =>
  lanes === 1 ? dtype : pack(dtype, lanes);

/** The sums that stay in registers: `rows` × `packs` packs of `lanes` elements. Compiled in. */
export interface Tile {
  rows: number;
  packs: number;
  lanes: number;
  /** Whether the operands hold plain numbers at even distances, so that packs move whole. */
  plain: boolean;
}

/** The pack of `element(lane)` for each lane. A lone element, which may be a pack, stays itself. */
const gather = helper(
  "gather",
  {},
  ({ packOf, unroll }, { lanes }: Tile, element: (lane: number) => number) =>
    lanes === 1 ? element(0) : packOf(unroll(lanes, element)),
);

/** A pack with x in every lane. */
export const splat = helper("splat", { gather }, ({ gather }, x: number, tile: Tile) =>
  gather(tile, () => x),
);

/** The pack that starts at x[first]. */
export const loadPack = helper(
  "loadPack",
  { gather },
  ({ gather, packed, slice }, x: Vector, first: number, tile: Tile) =>
    tile.plain ? packed(slice(x, first), tile.lanes)[0] : gather(tile, (lane) => x[first + lane]),
);

/** Like `loadPack`, but lanes past the end of x repeat its last element. */
export const loadRaggedPack = helper(
  "loadRaggedPack",
  { gather },
  ({ gather }, x: Vector, first: number, tile: Tile) =>
    gather(tile, (lane) => x[Math.min(first + lane, x.length - 1)]),
);

/** Calls `visit` with each element that `gather` put in a pack. */
export const forEachLane = helper(
  "forEachLane",
  {},
  (
    { lanesOf, unroll },
    pack: number,
    { lanes }: Tile,
    visit: (x: number, lane: number) => void,
  ) => {
    unroll(lanes, (lane) => visit(lanes === 1 ? pack : lanesOf(pack)[lane], lane));
  },
);

/** Stores a pack from x[first] on. */
export const storePack = helper(
  "storePack",
  { forEachLane },
  ({ forEachLane, packed, slice }, x: Vector, first: number, pack: number, tile: Tile) => {
    if (tile.plain) {
      packed(slice(x, first), tile.lanes)[0] = pack;
      return;
    }
    forEachLane(pack, tile, (element, lane) => {
      x[first + lane] = element;
    });
  },
);

/** Like `storePack`, but lanes past the end of x are dropped. */
export const storeRaggedPack = helper(
  "storeRaggedPack",
  { forEachLane },
  ({ forEachLane }, x: Vector, first: number, pack: number, tile: Tile) =>
    forEachLane(pack, tile, (element, lane) => {
      if (first + lane < x.length) x[first + lane] = element;
    }),
);

/** A factor of step k, for one of a tile's rows or packs. */
type Operand = (k: number, index: number) => number;

/** The micro-kernel: sums[i][p] = Σ left(k, i) · right(k, p) over 0 ≤ k < depth, in order. */
export const multiplyTile = helper(
  "multiplyTile",
  {},
  ({ array, unroll }, { rows, packs }: Tile, depth: number, left: Operand, right: Operand) => {
    const sums = array([rows, packs]);
    for (let k = 0; k < depth; k++) {
      const b = unroll(packs, (p) => right(k, p));
      unroll(rows, (i) => {
        const a = left(k, i);
        unroll(packs, (p) => {
          sums[i][p] += a * b[p];
        });
      });
    }
    return sums;
  },
);
