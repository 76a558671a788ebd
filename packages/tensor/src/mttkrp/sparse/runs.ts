/**
 * Sums for nonzeros that are sorted by row, without atomics. A run is a stretch of one row's terms,
 * which one thread's lanes sum in registers. A row's only run goes straight into M. The runs of
 * other rows go into partial rows, which later launches sum in order.
 */
import {
  type Arguments,
  type Matrix,
  parallelFor,
  range,
  type Vector,
  type View,
} from "@sitos/core";
import { compactKernel } from "@sitos/core/internal";
import {
  type Block,
  type Columns,
  columnsOf,
  compiledColumns,
  compiledRows,
  eachBlock,
  type Row,
  rowOf,
  sumRows,
  writeRow,
} from "../columns.ts";
import type { Workspace } from "../workspace.ts";
import { type Distant, prefetchRows } from "./prefetch.ts";
import type { Store } from "./store.ts";
import { type Terms, termOf } from "./terms.ts";

/** One thread sums no more partial rows than this. Stages keep it parallel, and accurate in f32. */
const PARTIALS_PER_RUN = 128;

/** Runs differ in cost, so CPU threads need enough chunks to even that out. */
const CHUNKS = 256;

/** Runs, and the tree below each. With no levels, a run's children are nonzeros. */
export interface Forest {
  /** Each run's row of M, or ~p for partial row p. */
  targets: Vector;
  /** Where each run's children start. Without them, run k has only child k. */
  offsets?: Vector;
  /** Where each work item's runs start. Without them, each run is an item. */
  chunks?: Vector;
  /** A node multiplies the sum of its children by a row of its level's factor. */
  levels: readonly { indices: Vector; offsets: Vector; factor: Matrix }[];
  /** Which nonzero each leaf is, if not the one at its own position. */
  permutation?: Vector;
  terms: Terms;
  /** What the leaves need from beyond the caches. */
  distant?: readonly Distant[];
}

type RunArguments = { forest: Forest; columns: Columns; M: Matrix; partials: Matrix };

const runKernel = compactKernel(
  "mttkrp.runs",
  { eachBlock, prefetchRows, rowOf, sumRows, termOf, writeRow },
  (thread, { forest, columns, M, partials }: RunArguments, tools) => {
    const { targets, offsets, chunks, levels, permutation, terms, distant } = forest;
    const leafAt = (child: number) => levels.reduce((k, level) => level.offsets[k], child);
    const sumAt = (depth: number, block: Block, begin: number, end: number): Row =>
      tools.sumRows(block, begin, end, (k) => {
        if (depth === levels.length) {
          return tools.termOf(block, terms, permutation ? permutation[k] : k, 0);
        }
        const level = levels[depth];
        const children = sumAt(depth + 1, block, level.offsets[k], level.offsets[k + 1]);
        const row = tools.rowOf(block, level.factor[level.indices[k]]);
        return (p) => children(p) * row(p);
      });

    const item = (thread / columns.lanes) | 0;
    const endRun = chunks ? chunks[item + 1] : item + 1;
    for (let run = chunks ? chunks[item] : item; run < endRun; run++) {
      const [begin, end] = offsets ? [offsets[run], offsets[run + 1]] : [run, run + 1];
      const target = targets[run];
      if (distant) tools.prefetchRows(distant, leafAt(begin), leafAt(end));
      tools.eachBlock(columns, thread % columns.lanes, (block) => {
        const sum = sumAt(0, block, begin, end);
        if (target >= 0) tools.writeRow(block, M[target], sum, false);
        else tools.writeRow(block, partials[~target], sum, false);
      });
    }
  },
);

/** A forest as the host passes it, and its number of work items. */
export type Launch = readonly [items: number, forest: Arguments<Forest>];

/** Sums of partial rows, as runs of their own. */
interface Stage {
  offsets: number[];
  targets: number[];
}

/** Where each run's sum goes, and the stages that then sum the partial rows. */
export interface Routes {
  readonly targets: Int32Array;
  readonly partials: number;
  readonly stages: readonly Stage[];
  /** Whether M must be zeroed first. Otherwise a run without terms zeroes each empty row. */
  readonly clears: boolean;
}

/** Routes runs to the `rows` rows of M. `runRows` has each run's row; a row's runs are adjacent. */
export function routeRuns(runRows: ArrayLike<number>, rows: number): Routes {
  let partials = 0;
  const stages: Stage[] = [];
  const route = (rowOfRun: ArrayLike<number>, depth: number): Int32Array => {
    const targets = Int32Array.from(rowOfRun);
    const [offsets, merged] = [[partials], [] as number[]];
    for (let begin = 0, end = 0; begin < targets.length; begin = end) {
      while (end < targets.length && rowOfRun[end] === rowOfRun[begin]) end++;
      if (end - begin === 1) continue;
      for (let run = begin; run < end; run++) {
        targets[run] = ~partials++;
        if (run + 1 < end && (run + 1 - begin) % PARTIALS_PER_RUN !== 0) continue;
        offsets.push(partials);
        merged.push(rowOfRun[begin]);
      }
    }
    if (merged.length > 0) stages[depth] = { offsets, targets: [...route(merged, depth + 1)] };
    return targets;
  };
  const targets = route(runRows, 0);

  const clears = rows > 2 * runRows.length;
  if (!clears) {
    const hasRun = new Uint8Array(rows);
    for (let run = 0; run < runRows.length; run++) hasRun[runRows[run]] = 1;
    for (let row = hasRun.indexOf(0); row >= 0; row = hasRun.indexOf(0, row + 1)) {
      stages[0] ??= { offsets: [0], targets: [] };
      stages[0].offsets.push(stages[0].offsets[stages[0].targets.length]);
      stages[0].targets.push(row);
    }
  }
  return { targets, partials, stages, clears };
}

/** Gives the function that overwrites M with the sums of forests whose targets are the routes'. */
export function summing(
  { stages, partials: count, clears }: Routes,
  store: Store,
): (forests: readonly Launch[], M: View, workspace: Workspace) => void {
  const merges = stages.map(({ offsets, targets }) => store.indices([offsets, targets]));
  return (forests, M, workspace) => {
    const columns = columnsOf(M);
    const partials = compiledRows(workspace.take("partial sums", [count, columns.rank]));
    const shared = { columns: compiledColumns(columns), M: compiledRows(M), partials };
    const launch = ([items, forest]: Launch) => {
      if (items === 0) return;
      const options = { space: M.space, chunkSize: Math.ceil(items / CHUNKS) };
      parallelFor(range(items * columns.lanes, options), runKernel, { forest, ...shared });
    };
    if (clears) M.fill(0);
    for (const forest of forests) launch(forest);
    const terms = { modes: [{ coordinate: {}, factor: partials }] };
    for (const [offsets, targets] of merges) {
      launch([targets.size, { targets, offsets, levels: [], terms }]);
    }
  };
}

/** Cuts sorted rows into runs at each new row and at each multiple of `chunkSize`. */
export function cutRuns(rowOfTerm: Int32Array, chunkSize: number) {
  const [offsets, chunks, rows]: number[][] = [[], [], []];
  for (let k = 0; k < rowOfTerm.length; k++) {
    if (k % chunkSize === 0) chunks.push(rows.length);
    else if (rowOfTerm[k] === rowOfTerm[k - 1]) continue;
    offsets.push(k);
    rows.push(rowOfTerm[k]);
  }
  offsets.push(rowOfTerm.length);
  chunks.push(rows.length);
  return { offsets, chunks, rows };
}
