/** Turns eliminated fronts into L and Uᵀ, now that every row's and column's place is known. */
import {
  type FloatType,
  type Mode,
  parallelFor,
  range,
  Scope,
  type Space,
  type Vector,
} from "@sitos/core";
import {
  bytesOf,
  compactKernel,
  indexTables,
  isConjugated,
  isTransposed,
} from "@sitos/core/internal";
import { positionsOf } from "@sitos/graph/internal";
import { groupBy } from "../../groups.ts";
import { layOutPanels, ownersOf } from "../../sptrsv/supernodal/panels.ts";
import { type PanelSolve, PanelSolver } from "../../sptrsv/supernodal/solver.ts";
import { Triangle } from "../supernodal/triangle.ts";
import { eliminate } from "./eliminate.ts";
import type { Side } from "./side.ts";
import type { LuProblem } from "./workspace.ts";

/**
 * Each supernode's other indices by their final places, ascending, and where its front has them.
 */
function sortSide({ pivots, offsets, others }: Side) {
  const rowOffsets = Int32Array.from(offsets);
  const count = offsets[offsets.length - 1];
  const position = positionsOf(pivots);
  const [places, rows, sources] = [0, 1, 2].map(() => new Int32Array(count));
  for (let k = 0; k < count; k++) places[k] = position[others[k]];
  // Dealing all indices out in ascending order sorts every list at once.
  const { members } = groupBy(places, pivots.length);
  const owners = ownersOf(rowOffsets);
  const next = rowOffsets.slice();
  for (let turn = 0; turn < count; turn++) {
    const k = members[turn];
    const slot = next[owners[k]]++;
    rows[slot] = places[k];
    sources[slot] = k - rowOffsets[owners[k]];
  }
  return { rowOffsets, rows, sources };
}

type Target = Record<"rowOffsets" | "sources" | "columnOffsets" | "values", Vector>;

interface CopyArguments {
  starts: Vector;
  offsets: Vector;
  store: Vector;
  lower: Target;
  upper: Target;
}

const copyKernel = compactKernel(
  "lu.copyFactors",
  (s, { starts, offsets, store, lower, upper }: CopyArguments, { slice }) => {
    const [first, front] = [starts[s], slice(store, offsets[s])];
    const width = starts[s + 1] - first;
    const height = width + lower.rowOffsets[s + 1] - lower.rowOffsets[s];
    const copy = (to: Target, j: number, inside: (i: number) => number, outside: typeof inside) => {
      const column = slice(to.values, to.columnOffsets[first + j]);
      const sources = slice(to.sources, to.rowOffsets[s], to.rowOffsets[s + 1]);
      for (let i = j; i < width; i++) column[i] = inside(i);
      for (let i = 0; i < sources.length; i++) column[width + i] = outside(sources[i]);
    };
    for (let j = 0; j < width; j++) {
      copy(
        lower,
        j,
        (i) => (i === j ? 1 : front[j * height + i]),
        (i) => front[j * height + width + i],
      );
      copy(
        upper,
        j,
        (i) => front[i * height + j],
        (i) => front[(height + i) * width + j],
      );
    }
  },
);

/** P·A·Q = L·U for one set of values, and the solves with it. */
export class LuFactors<T extends FloatType> {
  readonly lower: Triangle<T>;
  /** Uᵀ. */
  readonly upper: Triangle<T>;
  readonly rowOrder: Int32Array;
  readonly columnOrder: Int32Array;
  readonly growth: number;
  readonly #caller: string;

  /** Factors on the host, for solves in `space`. `owner` gets what lasts. */
  constructor(owner: Scope, problem: LuProblem<T>, space: Space) {
    const { caller, analysis, host } = problem;
    const { dtype } = problem.values;
    using temporary = new Scope();
    const { store, rows, columns, ...fronts } = eliminate(temporary, problem);
    const starts = Int32Array.from(fronts.starts);
    const [lower, upper] = [rows, columns].map((side) => {
      const { rowOffsets, rows: below, sources } = sortSide(side);
      const panels = layOutPanels(caller, { starts, rowOffsets, rows: below }, bytesOf(dtype));
      const triangle = new Triangle(owner, panels, { dtype, space, unitDiagonal: side === rows });
      const { columnOffsets, values } = triangle;
      const indices = indexTables(temporary, host, { rowOffsets, sources, columnOffsets });
      return { triangle, target: { ...indices, values } };
    });
    const table = indexTables(temporary, host, { starts, offsets: fronts.offsets });
    const policy = range(starts.length - 1, { space: host, work: table.offsets });
    parallelFor(policy, copyKernel, { ...table, store, lower: lower.target, upper: upper.target });

    this.lower = lower.triangle;
    this.upper = upper.triangle;
    this.rowOrder = rows.pivots.map((row) => analysis.rowOrder[row]);
    this.columnOrder = columns.pivots.map((column) => analysis.columnOrder[column]);
    this.growth = fronts.growth;
    this.#caller = caller;
  }

  /** Solves with op(A). A = Pᵀ·L·U·Qᵀ, and Aᵀ = Q·Uᵀ·Lᵀ·P. */
  createSolver(mode: Mode): PanelSolver {
    const sides = [
      { factor: this.lower.factor, order: this.rowOrder },
      { factor: this.upper.factor, order: this.columnOrder },
    ];
    const [first, second] = isTransposed(mode) ? sides.reverse() : sides;
    const solves: PanelSolve[] = [
      { factor: first.factor, mode: isConjugated(mode) ? "C" : "N" },
      { factor: second.factor, mode: isConjugated(mode) ? "H" : "T" },
    ];
    return new PanelSolver(this.#caller, solves, {
      inputOrder: first.order,
      outputOrder: second.order,
    });
  }
}
