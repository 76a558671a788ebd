import { helper, method } from "../kernel/helper.ts";
import { kernel } from "../kernel/kernel.ts";
import type { Vector } from "../kernel/tools.ts";
import { parallelScan } from "../launch/patterns.ts";
import { range } from "../launch/policy.ts";
import type { DType } from "../scalars/dtype.ts";
import { type ScalarLike, toElement } from "../scalars/scalar.ts";
import { refuse, requireChoice } from "../validate.ts";
import {
  type AlgorithmOptions,
  type Callback,
  type Opaque,
  type Operand,
  withOperands,
} from "./operands.ts";

/** Options of `inclusiveScan` and `exclusiveScan`. */
export interface ScanOptions<Args> extends AlgorithmOptions<Args> {
  /** The operator ⊕; `"sum"` by default. A function must be associative, and needs `identity`. */
  operator?:
    | "sum"
    | "product"
    | "min"
    | "max"
    | Callback<(earlier: number, later: number, args: Args) => number>;
  /** For a function: the value that changes nothing, on either side. */
  identity?: ScalarLike;
  /** A value that comes before the first element. */
  initial?: ScalarLike;
}

/** An operator, with what it needs. For one of the user's, this is also the reducer. */
interface Monoid {
  operator(earlier: number, later: number, args: Opaque): number;
  identity: number;
  args: Opaque;
}

interface ScanArguments extends Omit<Monoid, "identity"> {
  /** With `"total"`, y has one element more than x. */
  kind: "inclusive" | "exclusive" | "total";
  x: Vector;
  y: Vector;
  initial?: number;
}

const BUILT_IN = {
  sum: (a: number, b: number) => a + b,
  product: (a: number, b: number) => a * b,
  min: (a: number, b: number) => Math.min(a, b),
  max: (a: number, b: number) => Math.max(a, b),
};

const init = method(
  helper("scan.init", {}, ({ toTypeOf }, { identity }: Monoid, model: number) =>
    toTypeOf(model, identity),
  ),
);

const join = method(
  helper("scan.join", {}, ({ toTypeOf }, { operator, args }: Monoid, a: number, b: number) =>
    toTypeOf(b, operator(a, b, args)),
  ),
);

const scanKernel = kernel("scan", (i, call: ScanArguments, { prefix, toTypeOf }) => {
  const { kind, x, y, operator, initial, args } = call;
  // Nothing comes after the term past the end, so its value does not matter.
  const term = kind === "total" && i === x.length ? toTypeOf(x, 0) : x[i];
  const before = prefix(term);
  const own = kind === "inclusive" ? toTypeOf(x, operator(before, term, args)) : before;
  y[i] = initial === undefined ? own : operator(toTypeOf(x, initial), own, args);
});

function scan<Args>(
  caller: "inclusiveScan" | "exclusiveScan",
  input: Operand,
  output: Operand,
  { operator = "sum", identity, initial, args }: ScanOptions<Args> = {},
): void {
  withOperands(caller, [input, output], (operands) => {
    const source = operands.vector("input", input);
    const y = operands.outputLike(source, output, args);
    const withTotal = caller === "exclusiveScan" && y.size === source.size + 1;
    if (!withTotal) operands.requireShape("output", y, source.shape);
    const element = (name: string, value: ScalarLike | undefined) =>
      value === undefined ? undefined : toElement(caller, name, value, y.dtype);

    const isBuiltIn = typeof operator === "string";
    if (isBuiltIn) {
      requireChoice(caller, "operator", operator, Object.keys(BUILT_IN));
      if (identity !== undefined)
        refuse(caller, "identity", `left out for "${operator}"`, identity);
      if (operator === "min" || operator === "max") {
        operands.requireOrdered("input", source, "a function as the operator");
      }
    } else {
      operands.requireFunction("operator", operator);
      if (identity === undefined) refuse(caller, "identity", "given with a function", identity);
    }
    const custom = { operator, identity: element("identity", identity), args, init, join };
    const call = {
      kind: caller === "inclusiveScan" ? "inclusive" : withTotal ? "total" : "exclusive",
      x: operands.apartOrAligned(source, y),
      y,
      operator: isBuiltIn ? BUILT_IN[operator] : operator,
      initial: element("initial", initial),
      args: args as Opaque,
    } as const;
    const options = { reducer: isBuiltIn ? operator : custom, into: null };
    parallelScan(range(y.size, { space: operands.space }), scanKernel, call, options);
  });
}

/**
 * output[i] ← input[0] ⊕ … ⊕ input[i]. The two may overlap.
 *
 * @throws {ArgumentError} if lengths, types or spaces differ.
 */
export function inclusiveScan<T extends DType, Args = unknown>(
  input: Operand<T>,
  output: Operand<NoInfer<T>>,
  options?: ScanOptions<Args>,
): void {
  scan("inclusiveScan", input, output, options);
}

/**
 * output[i] ← input[0] ⊕ … ⊕ input[i − 1], which is the identity for i = 0. The two may overlap.
 * The output may have one element more than the input, and then ends with the total.
 *
 * @throws {ArgumentError} if lengths, types or spaces do not fit.
 */
export function exclusiveScan<T extends DType, Args = unknown>(
  input: Operand<T>,
  output: Operand<NoInfer<T>>,
  options?: ScanOptions<Args>,
): void {
  scan("exclusiveScan", input, output, options);
}
