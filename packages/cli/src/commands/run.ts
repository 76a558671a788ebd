import { choose, UsageError } from "../errors.ts";
import { checkInputs } from "../input.ts";
import type { RunOptions } from "../kernels/kernel.ts";
import { kernelNames, loadKernel } from "../kernels/table.ts";
import { checkOutput, writeOutput } from "../output.ts";
import { openChosenSpace } from "../spaces.ts";

/** `sitos run`. */
export async function run(name: string, inputs: string[], options: RunOptions): Promise<void> {
  const kernel = await loadKernel(choose("kernel", name, kernelNames), options.algorithm);
  const { operands } = kernel;
  if (inputs.length !== operands.length) {
    throw new UsageError(
      `${name} takes ${operands.length} inputs (${operands.join(", ")}), but got ${inputs.length}.`,
    );
  }
  checkInputs(inputs);
  checkOutput(options.out, options);
  using result = await kernel.run(inputs, await openChosenSpace(options), options);
  await writeOutput(options.out, result, options);
}
