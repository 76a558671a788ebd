/** The supernodal solve with a triangle in compressed rows, whose values are copied into panels. */
import { type Scope, View } from "@sitos/core";
import { bytesOf, isConjugated, naturalOrder } from "@sitos/core/internal";

import type { CrsMatrix } from "../../crs-matrix.ts";
import { mayHavePanels, panelsPay } from "../choose-algorithm.ts";
import { linesOf, mirrored } from "../lines.ts";
import type { Method } from "../method.ts";
import type { Settings } from "../options.ts";
import { detectSupernodes, supernodesAt } from "./detect.ts";
import { PanelFactor } from "./factor.ts";
import { prepareFill } from "./fill.ts";
import { mergeSupernodes } from "./merge.ts";
import { layOutPanels } from "./panels.ts";
import { executionOn, PanelSolver } from "./solver.ts";
import { panelLayout, streamLayout } from "./streams.ts";

/**
 * Finds and schedules T's supernodes on the host, in O(rows + nnz). Under `"auto"` it gives up if
 * they would not pay.
 */
export function supernodalMethod(T: CrsMatrix, settings: Settings, owner: Scope) {
  const { graph, space, dtype, rows } = T;
  const { caller, forward, unitDiagonal, chain, supernodal } = settings;
  const isOptional = settings.algorithm === "auto";
  if (isOptional && !mayHavePanels(graph)) return undefined;
  const { boundaries, direction = forward ? "push" : "pull", execution, merge } = supernodal;
  const { invert = execution === "spmv" ? "panel" : "none" } = supernodal;

  // A push runs forwards and a pull backwards. The other two cases are these, counted from the end.
  const pull = direction === "pull";
  const isMirrored = pull === forward;
  const lines = linesOf(graph, settings, pull ? "rows" : "columns");
  const columns = isMirrored ? mirrored(lines) : lines;
  const order = isMirrored ? naturalOrder(rows).reverse() : naturalOrder(rows);
  const given = boundaries && Int32Array.from(boundaries);
  const starts = isMirrored ? given?.map((start) => rows - start).reverse() : given;
  const found = supernodesAt(starts ?? detectSupernodes(columns), columns);
  if (isOptional && !panelsPay(found, columns)) return undefined;

  const panels = layOutPanels(
    caller,
    merge ? mergeSupernodes(found) : found,
    bytesOf(dtype, caller),
  );
  const isSwept = ["subtree", "dynamic"].includes(executionOn(space, execution));
  const streamed = isSwept && invert === "none" ? streamLayout(panels) : undefined;
  const layout = streamed ?? panelLayout(panels);
  const values = owner.use(View.uninitialized([layout.size], { dtype, space, label: "panels" }));
  const { sources, fill } = prepareFill({ graph, columns, order }, panels, layout, owner);
  const entries =
    execution === "spmv" ? new Uint8Array(sources.map((k) => Number(k >= 0))) : undefined;
  const factor = owner.use(
    new PanelFactor(panels, values, { unitDiagonal, invert, overwrite: true, entries, streamed }),
  );
  const mode = isConjugated(settings.mode) ? (pull ? "H" : "C") : pull ? "T" : "N";
  const options = { inputOrder: order, outputOrder: order, execution, chain };
  const solver = owner.use(new PanelSolver(caller, [{ factor, mode }], options));
  return {
    algorithm: "supernodal",
    levels: solver.levels,
    supernodes: panels.count,
    launches: solver.launches,
    load(T) {
      fill(T.values, values);
      solver.update();
    },
    bind: (b, x) => solver.bind(b, x),
  } satisfies Method;
}
