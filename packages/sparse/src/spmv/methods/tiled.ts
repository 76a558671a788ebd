/**
 * SpMV for columns that are scattered over a long x, as in a graph. Row by row, nearly every entry
 * would miss the caches. Instead a band of rows goes column by column: x streams by, and what is
 * scattered is the band's short part of y.
 */
import { range, type Scope, type Vector } from "@sitos/core";
import { indexTables, libraryKernel } from "@sitos/core/internal";
import type { CrsGraph } from "@sitos/graph";
import { cutIntoTiles, type Tiles } from "../analysis/tiles.ts";
import type { Product } from "../product.ts";
import type { Method } from "./method.ts";

const bandKernel = libraryKernel(
  "spmv.tiled",
  (band, { product, tiles }: { product: Product; tiles: Tiles<Vector> }, { slice }) => {
    const { values, alpha, beta } = product;
    const { firstRows, firstTiles, offsets, firstColumns, places } = tiles;
    const y = slice(product.y, firstRows[band], firstRows[band + 1]);
    // β = 0 must overwrite y, which may hold NaN.
    for (let i = 0; i < y.length; i++) y[i] = beta === 0 ? 0 : beta * y[i];
    for (let tile = firstTiles[band]; tile < firstTiles[band + 1]; tile++) {
      const x = slice(product.x, firstColumns[tile]);
      for (let k = offsets[tile], end = offsets[tile + 1]; k < end; k++) {
        y[places[k] & 0xffff] += alpha * (values[k] * x[(places[k] >>> 16) | 0]);
      }
    }
  },
);

/** Lays the pattern out in tiles, on its space. */
export function byTiles(graph: CrsGraph, owned: Scope): Method {
  const { space } = graph;
  const { order, ...tiles } = indexTables(owned, space, { ...cutIntoTiles(graph) });
  const policy = range(tiles.firstRows.size - 1, { space, schedule: "dynamic" });
  return {
    algorithm: "tiled",
    order,
    multiply: (product, launch) => launch(policy, bandKernel, { product, tiles }),
  };
}
