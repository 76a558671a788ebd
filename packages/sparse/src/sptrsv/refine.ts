/** Iterative refinement in working precision: r ← b − op(T)·x, and x ← x + op(T)⁻¹·r. */
import { axpy } from "@sitos/blas";
import { deepCopy, parallelFor, range, type Scope, type Vector, View } from "@sitos/core";
import {
  flag,
  indexTables,
  isComplexType,
  isConjugated,
  libraryKernel,
} from "@sitos/core/internal";
import type { CrsMatrix, KernelMatrix } from "../crs-matrix.ts";
import { columnCount, type Step } from "./bound-solves.ts";
import { pivotOf } from "./check-values.ts";
import { linesOf } from "./lines.ts";
import type { Method } from "./method.ts";
import type { Settings } from "./options.ts";

interface ResidualArguments {
  T: KernelMatrix;
  /** The strict triangle of op(T). */
  rows: { offsets: Vector; others: Vector; entries: Vector };
  conjugate: boolean;
  unitDiagonal: boolean;
  b: Vector;
  x: Vector;
  residual: Vector;
}

const residualKernel = libraryKernel(
  "sptrsv.residual",
  { pivotOf },
  (row, { T, rows, conjugate, unitDiagonal, b, x, residual }: ResidualArguments, tools) => {
    const op = (value: number) => (conjugate ? tools.conj(value) : value);
    let rest = b[row];
    for (let k = rows.offsets[row]; k < rows.offsets[row + 1]; k++) {
      rest -= op(T.values[rows.entries[k]]) * x[rows.others[k]];
    }
    residual[row] = rest - (unitDiagonal ? x[row] : op(tools.pivotOf(T, row)) * x[row]);
  },
);

/** `method`, followed by the steps of refinement that the settings ask for, column by column. */
export function refined(
  method: Method,
  matrix: CrsMatrix,
  settings: Settings,
  owner: Scope,
): Method {
  const { space, dtype, rows: order } = matrix;
  const { refinements } = settings;
  const rows = indexTables(owner, space, linesOf(matrix.graph, settings, "rows"));
  const [saved, residual] = ["right-hand side", "residual"].map((label) =>
    owner.use(View.uninitialized([order], { dtype, space, label })),
  );
  const conjugate = flag(isConjugated(settings.mode) && isComplexType(dtype));
  const fixed = { rows, conjugate, unitDiagonal: flag(settings.unitDiagonal), b: saved, residual };
  const policy = range(order, { space, work: rows.offsets });
  const correct = order > 0 ? method.bind(residual, residual) : [];
  let T = matrix;

  const bindColumn = (b: View, x: View): Step[] => {
    const round = [
      { run: () => parallelFor(policy, residualKernel, { ...fixed, T, x }) },
      ...correct,
      { run: () => axpy(residual, x) },
    ];
    // x may be b. Within one memory, the copy is queued before the call returns.
    const save = { run: () => void deepCopy(b, saved) };
    return [save, ...method.bind(saved, x), ...new Array<Step[]>(refinements).fill(round).flat()];
  };
  return {
    ...method,
    launches: 1 + method.launches + refinements * (method.launches + 2),
    load(next) {
      T = next;
      method.load(next);
    },
    bind(b, x) {
      if (b.rank === 1) return bindColumn(b, x);
      const column = (view: View, c: number) => view.unmanaged().subview("all", c);
      return Array.from({ length: columnCount(b) }, (_, c) =>
        bindColumn(column(b, c), column(x, c)),
      ).flat();
    },
  };
}
