import { region } from "@sitos/core";
import { choose, UsageError } from "../errors.ts";
import { checkInputs } from "../input.ts";
import type { RunOptions } from "../kernels/kernel.ts";
import { kernelNames, loadKernel } from "../kernels/table.ts";
import { checkDenseOutput, checkOutput, writeOutput } from "../output.ts";
import { profiled } from "../profile.ts";
import { openChosenSpace } from "../spaces.ts";

/** `sitos run`. */
export async function run(name: string, inputs: string[], options: RunOptions): Promise<void> {
  const kernel = await loadKernel(choose("kernel", name, kernelNames), options.algorithm);
  const { operands, repeatsLast } = kernel;
  if (repeatsLast ? inputs.length < operands.length : inputs.length !== operands.length) {
    const count = `${operands.length}${repeatsLast ? " or more" : ""}`;
    throw new UsageError(
      `${name} takes ${count} inputs (${operands.join(", ")}), but got ${inputs.length}.`,
    );
  }
  checkInputs(inputs);
  (kernel.givesSparse ? checkOutput : checkDenseOutput)(options.out, options);
  await profiled(options.profile, [...inputs, options.out], async () => {
    const space = await openChosenSpace(options);
    const compute = () => kernel.run(inputs, space, options);
    using result = await region(`read and ${name}`, compute, { fence: space });
    await region("write", () => writeOutput(options.out, result, options));
  });
}
