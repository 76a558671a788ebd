import { constant, int, parallelFor, range } from "@sitos/core";
import { isHost, libraryKernel } from "@sitos/core/internal";
import { termsOf, update } from "../contraction.ts";
import { type GridArguments, gridOfOutputs, locate } from "./grid.ts";
import { extend, fitting, REGISTER_BYTES, type Strategy } from "./strategy.ts";

/** A core prefetches each stream through memory by itself, so four are read faster than one. */
const CPU_STREAMS = 4;

interface FlatArguments extends GridArguments {
  /** The grid has this fraction of the cells, and an iteration takes its output in each part. */
  streams: number;
  cells: number;
  lanes: number;
}

const flatKernel = libraryKernel(
  "contract.flat",
  { locate, termsOf, update },
  (index, args: FlatArguments, { locate, termsOf, update, reduce, unroll }) => {
    const { grid, streams, cells } = args;
    const [first, l, r] = locate(index, grid);
    const cellOf = (s: number) => first + s * grid.cells;
    const products = unroll(streams, (s) => {
      // Streams past the last cell repeat it, and their sums are dropped.
      const c = Math.min(cellOf(s), cells - 1);
      const [a, b] = [termsOf(args.left, c, l), termsOf(args.right, c, r)];
      return (q: number) => a(q) * b(q);
    });
    const terms = (q: number) => unroll(streams, (s) => products[s](q));
    const sums = reduce(0, args.terms, terms, "sum", args.lanes);
    unroll(streams, (s) => {
      if (cellOf(s) < cells) update(args, [cellOf(s), l, r], sums[s]);
    });
  },
);

/** A thread per output. A CPU's thread interleaves the sums of several distant cells. */
export const flat: Strategy = (contraction, args) => {
  const { out, cells, sizes } = contraction;
  const { space } = out;
  const streams = isHost(space) ? CPU_STREAMS : 1;
  const part = Math.ceil(cells / streams);
  parallelFor(
    range(part * sizes.rows * sizes.columns, { space }),
    flatKernel,
    extend(args, {
      grid: gridOfOutputs(contraction, args, part),
      streams: constant(streams),
      cells: int(cells),
      lanes: constant(isHost(space) ? fitting(REGISTER_BYTES, out) : 1),
    }),
  );
};
