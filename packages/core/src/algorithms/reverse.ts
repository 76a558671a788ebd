import { libraryKernel } from "../kernel/kernel.ts";
import type { Vector } from "../kernel/tools.ts";
import { parallelFor } from "../launch/patterns.ts";
import { range } from "../launch/policy.ts";
import type { DType } from "../scalars/dtype.ts";
import { type Operand, withOperands } from "./operands.ts";

/** One iteration moves both ends of a pair, so x may be y. */
const reverseKernel = libraryKernel("reverse", (i, { x, y }: { x: Vector; y: Vector }) => {
  const opposite = x.length - 1 - i;
  const [front, back] = [x[i], x[opposite]];
  y[i] = back;
  y[opposite] = front;
});

/**
 * output[i] ← input[n − 1 − i]. The two may overlap; without an output, it works in place.
 *
 * @throws {ArgumentError} if lengths, types or spaces differ.
 */
export function reverse<T extends DType>(
  input: Operand<T>,
  output: Operand<NoInfer<T>> = input,
): void {
  withOperands("reverse", [input, output], (operands) => {
    const source = operands.vector("input", input);
    const y = operands.outputLike(source, output);
    operands.requireShape("output", y, source.shape);
    const pairs = range(Math.ceil(y.size / 2), { space: operands.space });
    parallelFor(pairs, reverseKernel, { x: operands.apartOrAligned(source, y), y });
  });
}
