/** SpTTM and SspTTM, after Ma, Li, Wu, Yan, Sun and Vuduc. Each fibre gives one chunk. */
import {
  constant,
  int,
  type Matrix,
  parallelFor,
  range,
  type Vector,
  type View,
} from "@sitos/core";
import { compactKernel, flag, isHost, restrided } from "@sitos/core/internal";
import {
  type Columns,
  columnsOf,
  compiledColumns,
  compiledRows,
  eachBlock,
  sumRows,
  writeRow,
} from "../mttkrp/columns.ts";
import { distantAmong } from "../mttkrp/sparse/prefetch.ts";
import { cutRuns, routeRuns, summing } from "../mttkrp/sparse/runs.ts";
import type { Store } from "../mttkrp/sparse/store.ts";
import { termOf } from "../mttkrp/sparse/terms.ts";
import type { Workspace } from "../mttkrp/workspace.ts";
import type { Nonzeros } from "../tensors/sparse-tensor.ts";
import type { Fibres } from "./fibres.ts";

/** The terms that are summed in registers at once. Stages keep long sums accurate in f32. */
export const RUN = 128;

/** A CPU's work item takes the elements of a chunk that share a cache line. */
const CPU_ELEMENTS = 8;

/** Where chunks go: `fibreOf` names a row of the output for each. */
type Grouping = Pick<Fibres, "rows" | "fibreOf">;

/**
 * Gives the function out(f, r) ← Σ x·U(i, r), over the nonzeros of fibre f. `out` has `fibres`
 * rows. Long fibres are split, as MTTKRP's rows are. Both matrices are row-major.
 */
export function sparseProduct(
  { rows, fibreOf }: Grouping,
  fibres: number,
  sortedValues: Nonzeros["values"],
  store: Store,
): (U: View, out: View, workspace: Workspace) => void {
  const runs = cutRuns(fibreOf, RUN);
  const routes = routeRuns(runs.rows, fibres);
  const lists = [rows, routes.targets, runs.offsets, runs.chunks];
  const [indices, targets, offsets, chunks] = store.indices(lists);
  const [values, sum] = [store.values(sortedValues), summing(routes, store)];
  return (U, out, workspace) => {
    const terms = { values, modes: [{ coordinate: { indices }, factor: compiledRows(U) }] };
    const distant = distantAmong([{ indices, matrix: U }]);
    const forest = { targets, offsets, chunks, levels: [], terms, distant };
    sum([[chunks.size - 1, forest]], out, workspace);
  };
}

interface ChunkArguments {
  /** Where each fibre's chunks start, and its chunk of the output. */
  offsets: Vector;
  targets: Vector;
  /** Which chunk stands at each place in sorted order, if not the one that is stored there. */
  order?: Vector;
  /** Each stored chunk's row of U. */
  rows: Vector;
  chunks: Matrix;
  U: Matrix;
  /** A row for each element e of each fibre. */
  out: Matrix;
  adds: boolean;
  columns: Columns;
  /** A fibre has `groups` work items, each for up to `elements` values of e. */
  groups: number;
  elements: number;
  run: number;
}

const chunkKernel = compactKernel(
  "ttm.semiSparse",
  { eachBlock, sumRows, termOf, writeRow },
  (thread, args: ChunkArguments, tools) => {
    const { offsets, order, chunks, columns, groups, elements, run } = args;
    const modes = [{ coordinate: { indices: args.rows }, factor: args.U }];
    const item = (thread / columns.lanes) | 0;
    const [fibre, first] = [(item / groups) | 0, (item % groups) * elements];
    const size = chunks.shape[1];
    for (let begin = offsets[fibre]; begin < offsets[fibre + 1]; begin += run) {
      const end = Math.min(begin + run, offsets[fibre + 1]);
      for (let e = first; e < Math.min(first + elements, size); e++) {
        const terms = { values: tools.transposed(chunks)[e], modes };
        tools.eachBlock(columns, thread % columns.lanes, (block) => {
          const term = (k: number) => tools.termOf(block, terms, order ? order[k] : k, 0);
          const sum = tools.sumRows(block, begin, end, term);
          const row = args.out[args.targets[fibre] * size + e];
          if (args.adds || begin > offsets[fibre]) tools.writeRow(block, row, sum, true);
          else tools.writeRow(block, row, sum, false);
        });
      }
    }
  },
);

/**
 * Gives the function out(f, e, r) ← Σ chunks(k, e)·U(i, r), over the chunks k of fibre f; with
 * `adds` it adds that. `order` is `arrange`'s. The matrices are row-major.
 */
export function semiSparseProduct(
  { rows, fibreOf }: Grouping,
  store: Store,
  { order, adds = false }: { order?: Int32Array; adds?: boolean },
): (chunks: View, U: View, out: View) => void {
  const fibres = cutRuns(fibreOf, Infinity);
  const stored = order ? new Int32Array(rows.length) : rows;
  order?.forEach((chunk, place) => {
    stored[chunk] = rows[place];
  });
  const [offsets, targets, indices, permutation] = store.indices([
    fibres.offsets,
    fibres.rows,
    stored,
    ...(order ? [order] : []),
  ]);
  return (chunks, U, out) => {
    const rank = U.shape[1];
    const flat = restrided(out, [out.size / rank, rank]);
    const columns = columnsOf(flat);
    const elements = isHost(out.space) ? CPU_ELEMENTS : 1;
    const groups = Math.ceil(chunks.shape[1] / elements);
    const threads = targets.size * groups * columns.lanes;
    parallelFor(range(threads, { space: out.space, schedule: "dynamic" }), chunkKernel, {
      offsets,
      targets,
      order: permutation,
      rows: indices,
      chunks,
      U: compiledRows(U),
      out: compiledRows(flat),
      adds: flag(adds),
      columns: compiledColumns(columns),
      groups: int(groups),
      elements: constant(elements),
      run: constant(RUN),
    });
  };
}
