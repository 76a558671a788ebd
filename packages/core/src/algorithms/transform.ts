import { kernel } from "../kernel/kernel.ts";
import type { Indexed } from "../kernel/tools.ts";
import { parallelFor } from "../launch/patterns.ts";
import { refuse } from "../validate.ts";
import { elementAt, everyElement } from "../view/element-at.ts";
import {
  type AlgorithmOptions,
  type Callback,
  type Opaque,
  type Operand,
  withOperands,
} from "./operands.ts";

interface TransformArguments {
  inputs: readonly Indexed<unknown>[];
  takes: "one" | "list";
  operator(value: never, args: Opaque): number;
  output: Indexed<unknown>;
  args: Opaque;
}

const transformKernel = kernel(
  "transform",
  { elementAt },
  (index: readonly number[], call: TransformArguments, { elementAt }) => {
    const values = call.inputs.map((input) => {
      const [line, i] = elementAt(input, index);
      return line[i];
    });
    const [line, i] = elementAt(call.output, index);
    line[i] = call.operator((call.takes === "one" ? values[0] : values) as never, call.args);
  },
);

/**
 * output[i] ← operator(input[i], args), for views of one shape and any rank. Given a list of
 * inputs, the operator gets the list of their elements. Results are converted to the output's
 * type. The output may overlap the inputs.
 *
 * @throws {ArgumentError} if shapes or spaces differ.
 */
export function transform<Args = unknown>(
  input: Operand,
  operator: Callback<(value: number, args: Args) => number>,
  output: Operand,
  options?: AlgorithmOptions<Args>,
): void;
export function transform<Args = unknown>(
  inputs: readonly Operand[],
  operator: Callback<(values: readonly number[], args: Args) => number>,
  output: Operand,
  options?: AlgorithmOptions<Args>,
): void;
export function transform(
  input: Operand | readonly Operand[],
  operator: Callback<(value: never, args: never) => number>,
  output: Operand,
  { args }: { args?: unknown } = {},
): void {
  const sources = [input].flat();
  const takes = Array.isArray(input) ? "list" : "one";
  withOperands("transform", [...sources, output], (operands) => {
    if (sources.length === 0) refuse("transform", "inputs", "one or more views", input);
    const nameOf = (k: number): string => (takes === "list" ? `inputs[${k}]` : "input");
    const views = sources.map((source, k) => operands.input(nameOf(k), source));
    operands.requireFunction("operator", operator);
    const target = operands.output("output", output, args);
    for (const [k, view] of views.entries()) operands.requireShape(nameOf(k), view, views[0].shape);
    operands.requireShape("output", target, views[0].shape);
    const inputs = views.map((view) => operands.apartOrAligned(view, target));
    const call = { inputs, takes, operator, output: target, args: args as Opaque } as const;
    parallelFor(everyElement(target, operands.space), transformKernel, call);
  });
}
