/** TTM and the Tucker core on BLCO, after Hogan and Boorstein. Their outputs are dense. */

import { constant, int, type Matrix, parallelFor, range, type View } from "@sitos/core";
import { compactKernel, restrided } from "@sitos/core/internal";
import {
  type Columns,
  columnsOf,
  compiledColumns,
  compiledRows,
  eachBlock,
  rowOf,
  sumRows,
  writeRow,
} from "../mttkrp/columns.ts";
import type { Batches } from "../mttkrp/sparse/blco-batches.ts";
import { eachStretch, type Scattered, scatterByTeams } from "../mttkrp/sparse/scatter.ts";
import { collect } from "../mttkrp/sparse/sink.ts";
import { indexOf } from "../mttkrp/sparse/terms.ts";
import type { Workspace } from "../mttkrp/workspace.ts";
import type { Factors } from "../tensors/factors.ts";
import { sizeOf } from "../tensors/size.ts";
import { permute } from "./dense-products.ts";
import { RUN } from "./sparse-products.ts";

/** Enough copies of the core to share a small one among many threads. */
const MAX_COPIES = 256;

/** The copies stay within this many numbers, or one core. */
const MAX_COPIED_NUMBERS = 2 ** 20;

/**
 * Overwrites a dense tensor's values, which are not empty, with the product along `mode`. Each
 * nonzero adds a row to its fibre, and neighbours in one fibre are totalled first.
 */
export function blcoProduct(
  { shape, batches }: { shape: readonly number[]; batches: Batches },
  mode: number,
  U: View,
  out: View,
  workspace: Workspace,
): void {
  const [rank, inner] = [U.shape[1], sizeOf(shape.slice(0, mode))];
  const fibres = out.size / rank;
  const M = inner === 1 ? restrided(out, [fibres, rank]) : workspace.take("fibres", [fibres, rank]);
  const lengths = shape.toSpliced(mode, 1);
  collect({ M, workspace }, "shared", (sink) =>
    batches(({ count, values, groups, coordinates }) => {
      const parts = coordinates
        .toSpliced(mode, 1)
        .map((coordinate, m) => ({ coordinate, stride: int(sizeOf(lengths.slice(0, m))) }));
      const terms = { values, modes: [{ coordinate: coordinates[mode], factor: compiledRows(U) }] };
      const nonzeros = { row: { parts }, terms, groups, share: int(RUN), count: int(count) };
      scatterByTeams({ items: Math.ceil(count / RUN), nonzeros, sink, M }, RUN);
    }),
  );
  if (inner === 1) return;
  const folded = [fibres / inner, rank, inner];
  permute(restrided(M, folded, [rank * inner, 1, rank]), restrided(out, folded));
}

interface CoreArguments {
  /** `row` is the first mode's coordinate, and the terms have the other modes. */
  nonzeros: Scattered;
  first: Matrix;
  /** Each copy of the core has `lines` rows: one for each tuple of ranks in the other modes. */
  copies?: Matrix;
  lines: number;
  columns: Columns;
  run: number;
}

const coreKernel = compactKernel(
  "tucker.blcoCore",
  { eachBlock, eachStretch, indexOf, rowOf, sumRows, writeRow },
  (thread, { nonzeros, first, copies, lines, columns, run }: CoreArguments, tools) => {
    const { values, modes } = nonzeros.terms;
    if (!copies || !values) return;
    const item = (thread / columns.lanes) | 0;
    let rest = item % lines;
    const picked = modes.map(({ coordinate, factor }) => {
      const r = rest % factor.shape[1];
      rest = (rest / factor.shape[1]) | 0;
      return (k: number, group: number) => factor[tools.indexOf(coordinate, k, group)][r];
    });
    tools.eachStretch(nonzeros, (item / lines) | 0, (start, end, group) => {
      for (let begin = start; begin < end; begin += run) {
        tools.eachBlock(columns, thread % columns.lanes, (block) => {
          const sum = tools.sumRows(block, begin, Math.min(begin + run, end), (k) => {
            const weight = picked.reduce((product, pick) => product * pick(k, group), values[k]);
            const row = tools.rowOf(block, first[tools.indexOf(nonzeros.row, k, group)]);
            return (p) => weight * row(p);
          });
          tools.writeRow(block, copies[item], sum, true);
        });
      }
    });
  },
);

/**
 * G(r₁, …, r_d) ← Σ x·Π A_m(i_m, r_m), in nnz·ΠR_m products and without atomics. A thread owns one
 * line of one copy of G. It sums in three stages: a run, its copy's share of the runs, the copies.
 */
export function blcoCore(
  { nnz, batches }: { nnz: number; batches: Batches },
  { matrices, ranks }: Factors,
  G: View,
  workspace: Workspace,
): void {
  const lines = G.size / ranks[0];
  const M = restrided(G, [lines, ranks[0]]);
  const room = Math.floor(MAX_COPIED_NUMBERS / G.size);
  const copies = Math.max(1, Math.min(MAX_COPIES, room, Math.ceil(nnz / RUN)));
  const columns = columnsOf(M);
  const [first, ...others] = matrices.map(compiledRows);
  collect({ M, workspace }, { copies }, (sink) =>
    batches(({ count, values, groups, coordinates }) => {
      const modes = others.map((factor, m) => ({ coordinate: coordinates[m + 1], factor }));
      const division = { groups, share: int(Math.ceil(count / copies)), count: int(count) };
      parallelFor(range(copies * lines * columns.lanes, { space: G.space }), coreKernel, {
        nonzeros: { row: coordinates[0], terms: { values, modes }, ...division },
        first,
        copies: sink.M,
        lines: int(lines),
        columns: compiledColumns(columns),
        run: constant(RUN),
      });
    }),
  );
}
