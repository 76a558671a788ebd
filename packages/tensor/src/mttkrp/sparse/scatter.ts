/** Sums for nonzeros in any order: each term is added to the row that it names. */

import {
  type Arguments,
  constant,
  helper,
  type Matrix,
  parallelFor,
  range,
  scratch,
  type Team,
  teams,
  type Vector,
  type View,
} from "@sitos/core";
import { bytesOf, compactKernel, isHost, libraryKernel } from "@sitos/core/internal";
import type { TensorType } from "../../tensors/tensor.ts";
import {
  type Block,
  type Columns,
  columnsOf,
  compiledColumns,
  eachBlock,
  rowOf,
  sumRows,
  writeRow,
} from "../columns.ts";
import { addRow, type Sink, type SinkArguments } from "./sink.ts";
import { type Coordinate, indexOf, type Terms, termOf } from "./terms.ts";

/** The nonzeros that a GPU team groups by row at once: no more than a subgroup has threads. */
const TILE = 32;

/** The lanes in a GPU team, as in GenTen. */
export const TEAM_THREADS = 128;

/** A team's cache of rows takes half of WebGPU's default scratch. */
const CACHE_BYTES = 8192;

/** Nonzeros, and their division among work items. */
export interface Scattered {
  row: Coordinate;
  terms: Terms;
  /** Item t has the nonzeros from `starts[t]`, or else from t·share. */
  starts?: Vector;
  share: number;
  count: number;
  /** Where each of BLCO's blocks starts. */
  groups?: Vector;
}

interface ScatterArguments {
  nonzeros: Scattered;
  sink: Sink;
  columns: Columns;
}

type Stretch = (begin: number, end: number, group: number) => void;

/** Calls `body` with an item's nonzeros: once for each of BLCO's blocks that they lie in. */
export const eachStretch = helper(
  "mttkrp.eachStretch",
  ({ starts, share, count, groups }: Scattered, item: number, body: Stretch) => {
    const begin = starts ? starts[item] : Math.min(item * share, count);
    const end = starts ? starts[item + 1] : Math.min(begin + share, count);
    if (!groups) return body(begin, end, 0);
    let first = 0;
    for (let after = groups.length - 1; after - first > 1; ) {
      const middle = (first + after) >> 1;
      if (groups[middle] <= begin) first = middle;
      else after = middle;
    }
    for (let group = first; groups[group] < end; group++) {
      body(Math.max(begin, groups[group]), Math.min(end, groups[group + 1]), group);
    }
  },
);

/** One thread's lanes take an item, and total up to `longestRun` neighbours of equal row. */
const termKernel = compactKernel(
  "mttkrp.scatter",
  { addRow, eachBlock, eachStretch, indexOf, sumRows, termOf },
  (thread, args: ScatterArguments & { longestRun: number }, tools) => {
    const { nonzeros, sink, columns, longestRun } = args;
    const item = (thread / columns.lanes) | 0;
    tools.eachStretch(nonzeros, item, (begin, end, group) => {
      for (let k = begin; k < end; ) {
        const i = tools.indexOf(nonzeros.row, k, group);
        let next = k + 1;
        if (longestRun > 1) {
          const limit = Math.min(end, k + longestRun);
          while (next < limit && tools.indexOf(nonzeros.row, next, group) === i) next++;
        }
        tools.eachBlock(columns, thread % columns.lanes, (block) => {
          const term = (j: number) => tools.termOf(block, nonzeros.terms, j, group);
          const sum = longestRun > 1 ? tools.sumRows(block, k, next, term) : term(k);
          tools.addRow(block, sink, item, i, sum);
        });
        k = next;
      }
    });
  },
);

type TileArguments = ScatterArguments & { rows: Vector; order: Vector; cache?: Matrix };

/**
 * A team takes an item, tile by tile. Its threads decode a nonzero each and sort the tile by row,
 * by counting. Then they switch to columns, and total each run of equal rows, so that no two of
 * them add to one row. With a cache, the first rows stay in scratch until the team ends.
 */
const tileKernel = libraryKernel(
  "mttkrp.scatterTiles",
  { addRow, eachBlock, eachStretch, indexOf, rowOf, sumRows, termOf, writeRow },
  (team: Team, { nonzeros, sink, columns, rows, order, cache }: TileArguments, tools) => {
    const item = team.leagueRank;
    const inLanes = (body: (block: Block) => void) =>
      team.vectorFor(0, columns.lanes, (lane) => tools.eachBlock(columns, lane, body));
    const eachCached = (body: (block: Block, i: number, row: Vector) => void) => {
      if (!cache) return;
      const count = Math.min(cache.length, sink.copyRows ?? 0);
      team.threadFor(0, count, (i) => inLanes((block) => body(block, i, cache[i])));
    };

    eachCached((block, _, row) => tools.writeRow(block, row, () => 0, false));
    tools.eachStretch(nonzeros, item, (begin, end, group) => {
      for (let first = begin; first < end; first += rows.length) {
        const count = Math.min(rows.length, end - first);
        team.teamVectorFor(0, count, (k) => {
          rows[k] = tools.indexOf(nonzeros.row, first + k, group);
        });
        team.barrier();
        team.teamVectorFor(0, count, (k) => {
          let place = 0;
          for (let j = 0; j < count; j++) {
            if (rows[j] < rows[k] || (rows[j] === rows[k] && j < k)) place++;
          }
          order[place] = k;
        });
        team.barrier();
        team.threadFor(0, count, (start) => {
          const i = rows[order[start]];
          if (start > 0 && rows[order[start - 1]] === i) return;
          let next = start + 1;
          while (next < count && rows[order[next]] === i) next++;
          inLanes((block) => {
            const sum = tools.sumRows(block, start, next, (j) =>
              tools.termOf(block, nonzeros.terms, first + order[j], group),
            );
            if (cache && i < cache.length) tools.writeRow(block, cache[i], sum, true);
            else tools.addRow(block, sink, item, i, sum);
          });
        });
        team.barrier();
      }
    });
    eachCached((block, i, row) => tools.addRow(block, sink, item, i, tools.rowOf(block, row)));
  },
);

/** A launch of `items` work items. M only gives the space, the element type and the rank. */
export interface Scattering {
  items: number;
  nonzeros: Arguments<Scattered>;
  sink: SinkArguments;
  M: View;
}

/** Adds each term by itself, or runs of up to `longestRun` neighbours at once. */
export function scatterTerms({ items, nonzeros, sink, M }: Scattering, longestRun = 1): void {
  const columns = columnsOf(M);
  const args = {
    nonzeros,
    sink,
    columns: compiledColumns(columns),
    longestRun: constant(longestRun),
  };
  const policy = range(items * columns.lanes, { space: M.space, schedule: "dynamic" });
  parallelFor(policy, termKernel, args);
}

/** On GPUs, gives each item a team, which groups equal rows. A CPU takes `scatterTerms`. */
export function scatterByTeams(scattering: Scattering, longestRun: number): void {
  const { items, nonzeros, sink, M } = scattering;
  if (isHost(M.space)) {
    scatterTerms(scattering, longestRun);
    return;
  }
  const columns = columnsOf(M);
  const dtype = M.dtype as TensorType;
  const cached = sink.copyRows ? Math.floor(CACHE_BYTES / (columns.rank * bytesOf(dtype))) : 0;
  const indices = scratch([TILE], { dtype: "i32" });
  const teamSize = Math.min(TILE, TEAM_THREADS / columns.lanes);
  parallelFor(teams(items, { space: M.space, teamSize, vectorLength: columns.lanes }), tileKernel, {
    nonzeros,
    sink,
    columns: compiledColumns(columns),
    rows: indices,
    order: indices,
    cache: cached > 0 ? scratch([cached, columns.rank], { dtype }) : undefined,
  });
}
