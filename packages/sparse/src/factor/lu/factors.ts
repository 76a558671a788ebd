/** Turns eliminated fronts into L and Uᵀ, now that every row's and column's place is known. */
import {
  type FloatType,
  type Mode,
  parallelFor,
  range,
  Scope,
  type Space,
  serial,
  type Vector,
} from "@sitos/core";
import {
  bytesOf,
  compactKernel,
  indexTables,
  isConjugated,
  isTransposed,
} from "@sitos/core/internal";
import { layOutPanels } from "../../sptrsv/supernodal/panels.ts";
import { type PanelSolve, PanelSolver } from "../../sptrsv/supernodal/solver.ts";
import { Triangle } from "../supernodal/triangle.ts";
import { eliminate } from "./eliminate.ts";
import { layout, RECORD_WORDS } from "./records.ts";
import { sortSide } from "./sort-side.ts";
import type { LuProblem } from "./workspace.ts";

/** The fronts that have pivots, which are the supernodes of both factors. */
function supernodesOf(fronts: Int32Array) {
  const at = layout().front;
  let count = 0;
  for (let record = 0; record < fronts.length; record += RECORD_WORDS.front) {
    if (fronts[record + at.pivots] > 0) count++;
  }
  const list = () => new Int32Array(count + 1);
  const [starts, offsets, elements] = [list(), list(), list()];
  const [rows, columns] = [0, 1].map(() => ({ lists: list(), rowOffsets: list() }));
  for (let record = 0, s = 0; s < count; record += RECORD_WORDS.front) {
    const pivots = fronts[record + at.pivots];
    if (pivots === 0) continue;
    const [height, width] = [fronts[record + at.height], fronts[record + at.width]];
    offsets[s] = fronts[record + at.offset];
    rows.lists[s] = fronts[record + at.indices];
    columns.lists[s] = rows.lists[s] + height;
    rows.rowOffsets[s + 1] = rows.rowOffsets[s] + height - pivots;
    columns.rowOffsets[s + 1] = columns.rowOffsets[s] + width - pivots;
    starts[s + 1] = starts[s] + pivots;
    elements[s + 1] = elements[s] + pivots * (height + width - pivots);
    s++;
  }
  return { starts, offsets, elements, rows, columns };
}

type Target = Record<"rowOffsets" | "sources" | "columnOffsets" | "values", Vector>;

interface CopyArguments {
  starts: Vector;
  /** From offsets[s] on, `store` has the pivots' columns, and then the rest of their rows. */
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
    const workspace = eliminate(temporary, problem);
    const { starts, offsets, elements, rows, columns } = supernodesOf(workspace.fronts);
    const table = indexTables(temporary, serial(), { starts, offsets, elements });
    const [lower, upper] = [rows, columns].map((side) => {
      const { lists, rowOffsets } = indexTables(temporary, serial(), side);
      const { rows: below, ...sorted } = sortSide(
        temporary,
        { indices: workspace.indices.view, starts: table.starts, lists, rowOffsets },
        side === rows ? analysis.rowOrder : analysis.columnOrder,
      );
      const supernodes = { starts, rowOffsets: side.rowOffsets, rows: below };
      const panels = layOutPanels(caller, supernodes, bytesOf(dtype));
      const triangle = new Triangle(owner, panels, { dtype, space, unitDiagonal: side === rows });
      const { columnOffsets } = indexTables(temporary, serial(), {
        columnOffsets: triangle.columnOffsets,
      });
      const target = {
        rowOffsets,
        sources: sorted.sources,
        columnOffsets,
        values: triangle.values,
      };
      return { triangle, target, order: sorted.order };
    });
    parallelFor(range(starts.length - 1, { space: host, work: table.elements }), copyKernel, {
      starts: table.starts,
      offsets: table.offsets,
      store: workspace.store.view,
      lower: lower.target,
      upper: upper.target,
    });

    this.lower = lower.triangle;
    this.upper = upper.triangle;
    this.rowOrder = lower.order;
    this.columnOrder = upper.order;
    this.growth = Math.max(...workspace.growths);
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
