import { ArgumentError, parallelFor, range, type Vector, type View } from "@sitos/core";
import { Helper, isHost, libraryKernel, refuse, requireChoice } from "@sitos/core/internal";
import { binSort } from "./bin/bin.ts";
import { bitonicSort, tileLengthOf } from "./bitonic/bitonic.ts";
import type { Less } from "./bitonic/network.ts";
import { type Entries, workspace } from "./entries.ts";
import { isMeantAsVector, Operands, type VectorLike } from "./operands.ts";
import { KEY_TYPES } from "./order.ts";
import { radixSortOnDevice } from "./radix/device-radix.ts";
import { radixSortOnHost } from "./radix/host-radix.ts";

const ALGORITHMS = ["auto", "radix", "bitonic", "bin"] as const;

/** Options of `sort` and `argsort`. */
export interface SortOptions {
  /** `"auto"` by default. `"radix"` and `"bin"` are stable; `"bitonic"` needs no workspace. */
  algorithm?: (typeof ALGORITHMS)[number];
  /**
   * Whether key a goes strictly before key b: a function in the kernel language, or a helper. With
   * it, keys may have any type, and the algorithm is `"bitonic"`.
   */
  less?: Less | Helper<Less>;
}

function requireOptions(
  caller: string,
  operands: Operands,
  keys: View,
  options: SortOptions,
): void {
  if (typeof options !== "object" || options === null) {
    refuse(caller, "options", "an object, such as { less: (a, b) => a > b }", options);
  }
  if ("values" in options) {
    throw new ArgumentError(
      `${caller}: values are not an option; pass them as the second argument of sort.`,
    );
  }
  const { algorithm = "auto", less } = options;
  requireChoice(caller, "algorithm", algorithm, ALGORITHMS);
  if (less === undefined) {
    operands.requireType("keys", keys, KEY_TYPES, " To order other types, pass { less }.");
  } else if (typeof less !== "function" && !(less instanceof Helper)) {
    refuse(caller, "less", "a function or a helper", less);
  } else if (algorithm !== "auto" && algorithm !== "bitonic") {
    refuse(caller, "algorithm", '"auto" or "bitonic" when less is given', algorithm);
  }
}

function choose(entries: Entries, less: SortOptions["less"]): SortOptions["algorithm"] {
  const { keys, values } = entries;
  // One tile takes a GPU one launch, against a dozen. Without values, stability cannot be seen.
  const isOneTile = !isHost(keys.space) && !values && keys.size <= tileLengthOf(entries);
  return less || isOneTile ? "bitonic" : "radix";
}

function sortEntries(entries: Entries, { algorithm = "auto", less }: SortOptions): void {
  if (entries.keys.size < 2) return;
  const chosen = algorithm === "auto" ? choose(entries, less) : algorithm;
  if (chosen === "bitonic") bitonicSort(entries, less);
  else if (chosen === "bin") binSort(entries);
  else if (isHost(entries.keys.space)) radixSortOnHost(entries);
  else radixSortOnDevice(entries);
}

/**
 * Sorts i32, u32, f32 or f64 keys in place, on their space, in the order of a typed array's own
 * `sort`: ascending, with −0 before 0 and NaNs last. It takes O(n) time and room for a second copy.
 * Typed arrays are copied in and out.
 *
 * @throws {ArgumentError} unless `keys` is a writable vector that the options can order.
 * @throws {MemoryError} if the workspace does not fit.
 */
export function sort(keys: VectorLike, options?: SortOptions): void;
/**
 * Sorts keys in place, and moves a value of any type with each. Equal keys keep their order, unless
 * the algorithm is `"bitonic"`.
 *
 * @throws {ArgumentError} if `values` differs from `keys` in length or memory, or overlaps it.
 */
export function sort(keys: VectorLike, values: VectorLike, options?: SortOptions): void;
export function sort(
  keys: VectorLike,
  second?: VectorLike | SortOptions,
  third?: SortOptions,
): void {
  const hasValues = isMeantAsVector(second) || second instanceof Promise || third !== undefined;
  const values = hasValues ? (second as VectorLike | undefined) : undefined;
  const options = (hasValues ? third : (second as SortOptions | undefined)) ?? {};
  using operands = new Operands("sort", { keys, values });
  const keyView = operands.output("keys", keys);
  const valueView = values === undefined ? undefined : operands.output("values", values, keyView);
  requireOptions("sort", operands, keyView, options);
  sortEntries({ keys: keyView, values: valueView }, options);
  operands.copyBack();
}

const numberKernel = libraryKernel(
  "argsort.number",
  (i, { keys, copy, order }: Record<"keys" | "copy" | "order", Vector>) => {
    copy[i] = keys[i];
    order[i] = i;
  },
);

/**
 * Writes the permutation that would sort `keys`, which stay as they are: keys[order[0]] goes first.
 * Order, stability and cost are those of `sort` with values.
 *
 * @throws {ArgumentError} unless `order` is a writable i32 vector as long as `keys`, in its memory.
 * @throws {MemoryError} if the workspace does not fit.
 */
export function argsort(
  keys: VectorLike,
  order: View<"i32"> | Int32Array,
  options: SortOptions = {},
): void {
  using operands: Operands = new Operands("argsort", { keys, order });
  const keyView = operands.input("keys", keys);
  const orderView = operands.output("order", order, keyView);
  operands.requireType("order", orderView, ["i32"]);
  requireOptions("argsort", operands, keyView, options);
  const copy = workspace(operands.scope, keyView, keyView.dtype);
  parallelFor(range(copy.size), numberKernel, { keys: keyView, copy, order: orderView });
  sortEntries({ keys: copy, values: orderView }, options);
  operands.copyBack();
}
