/**
 * [D; E] ← [D⁻¹; E], or [D⁻¹; −E·D⁻¹], which is the panel of the inverse of this supernode's
 * elementary factor. D⁻¹ is stored whole, with its zeros and any unit diagonal, for `gemv`.
 */
import { teamVector } from "@sitos/batched";
import { trsm } from "@sitos/blas";
import { invertLower } from "@sitos/blas/internal";
import { parallelFor, type Scope, type Team, teams, type Vector } from "@sitos/core";
import { columnMajorPart, flag, indexTables, libraryKernel } from "@sitos/core/internal";
import type { PanelFactor } from "./factor.ts";
import { type KernelPanels, panelAt, panelOf } from "./panels.ts";

/** A wider panel has enough work for level-3 BLAS and the whole space. */
const MAX_TEAM_WIDTH = 64;

interface InversionArguments {
  panels: KernelPanels;
  values: Vector;
  supernodes: Vector;
  unitDiagonal: boolean;
  /** What the teams invert, once they have completed D. */
  invert: "none" | "diagonal" | "panel";
}

const inversionKernel = libraryKernel(
  "sptrsv.invert",
  { panelOf, trsm: teamVector.trsm, trtri: teamVector.trtri },
  (team: Team, args: InversionArguments, tools) => {
    const { panelOf, trsm, trtri, reshaped, slice, transposed } = tools;
    const { panels, values, supernodes, unitDiagonal, invert } = args;
    const { width, height, offset } = panelOf(panels, supernodes[team.leagueRank]);
    const matrix = transposed(reshaped(slice(values, offset), [width, height]));
    const D = slice(matrix, 0, width);
    team.teamVectorFor(0, width, (j) => {
      for (let i = 0; i < j; i++) D[i][j] = 0;
      if (unitDiagonal) D[j][j] = 1;
    });
    team.barrier();
    if (invert === "panel") trsm(team, D, slice(matrix, width), { side: "right", alpha: -1 });
    if (invert !== "none") trtri(team, D);
  },
);

/** A function that inverts a factor's values in place, in O(Σ width²·height). */
export function prepareInversion(factor: PanelFactor, unitDiagonal: boolean, owner: Scope) {
  const { panels, values, space, invert } = factor;
  const narrow: number[] = [];
  const wide: number[] = [];
  for (let s = 0; s < panels.count; s++) {
    (panelAt(panels, s).width > MAX_TEAM_WIDTH ? wide : narrow).push(s);
  }
  const lists = indexTables(owner, space, { narrow, wide });
  const shared = { panels: factor.indices, values, unitDiagonal: flag(unitDiagonal) };
  return (): void => {
    if (narrow.length > 0) {
      const args = { ...shared, supernodes: lists.narrow, invert };
      parallelFor(teams(narrow.length, { space }), inversionKernel, args);
    }
    if (wide.length > 0) {
      const args = { ...shared, supernodes: lists.wide, invert: "none" } as const;
      parallelFor(teams(wide.length, { space }), inversionKernel, args);
    }
    for (const s of wide) {
      const { width, height, offset } = panelAt(panels, s);
      const matrix = columnMajorPart(values, offset, [height, width]);
      const [D, E] = [matrix.subview([0, width], "all"), matrix.subview([width, height], "all")];
      // Solving before inverting keeps the residual small; multiplying by D⁻¹ would not.
      if (invert === "panel") trsm(D, E, { side: "right", alpha: -1 });
      invertLower(D);
    }
  };
}
