/**
 * SpMV on a structured grid. A regular row i has the columns i + offsets[p], in that order, so it
 * loads no index. The offsets are compiled in, and SIMD lanes take neighbouring rows or, in a box
 * stencil, neighbouring points. All other rows are multiplied as usual.
 */
import {
  type Arguments,
  constant,
  helper,
  type Scope,
  type Team,
  teams,
  type Vector,
} from "@sitos/core";
import { indexTables, isHost, libraryKernel } from "@sitos/core/internal";
import type { CrsGraph } from "@sitos/graph";
import type { StencilRows } from "../analysis/stencil-rows.ts";
import { entry, multiplyRow, type Product, update } from "../product.ts";
import { partialSums } from "./choose-lanes.ts";
import type { Method } from "./method.ts";

/** A GPU team's threads. A run is rarely longer than a line of the grid. */
const TEAM_SIZE = 64;

/** Above this share of points in pairs, SIMD within a row beats SIMD across rows. */
const MIN_PAIRED_SHARE = 0.6;

interface StencilArguments {
  product: Product;
  offsets: readonly number[];
  /** For SIMD within rows: the points in order, alone or as pairs of neighbours in x. */
  groups?: readonly { point: number; width: number }[];
  runs: { starts: Vector; regularEnds: Vector };
  lanes: number;
}

/** The sum of a regular row whose entries start at `first`. */
const regularSum = helper(
  "spmv.regularSum",
  { entry },
  (tools, row: number, first: number, { product, offsets, groups }: StencilArguments) => {
    const { entry, array, onDevice, packed, slice, lanesOf } = tools;
    const term = (p: number, offset: number) => entry(first + p, product) * product.x[row + offset];
    let sum = 0;
    if (onDevice) {
      // Left as a loop, which the compiler unrolls only where shader compilers can bear it.
      const table = array(offsets.length);
      offsets.forEach((offset, p) => {
        table[p] = offset;
      });
      for (let p = 0; p < offsets.length; p++) sum += term(p, table[p]);
    } else if (groups) {
      let sums = 0;
      for (const { point, width } of groups) {
        const packAt = (vector: Vector, i: number) => packed(slice(vector, i), width)[0];
        const terms =
          packAt(product.values, first + point) * packAt(product.x, row + offsets[point]);
        if (width === 2) sums += terms;
        else sum += terms;
      }
      sum += lanesOf(sums)[0] + lanesOf(sums)[1];
    } else {
      offsets.forEach((offset, p) => {
        sum += term(p, offset);
      });
    }
    return sum;
  },
);

const stencilKernel = libraryKernel(
  "spmv.stencil",
  { regularSum, multiplyRow, update },
  (team: Team, args: StencilArguments, { regularSum, multiplyRow, update }) => {
    const { product, offsets, runs, lanes } = args;
    const run = team.leagueRank;
    const [begin, middle, end] = [runs.starts[run], runs.regularEnds[run], runs.starts[run + 1]];
    const firstEntry = product.graph.rowOffsets[begin];
    team.threadFor(begin, middle, (row) => {
      const sum = regularSum(row, firstEntry + (row - begin) * offsets.length, args);
      update(product.y, row, sum, product);
    });
    team.threadFor(middle, end, (row) => multiplyRow(row, product, lanes));
  },
);

/** The points in order, two at a time where they are neighbours, if enough of them are. */
function groupPoints(offsets: readonly number[]): Arguments<StencilArguments["groups"]> {
  const groups = [];
  for (let point = 0, width = 0; point < offsets.length; point += width) {
    width = offsets[point + 1] === offsets[point] + 1 ? 2 : 1;
    groups.push({ point: constant(point), width: constant(width) });
  }
  const paired = 2 * (offsets.length - groups.length);
  return paired > MIN_PAIRED_SHARE * offsets.length ? groups : undefined;
}

/** One team for each run of regular rows, with the other rows that follow it. */
export function byStencil(graph: CrsGraph, stencil: StencilRows, owned: Scope): Method {
  const { space } = graph;
  const { starts, regularEnds } = stencil;
  const runs = indexTables(owned, space, { starts, regularEnds });
  const offsets = stencil.offsets.map((offset) => constant(offset));
  const grouped = groupPoints(stencil.offsets);
  const lanes = constant(partialSums(graph));
  const policy = teams(regularEnds.length, { space, teamSize: isHost(space) ? 1 : TEAM_SIZE });
  return {
    algorithm: "stencil",
    multiply(product, launch) {
      const { values, x, permutation } = product;
      const arePlain = [values, x].every(
        ({ dtype, layout }) => dtype === "f64" && layout !== "tiled",
      );
      const groups = arePlain && !permutation && product.y.dtype === "f64" ? grouped : undefined;
      launch(policy, stencilKernel, { product, offsets, groups, runs, lanes });
    },
  };
}
