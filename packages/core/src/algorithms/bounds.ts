/** Binary search in a sorted vector, for one value or for many at once. */
import { helper } from "../kernel/helper.ts";
import { kernel } from "../kernel/kernel.ts";
import type { Vector } from "../kernel/tools.ts";
import { parallelFor, parallelReduce } from "../launch/patterns.ts";
import { range } from "../launch/policy.ts";
import { type DType, dtypeOfArray } from "../scalars/dtype.ts";
import { type ScalarLike, toElement } from "../scalars/scalar.ts";
import { View } from "../view/view.ts";
import {
  type AlgorithmOptions,
  type Callback,
  type Opaque,
  type Operand,
  type Operands,
  withOperands,
} from "./operands.ts";

/** Options of `lowerBound` and `upperBound`. */
export interface BoundOptions<Args> extends AlgorithmOptions<Args> {
  /** The order that the vector is sorted in. By default `<`, with NaNs last. */
  less?: Callback<(a: number, b: number, args: Args) => boolean>;
}

/** The two forms of a search. Each value takes O(log n) steps. */
export interface FindBound {
  /** Finds the position for one value, which is converted to the vector's type. */
  <Args = unknown>(
    sorted: Operand,
    value: ScalarLike,
    options?: BoundOptions<Args>,
  ): Promise<number>;
  /** positions[i] ← the position for values[i]. The output may overlap the inputs. */
  <T extends DType, Args = unknown>(
    sorted: Operand<T>,
    values: Operand<NoInfer<T>>,
    positions: Operand<"i32">,
    options?: BoundOptions<Args>,
  ): void;
}

type Bound = "lowerBound" | "upperBound";

interface Search {
  bound: Bound;
  sorted: Vector;
  less(a: number, b: number, args: Opaque): boolean;
  args: Opaque;
}

const ascending = helper(
  "ascending",
  // biome-ignore lint/suspicious/noSelfCompare: this is how a kernel tests for NaN.
  (a: number, b: number) => a < b || (a === a && b !== b),
);

const bisect = helper("bisect", ({ bound, sorted, less, args }: Search, value: number) => {
  let begin = 0;
  let end = sorted.length;
  while (begin < end) {
    const middle = begin + ((end - begin) >> 1);
    const element = sorted[middle];
    const isBefore =
      bound === "lowerBound" ? less(element, value, args) : !less(value, element, args);
    if (isBefore) begin = middle + 1;
    else end = middle;
  }
  return begin;
});

const oneKernel = kernel(
  "bound.one",
  { bisect },
  (_, { search, value }: { search: Search; value: number }, { bisect, toTypeOf }) =>
    bisect(search, toTypeOf(search.sorted, value)),
);

const manyKernel = kernel(
  "bound.many",
  { bisect },
  (i, call: { search: Search; values: Vector; positions: Vector }, { bisect }) => {
    call.positions[i] = bisect(call.search, call.values[i]);
  },
);

function searchIn(
  operands: Operands,
  bound: Bound,
  input: Operand,
  options: BoundOptions<unknown>,
) {
  const { less = ascending, args } = options;
  const sorted = operands.vector("sorted", input);
  if (less === ascending) operands.requireOrdered("sorted", sorted, "less");
  operands.requireFunction("less", less);
  return { bound, sorted, less, args: args as Opaque };
}

async function findOne(
  bound: Bound,
  input: Operand,
  value: ScalarLike,
  options: BoundOptions<unknown> = {},
): Promise<number> {
  return withOperands(bound, [input], (operands) => {
    const search = searchIn(operands, bound, input, options);
    const call = { search, value: toElement(bound, "value", value, search.sorted.dtype) };
    return parallelReduce(range(1), oneKernel, call);
  });
}

function findMany(
  bound: Bound,
  input: Operand,
  wanted: Operand,
  output: Operand,
  options: BoundOptions<unknown> = {},
): void {
  withOperands(bound, [input, wanted, output], (operands) => {
    const search = searchIn(operands, bound, input, options);
    const values = operands.vector("values", wanted);
    const positions = operands.output("positions", output, search.args);
    operands.requireType("values", values, search.sorted.dtype);
    operands.requireType("positions", positions, "i32");
    operands.requireShape("positions", positions, values.shape);
    parallelFor(range(values.size, { space: operands.space }), manyKernel, {
      search: { ...search, sorted: operands.apart(search.sorted, positions) },
      values: operands.apartOrAligned(values, positions),
      positions,
    });
  });
}

function finder(bound: Bound): FindBound {
  type One = [ScalarLike, BoundOptions<unknown>?];
  type Many = [Operand, Operand, BoundOptions<unknown>?];
  const isMany = (rest: One | Many): rest is Many =>
    rest.some((argument) => argument instanceof View || dtypeOfArray(argument));
  const find = (sorted: Operand, ...rest: One | Many) =>
    isMany(rest) ? findMany(bound, sorted, ...rest) : findOne(bound, sorted, ...rest);
  return find as FindBound;
}

/** The first index of a sorted vector whose element is not less than a value, or its length. */
export const lowerBound: FindBound = finder("lowerBound");

/** The first index of a sorted vector whose element is greater than a value, or its length. */
export const upperBound: FindBound = finder("upperBound");
