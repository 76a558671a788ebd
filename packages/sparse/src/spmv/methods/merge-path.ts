/**
 * Merge-path SpMV, after Merrill and Garland. A product is a merge of two lists, the rows' ends and
 * the entries, and so a path of rows + nnz steps. Cutting that path evenly balances the work
 * whatever the rows' lengths. A piece that ends inside a row leaves its partial sum as a carry,
 * which a second launch adds to y.
 *
 * A cut inside a row that is shorter than a piece moves back to that row's start, so that only the
 * few long rows have carries.
 */
import {
  constant,
  type DType,
  range,
  type Scope,
  type Team,
  teams,
  type Vector,
  View,
} from "@sitos/core";
import { indexTables, isHost, libraryKernel } from "@sitos/core/internal";
import type { CrsGraph } from "@sitos/graph";
import { hostPattern } from "@sitos/graph/internal";
import { type Product, sumOfTerms, update } from "../product.ts";
import { partialSums } from "./choose-lanes.ts";
import type { Method } from "./method.ts";

/** The steps in a piece: a few microseconds on a CPU, and on a GPU enough for many pieces. */
const STEPS_PER_PIECE = { host: 4_096, device: 32 };

/** Pieces have equal steps but unequal costs, so threads need enough chunks to even those out. */
const CHUNKS = 256;

/** A carry is the sum of a long stretch, whose additions' latency these lanes hide. */
const CARRY_LANES = { host: 4, device: 1 };

/** Piece p starts at entry `entries[p]` of row `rows[p]`, and ends where the next one starts. */
interface Cuts<Indices> {
  rows: Indices;
  entries: Indices;
  /** For each row that is cut, the first piece that ends in it and the one that ends it. */
  carryBegins: Indices;
  carryEnds: Indices;
}

interface MergeArguments {
  product: Product;
  cuts: Cuts<Vector>;
  carries: Vector;
  lanes: number;
  carryLanes: number;
}

const pieceKernel = libraryKernel(
  "spmv.mergePath",
  { sumOfTerms, update },
  (piece, args: MergeArguments, { sumOfTerms, update }) => {
    const { product, cuts, carries } = args;
    const lastRow = cuts.rows[piece + 1];
    let begin = cuts.entries[piece];
    for (let row = cuts.rows[piece]; row < lastRow; row++) {
      const end = product.graph.rowOffsets[row + 1];
      update(product.y, row, sumOfTerms(begin, end, product, args.lanes), product);
      begin = end;
    }
    carries[piece] = sumOfTerms(begin, cuts.entries[piece + 1], product, args.carryLanes);
  },
);

const carryKernel = libraryKernel(
  "spmv.addCarries",
  (team: Team, { product, cuts, carries }: MergeArguments) => {
    const [begin, end] = [cuts.carryBegins[team.leagueRank], cuts.carryEnds[team.leagueRank]];
    const sum = team.teamVectorReduce(begin, end, (piece) => carries[piece]);
    team.single(() => {
      product.y[cuts.rows[end]] += product.alpha * sum;
    });
  },
);

/** Walks the path once, in O(rows + pieces). */
function cutPath(rowOffsets: Int32Array, steps: number): Cuts<number[]> {
  const rows = rowOffsets.length - 1;
  const cuts: Cuts<number[]> = { rows: [0], entries: [0], carryBegins: [], carryEnds: [] };
  let nextCut = steps;
  for (let row = 0; row < rows; row++) {
    const begin = rowOffsets[row];
    const end = rowOffsets[row + 1];
    if (row + end < nextCut) continue;
    const isLong = end - begin > steps;
    if (isLong) cuts.carryBegins.push(cuts.rows.length - 1);
    for (; nextCut <= row + end; nextCut += steps) {
      cuts.rows.push(row);
      cuts.entries.push(isLong ? nextCut - row : begin);
    }
    if (isLong) cuts.carryEnds.push(cuts.rows.length - 1);
  }
  cuts.rows.push(rows);
  cuts.entries.push(rowOffsets[rows]);
  return cuts;
}

/** Equal pieces of the merge path. `owned` gets the cuts, and the carries of each element type. */
export function byMergePath(graph: CrsGraph, owned: Scope): Method {
  const { space } = graph;
  const side = isHost(space) ? "host" : "device";
  const path = cutPath(hostPattern(graph).rowOffsets, STEPS_PER_PIECE[side]);
  const cuts = indexTables(owned, space, path);
  const pieces = path.rows.length - 1;
  const lanes = { lanes: constant(partialSums(graph)), carryLanes: constant(CARRY_LANES[side]) };
  const chunkSize = Math.ceil(pieces / CHUNKS);
  const workspaces = new Map<DType, View>();
  return {
    algorithm: "merge-path",
    multiply(product, launch) {
      const { dtype } = product.y;
      const carries =
        workspaces.get(dtype) ??
        owned.use(View.uninitialized([pieces], { dtype, space, label: "carries" }));
      workspaces.set(dtype, carries);
      const args = { product, cuts, carries, ...lanes };
      launch(range(pieces, { space, chunkSize }), pieceKernel, args);
      launch(teams(path.carryEnds.length, { space }), carryKernel, args);
    },
  };
}
