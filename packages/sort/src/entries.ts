/** Keys with optional values, which every algorithm moves together. */
import { helper, parallelFor, range, type Scope, type Vector, View } from "@sitos/core";
import { libraryKernel, scalarTypeOf } from "@sitos/core/internal";

/** Vectors of one length in one memory. Work on them runs on the keys' space. */
export interface Entries {
  readonly keys: View;
  readonly values: View | undefined;
}

/** `Entries` as a kernel sees them. */
export interface KernelEntries {
  keys: Vector;
  values?: Vector;
}

/** to[j] ← from[i] */
export const move = helper(
  "sort.move",
  (from: KernelEntries, i: number, to: KernelEntries, j: number) => {
    to.keys[j] = from.keys[i];
    if (from.values && to.values) to.values[j] = from.values[i];
  },
);

const copyKernel = libraryKernel(
  "sort.copy",
  { move },
  (i, { from, to }: Record<"from" | "to", KernelEntries>, { move }) => move(from, i, to, i),
);

/** to ← from */
export function copyEntries(from: Entries, to: Entries): void {
  parallelFor(range(from.keys.size), copyKernel, { from, to });
}

/** An uninitialised vector in the space of `model`, by default with its type and length. */
export function workspace<T extends View["dtype"]>(
  scope: Scope,
  { space, size }: View,
  dtype: T,
  length = size,
): View<T> {
  return scope.use(View.uninitialized([length], { dtype, space, label: "a sort's workspace" }));
}

/** Uninitialised room for entries like these, by default as many. */
export function spareFor(scope: Scope, { keys, values }: Entries, length = keys.size): Entries {
  return {
    keys: workspace(scope, keys, keys.dtype, length),
    values: values && workspace(scope, keys, values.dtype, length),
  };
}

/** The bytes in one key and its value. */
export function entryBytes({ keys, values }: Entries): number {
  const bytesOf = ({ dtype }: View): number => {
    const { components, primitive } = scalarTypeOf(dtype);
    return components * (primitive === "f64" ? 8 : 4);
  };
  return bytesOf(keys) + (values ? bytesOf(values) : 0);
}
