/**
 * A copy of the coordinates for each mode, in κ partitions, after Wijeratne, Kannan and Prasanna.
 * Where there are rows enough, each belongs to one partition, and teams never conflict.
 */

import { int } from "@sitos/core";
import { naturalOrder } from "@sitos/core/internal";
import type { Nonzeros } from "../../tensors/sparse-tensor.ts";
import { compiledRows } from "../columns.ts";
import type { Method, Product } from "../method.ts";
import { imbalanceOf } from "./imbalance.ts";
import {
  bitsOfMode,
  coordinatesIn,
  orderByKey,
  orderByModes,
  otherModes,
  sortBy,
  valuesIn,
} from "./order.ts";
import { scatterByTeams } from "./scatter.ts";
import { collect } from "./sink.ts";
import type { Store } from "./store.ts";

/** In a part that is sorted by row, a CPU totals this many nonzeros before it adds them. */
const LONGEST_RUN = 128;

/** So many rows of a factor, and as many of M, stay in the caches together at usual ranks. */
export const TILE_ROWS = 4096;

/** The nonzeros of one mode's copy. */
export interface Partitions {
  /** Whether whole rows were dealt out, or the nonzeros cut into equal parts. */
  readonly variant: "rows" | "nonzeros";
  readonly order: Int32Array;
  /** Where each partition starts in `order`, and then its length. */
  readonly starts: number[];
  readonly imbalance: number;
}

/**
 * Gives the heaviest remaining row to the lightest partition, which leaves the heaviest within 4/3
 * of the least possible. The paper's round-robin can miss that bound.
 */
function dealRows(weights: Int32Array, count: number) {
  const loads = new Array<number>(count).fill(0);
  const owners = new Int32Array(weights.length);
  const lightest = naturalOrder(count);
  const loadAt = (place: number) => (place < count ? loads[lightest[place]] : Infinity);
  const rows: number[] = [];
  for (let row = 0; row < weights.length; row++) if (weights[row] > 0) rows.push(row);
  for (const row of sortBy(Int32Array.from(rows), weights).reverse()) {
    const owner = lightest[0];
    owners[row] = owner;
    loads[owner] += weights[row];
    // `lightest` is a binary heap, down which the owner now sinks.
    let place = 0;
    for (let child = 1; ; child = 2 * place + 1) {
      if (loadAt(child + 1) < loadAt(child)) child++;
      if (loadAt(child) >= loads[owner]) break;
      lightest[place] = lightest[child];
      place = child;
    }
    lightest[place] = owner;
  }
  return { owners, loads };
}

/** The nonzeros in each slice of a mode. */
export function rowWeights({ shape, indices }: Nonzeros, mode: number): Int32Array {
  const weights = new Int32Array(shape[mode]);
  for (let e = mode; e < indices.length; e += shape.length) weights[indices[e]]++;
  return weights;
}

/**
 * An order in which few factor rows miss the caches: tile by tile of the other modes but the
 * longest, and within a tile along that one, whose rows then stream by.
 */
function orderByTiles(nonzeros: Nonzeros, mode: number): Int32Array {
  const { shape } = nonzeros;
  const key = otherModes(shape, mode)
    .reverse()
    .flatMap((m, k) => bitsOfMode(shape, m, k === 0 ? 0 : Math.log2(TILE_ROWS)));
  return orderByKey(nonzeros, key);
}

/** Moves neighbours' weights to the first of them, up to `most`, and gives each row's first. */
function bundleRows(weights: Int32Array, most: number): Int32Array {
  const firsts = new Int32Array(weights.length);
  for (let row = 1, first = 0; row < weights.length; row++) {
    if (weights[first] + weights[row] > most) first = row;
    else [weights[first], weights[row]] = [weights[first] + weights[row], 0];
    firsts[row] = first;
  }
  return firsts;
}

/**
 * Divides the nonzeros among `count` partitions. Neighbouring rows with at most `bundle` nonzeros
 * together are dealt as one.
 */
export function partition(nonzeros: Nonzeros, mode: number, count: number, bundle = 0): Partitions {
  const { shape, indices } = nonzeros;
  const nnz = nonzeros.values.length;
  if (shape[mode] < count) {
    const starts = Array.from({ length: count + 1 }, (_, k) => Math.floor((k * nnz) / count));
    const imbalance = imbalanceOf(Math.ceil(nnz / count), nnz, count);
    return { variant: "nonzeros", order: orderByModes(nonzeros, [mode]), starts, imbalance };
  }
  const weights = rowWeights(nonzeros, mode);
  const firsts = bundleRows(weights, bundle);
  const { owners, loads } = dealRows(weights, count);
  const ownerOf = new Int32Array(nnz);
  for (let k = 0; k < nnz; k++) ownerOf[k] = owners[firsts[indices[k * shape.length + mode]]];
  const order = sortBy(orderByTiles(nonzeros, mode), ownerOf);
  const starts = [0];
  for (const [k, load] of loads.entries()) starts.push(starts[k] + load);
  const heaviest = loads.reduce((a, b) => Math.max(a, b));
  return { variant: "rows", order, starts, imbalance: imbalanceOf(heaviest, nnz, count) };
}

/** One mode's product. Equal parts share rows, so each sums into a copy of M, which is short. */
export function modeSpecificMethod(
  nonzeros: Nonzeros,
  mode: number,
  partitions: Partitions,
  store: Store,
): Method {
  const { variant, order, imbalance } = partitions;
  const others = otherModes(nonzeros.shape, mode);
  const columns = coordinatesIn(nonzeros, [mode, ...others], order);
  const [starts, rows, ...indices] = store.indices([partitions.starts, ...columns]);
  const values = store.values(valuesIn(nonzeros, order));
  const items = starts.size - 1;
  const division = { row: { indices: rows }, starts, share: int(0), count: int(values.size) };
  const multiply = (product: Product) =>
    collect(product, variant === "rows" ? "owned" : { copies: items }, (sink) => {
      const modes = others.map((m, k) => ({
        coordinate: { indices: indices[k] },
        factor: compiledRows(product.factors.matrices[m]),
      }));
      const scattering = { items, nonzeros: { ...division, terms: { values, modes } }, sink };
      scatterByTeams({ ...scattering, M: product.M }, variant === "rows" ? 1 : LONGEST_RUN);
    });
  return { choice: { format: "mode-specific", variant, reproducible: true, imbalance }, multiply };
}
