/** Algorithms that move some elements to the front, in order. A scan finds each one's place. */
import { ArgumentError } from "../errors.ts";
import { helper } from "../kernel/helper.ts";
import { kernel } from "../kernel/kernel.ts";
import type { Vector } from "../kernel/tools.ts";
import { parallelReduce, parallelScan } from "../launch/patterns.ts";
import { range } from "../launch/policy.ts";
import type { DType } from "../scalars/dtype.ts";
import {
  type AlgorithmOptions,
  type Callback,
  type Opaque,
  type Operand,
  type Predicate,
  withOperands,
} from "./operands.ts";

/** Options of `unique`. */
export interface UniqueOptions<Args> extends AlgorithmOptions<Args> {
  /** Whether an element repeats the one before it. By default `===`, but NaN equals NaN. */
  equal?: Callback<(previous: number, value: number, args: Args) => boolean>;
}

type Algorithm = "copyIf" | "unique" | "stablePartition";

interface Selection {
  algorithm: Algorithm;
  x: Vector;
  /** The predicate, or for `unique` the equality. */
  test(...parameters: unknown[]): boolean;
  args: Opaque;
}

interface CompactArguments extends Selection {
  y: Vector;
  /** The number of selected elements, where it has to be known in advance. */
  total?: Vector;
}

const sameValue = helper(
  "sameValue",
  // biome-ignore lint/suspicious/noSelfCompare: this is how a kernel tests for NaN.
  (a: number, b: number) => a === b || (a !== a && b !== b),
);

/** 1 if element i goes to the front, else 0. */
const selected = helper("selected", (i: number, { algorithm, x, test, args }: Selection) => {
  const isSelected =
    algorithm === "unique" ? i === 0 || !test(x[i - 1], x[i], args) : test(x[i], args);
  return (isSelected ? 1 : 0) | 0;
});

const countKernel = kernel("compact.count", { selected }, (i, call: Selection, { selected }) =>
  selected(i, call),
);

const moveKernel = kernel(
  "compact.move",
  { selected },
  (i, call: CompactArguments, { selected, prefix }) => {
    const { algorithm, x, y, total } = call;
    const term = selected(i, call);
    const place = prefix(term);
    if (total && algorithm === "stablePartition") {
      y[term === 1 ? place : total[0] + i - place] = x[i];
    } else if (term === 1 && (!total || total[0] <= y.length)) {
      y[place] = x[i];
    }
  },
);

async function compact(
  algorithm: Algorithm,
  input: Operand,
  test: unknown,
  output: Operand,
  args: unknown,
): Promise<number> {
  return withOperands(algorithm, [input, output], (operands) => {
    const source = operands.vector("input", input);
    operands.requireFunction(algorithm === "unique" ? "equal" : "predicate", test);
    const y = operands.outputLike(source, output, args);
    const movesAll = algorithm === "stablePartition";
    if (movesAll) operands.requireShape("output", y, source.shape);

    const policy = range(source.size, { space: operands.space });
    const x = operands.apart(source, y);
    const selection = { algorithm, x, test: test as Selection["test"], args: args as Opaque };
    // Counting first also lets an output that proves too short stay untouched.
    const total = movesAll || y.size < x.size ? operands.temporary([1], "i32") : undefined;
    if (total) parallelReduce(policy, countKernel, selection, { into: total });
    return parallelScan(policy, moveKernel, { ...selection, y, total }).then((count) => {
      if (count <= y.size) return count;
      throw new ArgumentError(
        `${algorithm}: the result has ${count} elements, but output has room for ${y.size}.`,
      );
    });
  });
}

/**
 * Copies the elements that satisfy `predicate(value, args)` to the front of `output`, in order,
 * and returns their number. The rest of the output is untouched. It may overlap the input.
 *
 * @throws {ArgumentError} if types or spaces differ, or if the output is too short.
 */
export async function copyIf<T extends DType, Args = unknown>(
  input: Operand<T>,
  predicate: Predicate<Args>,
  output: Operand<NoInfer<T>>,
  { args }: AlgorithmOptions<Args> = {},
): Promise<number> {
  return compact("copyIf", input, predicate, output, args);
}

/** Copies the first element of each run of equal neighbours, by the rules of `copyIf`. */
export async function unique<T extends DType, Args = unknown>(
  input: Operand<T>,
  output: Operand<NoInfer<T>>,
  { equal = sameValue, args }: UniqueOptions<Args> = {},
): Promise<number> {
  return compact("unique", input, equal, output, args);
}

/**
 * output ← the elements that satisfy `predicate(value, args)`, then the others, both in order.
 * Returns the number of the former. The output may overlap the input.
 *
 * @throws {ArgumentError} if lengths, types or spaces differ.
 */
export async function stablePartition<T extends DType, Args = unknown>(
  input: Operand<T>,
  predicate: Predicate<Args>,
  output: Operand<NoInfer<T>>,
  { args }: AlgorithmOptions<Args> = {},
): Promise<number> {
  return compact("stablePartition", input, predicate, output, args);
}
