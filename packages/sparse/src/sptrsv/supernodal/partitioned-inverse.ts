/**
 * L⁻¹ = Lₖ⁻¹ ⋯ L₁⁻¹, where Lₗ is the identity with level l's columns of L. Each inverse is a sparse
 * matrix without padding, so a level is one SpMV, or two if only the diagonal blocks are inverted.
 * The work vector is the right-hand side followed by the solution.
 */
import {
  int,
  parallelFor,
  prepareFor,
  range,
  type Team,
  teams,
  type Vector,
  View,
} from "@sitos/core";
import { flag, indexTables, isHost, libraryKernel, naturalOrder } from "@sitos/core/internal";
import { groupBy } from "../../groups.ts";
import { vectorLengthFor } from "../../spmv/methods/choose-lanes.ts";
import { levelsOf, type Panel, panelAt } from "./panels.ts";
import type { Sweep, SweepRequest } from "./sweep.ts";

/** The invocations in one GPU team, over all its threads and lanes. */
const TEAM_INVOCATIONS = 128;

interface ProductArguments {
  matrix: { targets: Vector; offsets: Vector; columns: Vector };
  values: Vector;
  work: Vector;
  begin: number;
  end: number;
}

/** work[targets[row]] += (M·work)[row], over one factor's rows, which read no target. */
const productKernel = libraryKernel(
  "sptrsv.inverseFactor",
  (team: Team, { matrix, values, work, begin, end }: ProductArguments) => {
    const { targets, offsets, columns } = matrix;
    const first = begin + team.leagueRank * team.teamSize;
    team.threadFor(first, Math.min(first + team.teamSize, end), (row) => {
      const term = (k: number) => values[k] * work[columns[k]];
      const sum = team.vectorReduce(offsets[row], offsets[row + 1], term);
      team.singlePerThread(() => {
        work[targets[row]] += sum;
      });
    });
  },
);

interface CopyArguments {
  panels: Vector;
  /** Each value's position in the panels, with its bits flipped if it is to be negated. */
  places: Vector;
  values: Vector;
  conjugate: boolean;
}

const copyKernel = libraryKernel(
  "sptrsv.copyInverse",
  (k, { panels, places, values, conjugate }: CopyArguments, { conj }) => {
    const value = places[k] < 0 ? -panels[~places[k]] : panels[places[k]];
    values[k] = conjugate ? conj(value) : value;
  },
);

/** Turns the marks of a panel's entries into those of [D⁻¹; E], or of [D⁻¹; E·D⁻¹]. */
function markInverse(marks: Uint8Array, panel: Panel, withE: boolean): void {
  const { width, height, offset } = panel;
  const words = Math.ceil(height / 32);
  const columns = new Int32Array(width * words);
  // Column j of the inverse has the entries of column j, and those of the inverse's columns i for
  // every entry (i, j) of D.
  for (let j = width - 1; j >= 0; j--) {
    const [own, at] = [j * words, offset + j * height];
    const isSet = (i: number) => (columns[own + (i >> 5)] >> (i & 31)) & 1;
    marks[at + j] = 1;
    for (let i = j; i < height; i++) {
      if (!marks[at + i] || isSet(i)) continue;
      columns[own + (i >> 5)] |= 1 << (i & 31);
      if (i === j || i >= width) continue;
      for (let word = 0; word < words; word++) columns[own + word] |= columns[i * words + word];
    }
    marks.fill(0, at, at + j);
    for (let i = j; i < (withE ? height : width); i++) marks[at + i] = isSet(i);
  }
}

/** The entries of all inverse factors, each with the product that it belongs to. */
function listEntries({ factor, pull }: SweepRequest) {
  const { panels, invert } = factor;
  const { order, rows } = panels;
  const marks = factor.entries?.slice() ?? new Uint8Array(panels.size).fill(1);
  for (let s = 0; s < panels.count; s++) markInverse(marks, panelAt(panels, s), invert === "panel");
  const count = marks.reduce((sum, mark) => sum + mark, 0);
  const [products, targets, columns, places] = [0, 1, 2, 3].map(() => new Int32Array(count));
  const { levelOf, levels } = levelsOf(panels);
  let k = 0;
  for (let s = 0; s < panels.count; s++) {
    const { first, width, height, rowOffset, offset } = panelAt(panels, s);
    const step = pull ? levels - 1 - levelOf[s] : levelOf[s];
    for (let j = 0; j < width; j++) {
      for (let i = j, place = offset + j * height + j; i < height; i++, place++) {
        if (!marks[place]) continue;
        const inD = i < width;
        // An E that is not inverted has a product of its own: after D's in a push, else before.
        const isPlain = !inD && invert === "diagonal";
        const row = inD ? first + i : rows[rowOffset + i - width];
        const [to, from] = pull ? [first + j, row] : [row, first + j];
        products[k] = 2 * step + Number(invert === "diagonal" && inD === pull);
        targets[k] = to + (inD || (pull && !isPlain) ? order : 0);
        columns[k] = from + (isPlain || (pull && !inD) ? order : 0);
        places[k++] = isPlain ? ~place : place;
      }
    }
  }
  return { products, targets, columns, places, productCount: 2 * levels };
}

/** The inverse factors as one matrix in compressed rows, and each one's range of rows. */
function compress(request: SweepRequest) {
  const { products, targets, columns, places, productCount } = listEntries(request);
  const byTarget = groupBy(targets, 2 * request.factor.panels.order).members;
  const { offsets: bounds, members } = groupBy(products, productCount, byTarget);
  const offsets: number[] = [];
  const rowTargets: number[] = [];
  const ranges: [begin: number, end: number][] = [];
  for (let product = 0; product < productCount; product++) {
    const begin = offsets.length;
    for (let k = bounds[product], last = -1; k < bounds[product + 1]; k++) {
      if (targets[members[k]] === last) continue;
      last = targets[members[k]];
      offsets.push(k);
      rowTargets.push(last);
    }
    if (offsets.length > begin) ranges.push([begin, offsets.length]);
  }
  offsets.push(members.length);
  const arrays = {
    targets: rowTargets,
    offsets,
    columns: members.map((k) => columns[k]),
    places: members.map((k) => places[k]),
  };
  return { arrays, ranges };
}

/** A sweep by SpMV, for a factor whose diagonal blocks or panels are inverted. */
export function spmvSweep(request: SweepRequest): Sweep {
  const { factor, conjugate, owner } = request;
  const { space, panels } = factor;
  const { arrays, ranges } = compress(request);
  const { places, ...matrix } = indexTables(owner, space, arrays);
  const like = { dtype: factor.values.dtype, space, label: "inverse factors" };
  const values = owner.use(View.uninitialized([places.size], like));
  const vectorLength = vectorLengthFor({ rows: arrays.targets.length, nnz: places.size, space });
  const teamSize = isHost(space) ? 1 : TEAM_INVOCATIONS / vectorLength;
  const input = naturalOrder(panels.order);
  return {
    launches: ranges.length,
    length: 2 * panels.order,
    spare: 0,
    input,
    output: input.map((row) => panels.order + row),
    reload() {
      const args = { panels: factor.values, places, values, conjugate: flag(conjugate) };
      parallelFor(range(places.size, { space }), copyKernel, args);
    },
    bind: (work) =>
      ranges.map(([begin, end]) => {
        const league = Math.ceil((end - begin) / teamSize);
        const args = { matrix, values, work, begin: int(begin), end: int(end) };
        return prepareFor(teams(league, { space, teamSize, vectorLength }), productKernel, args);
      }),
  };
}
