/**
 * SpMV on sliced rows, a relative of SELL-C-σ. Rows of equal length are gathered into slices, whose
 * entries are interleaved: each row takes a SIMD lane, and one loop serves them all. There is no
 * padding, as 0·∞ is not 0; the rows that fill no slice follow one by one. Where each slice spans
 * under 2¹⁶ columns, two column offsets share a word.
 */
import {
  constant,
  helper,
  int,
  parallelFor,
  parallelReduce,
  range,
  type Scope,
  type Vector,
  View,
} from "@sitos/core";
import { compactKernel, flag, indexTables, isHost, libraryKernel } from "@sitos/core/internal";
import type { CrsGraph, KernelGraph } from "@sitos/graph";
import type { RowSlices } from "../analysis/row-slices.ts";
import { type Product, update } from "../product.ts";
import type { Method } from "./method.ts";

const NARROW_SPAN = 2 ** 16;

/** The items are the slices, and then the single rows. */
interface Layout {
  height: number;
  slices: number;
  /** Where each item's values start. */
  offsets: Vector;
  /** The slices' rows, `height` at a time, and then the single rows. */
  rows: Vector;
  /** What each slice's columns count from, unless that is 0. */
  bases?: Vector;
  narrow: boolean;
  /** The slices' columns, and then the single rows', which are never narrow. */
  columns: Vector;
  /** How far each of the latter lies before its value. */
  lag: number;
}

interface SlicedArguments {
  product: Product;
  layout: Layout;
  /** How many rows of a slice form a pack. */
  lanes: number;
}

/** The column in `lane` of the step whose columns start at word w, less the slice's base. */
const columnAt = helper("spmv.columnAt", ({ narrow, columns }: Layout, w: number, lane: number) => {
  if (!narrow) return columns[w + lane];
  const word = columns[w + (lane >> 1)];
  return lane & 1 ? (word >>> 16) | 0 : word & 0xffff;
});

/** Multiplies `count` rows of a slice, from the row in `firstLane` on. */
const multiplySlice = helper(
  "spmv.multiplySlice",
  { columnAt, update },
  (tools, slice: number, firstLane: number, count: number, args: SlicedArguments) => {
    const { columnAt, update, array, unroll, packed, packOf, lanesOf } = tools;
    const { product, layout, lanes } = args;
    const { height, offsets, rows, bases } = layout;
    const x = bases ? tools.slice(product.x, bases[slice]) : product.x;
    const sums = array(count / lanes);
    const shift = layout.narrow ? 1 : 0;
    const end = offsets[slice + 1] >> shift;
    for (let w = offsets[slice] >> shift; w < end; w += height >> shift) {
      const values = packed(tools.slice(product.values, (w << shift) + firstLane), lanes);
      unroll(count / lanes, (p) => {
        const gathered = unroll(lanes, (l) => x[columnAt(layout, w, firstLane + p * lanes + l)]);
        sums[p] += values[p] * (lanes > 1 ? packOf(gathered) : gathered[0]);
      });
    }
    unroll(count / lanes, (p) => {
      (lanes > 1 ? lanesOf(sums[p]) : [sums[p]]).forEach((sum, l) => {
        update(product.y, rows[slice * height + firstLane + p * lanes + l], sum, product);
      });
    });
  },
);

/** Multiplies the row that is `item`. */
const multiplySingle = helper(
  "spmv.multiplySingle",
  { update },
  ({ update, reduce, onDevice }, item: number, { product, layout }: SlicedArguments) => {
    const { values, x, y } = product;
    const { height, slices, offsets, rows, columns, lag } = layout;
    const row = rows[item + slices * (height - 1)];
    const term = (k: number) => values[k] * x[columns[k - lag]];
    update(
      y,
      row,
      reduce(offsets[item], offsets[item + 1], term, "sum", onDevice ? 1 : 4),
      product,
    );
  },
);

/** For CPUs: an item per iteration. */
const itemKernel = libraryKernel(
  "spmv.sliced",
  { multiplySlice, multiplySingle },
  (item, args: SlicedArguments, { multiplySlice, multiplySingle }) => {
    if (item < args.layout.slices) multiplySlice(item, 0, args.layout.height, args);
    else multiplySingle(item, args);
  },
);

/** For GPUs: a row per invocation, so that neighbours load neighbouring entries. */
const laneKernel = libraryKernel(
  "spmv.slicedLanes",
  { multiplySlice, multiplySingle },
  (place, args: SlicedArguments, { multiplySlice, multiplySingle }) => {
    const { height, slices } = args.layout;
    if (place < slices * height) multiplySlice((place / height) | 0, place % height, 1, args);
    else multiplySingle(place - slices * (height - 1), args);
  },
);

/** Finds each slice's least column. Its term is the distance from there to the greatest. */
const findBases = compactKernel(
  "spmv.findBases",
  (slice, args: { graph: KernelGraph; rows: Vector; height: number; bases: Vector }) => {
    const { graph, rows, height, bases } = args;
    let [least, greatest] = [graph.cols, 0];
    for (let lane = 0; lane < height; lane++) {
      const row = rows[slice * height + lane];
      for (let k = graph.rowOffsets[row]; k < graph.rowOffsets[row + 1]; k++) {
        least = Math.min(least, graph.columns[k]);
        greatest = Math.max(greatest, graph.columns[k]);
      }
    }
    bases[slice] = least;
    return greatest - least;
  },
);

/** Writes an item's columns, and where each of its values comes from. */
const interleave = compactKernel(
  "spmv.interleave",
  (item, { graph, layout, order }: { graph: KernelGraph; layout: Layout; order: Vector }) => {
    const { height, slices, offsets, rows, bases, narrow, columns } = layout;
    const [begin, end] = [offsets[item], offsets[item + 1]];
    if (item >= slices) {
      const shift = graph.rowOffsets[rows[item + slices * (height - 1)]] - begin;
      for (let k = begin; k < end; k++) {
        order[k] = k + shift;
        columns[k - layout.lag] = graph.columns[k + shift];
      }
      return;
    }
    const base = bases ? bases[item] : 0;
    for (let lane = 0; lane < height; lane += 2) {
      let even = graph.rowOffsets[rows[item * height + lane]];
      let odd = graph.rowOffsets[rows[item * height + lane + 1]];
      for (let k = begin + lane; k < end; k += height, even++, odd++) {
        const [low, high] = [graph.columns[even] - base, graph.columns[odd] - base];
        order[k] = even;
        order[k + 1] = odd;
        if (narrow) columns[k >> 1] = low | (high << 16);
        else {
          columns[k] = low;
          columns[k + 1] = high;
        }
      }
    }
  },
);

/** Lays the pattern out in these slices, on its space. */
export async function bySlices(graph: CrsGraph, slicing: RowSlices, owned: Scope): Promise<Method> {
  const { space } = graph;
  const { slices } = slicing;
  const integers = (length: number, label: string) =>
    owned.use(View.uninitialized([length], { dtype: "i32", space, label }));
  const { offsets, rows } = indexTables(owned, space, {
    offsets: slicing.offsets,
    rows: slicing.rows,
  });
  const height = constant(slicing.height);

  let narrow = graph.cols <= NARROW_SPAN;
  let bases: View<"i32"> | undefined;
  if (!narrow) {
    bases = integers(slices, "bases");
    const args = { graph, rows, height, bases };
    narrow =
      (await parallelReduce(range(slices, { space }), findBases, args, { reducer: "max" })) <
      NARROW_SPAN;
  }
  const lag = narrow ? slicing.offsets[slices] / 2 : 0;
  const columns = integers(graph.nnz - lag, "columns");
  const layout = {
    height,
    slices: int(slices),
    offsets,
    rows,
    bases: narrow ? bases : undefined,
    narrow: flag(narrow),
    columns,
    lag: int(lag),
  };
  const order = integers(graph.nnz, "order");
  const items = range(offsets.size - 1, { space, work: offsets });
  parallelFor(items, interleave, { graph, layout, order });

  return {
    algorithm: "sliced",
    order,
    multiply(product, launch) {
      const isReal = product.y.dtype === "f32" || product.y.dtype === "f64";
      const lanes = isHost(space) && isReal ? (product.y.dtype === "f32" ? 4 : 2) : 1;
      const args = { product, layout, lanes: constant(lanes) };
      if (isHost(space)) launch(items, itemKernel, args);
      else launch(range(graph.rows, { space }), laneKernel, args);
    },
  };
}
