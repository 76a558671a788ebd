/**
 * Substitution and the level-set solve. They differ in the order of the rows and in who takes them,
 * but not in how a row is computed, so on CPUs they give the same bits.
 */
import { parallelFor, range, type Scope, View } from "@sitos/core";
import { flag, indexTables, isComplexType, isConjugated, isHost } from "@sitos/core/internal";
import type { CrsMatrix } from "../../crs-matrix.ts";
import { groupCount } from "../../groups.ts";
import { levelsPay } from "../choose-algorithm.ts";
import { linesOf } from "../lines.ts";
import type { Method } from "../method.ts";
import type { Settings } from "../options.ts";
import { copyKernel } from "./kernels.ts";
import { teamLaunches, threadLaunches } from "./launches.ts";
import { levelsOfRows, packRows, sortByLevel } from "./order.ts";

/** Schedules T's rows on the host, in O(rows + nnz). */
export function rowMethod(T: CrsMatrix, settings: Settings, owner: Scope): Method {
  const { space, dtype } = T;
  const { forward, chain } = settings;
  const rows = linesOf(T.graph, settings, "rows");
  const levelOf = levelsOfRows(rows, forward, false);
  const byLevels =
    settings.algorithm === "auto"
      ? levelsPay(rows, levelOf, space)
      : settings.algorithm === "level-set";
  // Even one thread gains from levels, as it overlaps their rows. Windows keep those close.
  const order = sortByLevel(rows, byLevels ? levelOf : levelsOfRows(rows, forward, true));
  const packed = packRows(rows, order.members, forward);
  const { offsets, others: columns, entries } = indexTables(owner, space, { ...packed });
  const values = owner.use(View.uninitialized([columns.size], { dtype, space, label: "triangle" }));

  const levelOffsets = order.offsets;
  const levels = { offsets: packed.offsets, offsetsView: offsets, levelOffsets, space, owner };
  const launches =
    byLevels && !isHost(space)
      ? teamLaunches(levels, chain)
      : threadLaunches(levels, byLevels ? chain : "all");
  const conjugate = flag(isConjugated(settings.mode) && isComplexType(dtype));
  const unitDiagonal = flag(settings.unitDiagonal);
  return {
    algorithm: byLevels ? "level-set" : "substitution",
    levels: groupCount(levelOf),
    launches: launches.length,
    load(T) {
      const args = { T, offsets, columns, entries, values, conjugate };
      parallelFor(range(T.rows, { space, work: offsets }), copyKernel, args);
    },
    bind: (b, x) => launches.map((launch) => launch({ columns, values, unitDiagonal, b, x })),
  };
}
