/** A team's copy of some rows of an input, in scratch. */
import { helper, type Matrix, type Team } from "@sitos/core";
import { type ContractionArguments, termsOf } from "../contraction.ts";

/** What a team may stage of one input: two stages take half of WebGPU's 16 KiB. */
export const STAGE_BYTES = 4_096;

/** stage[i][k] ← operand(c, first + i, front + k), as far as the operand reaches. */
export const fillStage = helper(
  "contract.stage",
  { termsOf },
  (
    { termsOf },
    team: Team,
    stage: Matrix,
    operand: ContractionArguments["left"],
    [c, first, front]: readonly number[],
    [fields, steps]: readonly number[],
  ) => {
    team.threadFor(0, fields, (i) => {
      const term = termsOf(operand, c, first + i);
      team.vectorFor(0, steps, (k) => {
        stage[i][k] = term(front + k);
      });
    });
  },
);
