/** Algorithms that read a vector once and give one answer. */
import { kernel } from "../kernel/kernel.ts";
import type { Vector } from "../kernel/tools.ts";
import { parallelReduce } from "../launch/patterns.ts";
import { range } from "../launch/policy.ts";
import { refuse } from "../validate.ts";
import {
  type AlgorithmOptions,
  type Callback,
  type Opaque,
  type Operand,
  type Predicate,
  withOperands,
} from "./operands.ts";

/** A vector, and a test of its elements. */
interface TestArguments {
  x: Vector;
  predicate(value: number, args: Opaque): boolean;
  args: Opaque;
}

/** Options of `minElement` and `maxElement`. */
export interface ExtremeOptions<Args> extends AlgorithmOptions<Args> {
  /** The real number by which an element is judged; by default, itself. */
  key?: Callback<(value: number, args: Args) => number>;
}

/** Where the least or greatest element is, and its value, or its key if there is one. */
export interface Extreme {
  readonly index: number;
  readonly value: number;
}

// These two return from a branch, so that a predicate which yields a pack's mask does not compile.
const countKernel = kernel("countIf", (i, { x, predicate, args }: TestArguments, { toTypeOf }) => {
  if (predicate(x[i], args)) return toTypeOf(i, 1);
  return 0;
});

const findKernel = kernel("findIf", (i, { x, predicate, args }: TestArguments) => {
  if (predicate(x[i], args)) return i;
  return x.length;
});

interface KeyArguments {
  x: Vector;
  key?(value: number, args: Opaque): number;
  args: Opaque;
}

const keyKernel = kernel("extremeElement", (index, { x, key, args }: KeyArguments) => ({
  value: key ? key(x[index], args) : x[index],
  index,
}));

/** How many elements of a vector satisfy `predicate(value, args)`. */
export async function countIf<Args = unknown>(
  input: Operand,
  predicate: Predicate<Args>,
  { args }: AlgorithmOptions<Args> = {},
): Promise<number> {
  return withOperands("countIf", [input], (operands) => {
    const x = operands.vector("input", input);
    operands.requireFunction("predicate", predicate);
    return parallelReduce(range(x.size), countKernel, { x, predicate, args: args as Opaque });
  });
}

/** The first index whose element satisfies `predicate(value, args)`, or −1. It tests them all. */
export async function findIf<Args = unknown>(
  input: Operand,
  predicate: Predicate<Args>,
  { args }: AlgorithmOptions<Args> = {},
): Promise<number> {
  return withOperands("findIf", [input], (operands) => {
    const x = operands.vector("input", input);
    operands.requireFunction("predicate", predicate);
    const call = { x, predicate, args: args as Opaque };
    const first = parallelReduce(range(x.size), findKernel, call, { reducer: "min" });
    return first.then((index) => (index < x.size ? index : -1));
  });
}

async function extremeElement<Args>(
  caller: string,
  reducer: "minLocation" | "maxLocation",
  input: Operand,
  { key, args }: ExtremeOptions<Args> = {},
): Promise<Extreme | undefined> {
  const { index, value } = await withOperands(caller, [input], (operands) => {
    const x = operands.vector("input", input);
    if (key === undefined) operands.requireOrdered("input", x, "a key");
    else operands.requireFunction("key", key);
    const call = { x, key, args: args as Opaque };
    return parallelReduce(range(x.size), keyKernel, call, { reducer });
  });
  if (typeof value !== "number") refuse(caller, "what key returns", "a real number", value);
  return index < 0 ? undefined : { index, value };
}

/** The first of a vector's least elements. NaNs are skipped; undefined if there is nothing else. */
export function minElement<Args = unknown>(
  input: Operand,
  options?: ExtremeOptions<Args>,
): Promise<Extreme | undefined> {
  return extremeElement("minElement", "minLocation", input, options);
}

/** The first of a vector's greatest elements, by the rules of `minElement`. */
export function maxElement<Args = unknown>(
  input: Operand,
  options?: ExtremeOptions<Args>,
): Promise<Extreme | undefined> {
  return extremeElement("maxElement", "maxLocation", input, options);
}
