import { ArgumentError, Scope } from "@sitos/core";
import { planSpadd, spadd } from "@sitos/sparse";
import { choose } from "../errors.ts";
import type { SharedOptions } from "../options.ts";
import { sumTerms } from "../reference/sparse-algebra.ts";
import { partsOf } from "../scalars.ts";
import { progress } from "../terminal/progress.ts";
import type { CommandKernel } from "./kernel.ts";
import { loadPair, pairTrial, refuseOptions, requireSquare } from "./matrix-pair.ts";

const ALGORITHMS = ["auto", "merge", "sort"] as const;

const chosen = ({ algorithm = "auto" }: SharedOptions) => ({
  algorithm: choose("spadd algorithm", algorithm, ALGORITHMS),
});

/** C = A + B. */
export const spaddKernel: CommandKernel = {
  operands: ["A", "B"],
  givesSparse: true,
  algorithms: ALGORITHMS,

  async run(inputs, space, options) {
    refuseOptions("spadd", options, "mode", "omega");
    using scope = new Scope();
    const [A, B] = await loadPair(inputs, scope, space, options);
    if (A.rows !== B.rows || A.cols !== B.cols) {
      throw new ArgumentError(
        `spadd: B (${inputs[1]}) is ${B.rows}×${B.cols}, but must have A's shape, ` +
          `${A.rows}×${A.cols}.`,
      );
    }
    progress("Adding");
    return await spadd(A, B, chosen(options));
  },

  async prepare(A, scope, shared) {
    requireSquare("spadd of A and Aᵀ", A);
    const B = scope.use(await A.transpose());
    const options = chosen(shared);
    using plan = await planSpadd(A, B, options);
    return pairTrial(scope, {
      algorithm: plan.algorithm,
      flops: (A.nnz + B.nnz) * partsOf(A.dtype),
      operands: [A, B],
      work: { make: () => spadd(A, B, options) },
      reference: sumTerms,
    });
  },
};
