/** P·A = L·U by recursion on the columns (Toledo), so that nearly all the work is gemm's. */

import { int, type Matrix, parallelFor, type Team, type Vector, type View } from "@sitos/core";
import { libraryKernel } from "@sitos/core/internal";
import { gemm } from "../../level3/gemm.ts";
import { trsm } from "../../level3/trsm.ts";
import { vendorGetrf } from "../../vendor/routines.ts";
import { assign, updateAs } from "../support/assign.ts";
import { lines } from "../support/policies.ts";
import { magnitude } from "../support/scalars.ts";
import { splitPoint } from "../support/triangular.ts";
import { block, type Range, transpose, type Workspace } from "../support/workspace.ts";
import { swapRows } from "./swap-rows.ts";

/** With fewer columns than this, gemm gains nothing over rank-1 updates in cache. */
const PANEL_COLUMNS = 16;

/** The inner dimension of the large updates. */
const BLOCK_COLUMNS = 256;

interface PanelArguments {
  /** The panel's transpose: a column per row. */
  columns: Matrix;
  pivots: Vector;
  /** Where the panel starts on the whole matrix's diagonal. */
  offset: number;
}

/** One team factors a panel. A zero pivot has only zeros below it, and stays on the diagonal. */
const panelKernel = libraryKernel(
  "getrf.panel",
  { magnitude },
  (team: Team, { columns, pivots, offset }: PanelArguments, { magnitude }) => {
    const [n, m] = [columns.shape[0], columns.shape[1]];
    for (let k = 0; k < n; k++) {
      const column = columns[k];
      const candidate = (i: number) => ({ value: magnitude(column[i]), index: i });
      // No index wins in a column of NaN.
      const best = Math.max(team.teamVectorReduce(k, m, candidate, "maxLocation").index, k);
      team.barrier();
      team.single(() => {
        pivots[offset + k] = offset + best;
      });
      team.teamVectorFor(0, n, (j) => {
        const held = columns[j][k];
        columns[j][k] = columns[j][best];
        columns[j][best] = held;
      });
      team.barrier();
      const pivot = magnitude(column[k]) === 0 ? 1 : column[k];
      team.teamVectorFor(k + 1, m, (i) => {
        column[i] /= pivot;
      });
      team.barrier();
      for (let j = k + 1; j < n; j++) {
        const u = columns[j][k];
        team.teamVectorFor(k + 1, m, (i) => {
          columns[j][i] -= column[i] * u;
        });
      }
      team.barrier();
    }
  },
);

/** Eliminates the factored columns `done` from the columns `next`. */
function eliminate(A: View, done: Range, next: Range): void {
  const below: Range = [done[1], A.shape[0]];
  const U = block(A, done, next);
  trsm(block(A, done, done), U, { side: "left", triangle: "lower", unitDiagonal: true });
  gemm(block(A, below, done), U, block(A, below, next), { alpha: -1, beta: 1 });
}

function factorRows(work: Workspace, A: View, pivots: View): void {
  const [m, n] = A.shape;
  const steps = Math.min(m, n);
  const buffer = work.byColumns(m, Math.min(PANEL_COLUMNS, steps));

  const factorPanel = (first: number, last: number) => {
    const panel = block(A, [first, m], [first, last]);
    const copy = block(buffer, [0, m - first], [0, last - first]);
    assign(panel, copy);
    const args = { columns: transpose(copy), pivots, offset: int(first) };
    parallelFor(lines(A.space, 1), panelKernel, args);
    // Whole rows move at once, L's with the columns that it has yet to update.
    swapRows(A, pivots, [first, last]);
    assign(copy, panel);
  };

  const factorColumns = (begin: number, last: number) => {
    let first = begin;
    while (last - first > PANEL_COLUMNS) {
      const middle = first + splitPoint(last - first, PANEL_COLUMNS, BLOCK_COLUMNS);
      factorColumns(first, middle);
      eliminate(A, [first, middle], [middle, last]);
      first = middle;
    }
    factorPanel(first, last);
  };

  factorColumns(0, steps);
  if (n > steps) eliminate(A, [0, steps], [steps, n]);
}

/** Overwrites A with L and U. It always completes: a failure shows on U's diagonal. */
export function factorLu(work: Workspace, A: View, pivots: View): void {
  if (vendorGetrf(A, pivots, (factor) => updateAs(work, "byColumns", A, factor))) return;
  if (A.size > 0) updateAs(work, "byRows", A, (rows) => factorRows(work, rows, pivots));
}
