import { type DType, scalarTypeOf } from "../scalars/dtype.ts";
import { defaultSpace } from "../spaces/host/host-space.ts";
import { executorOf, type Space } from "../spaces/space.ts";
import { refuse } from "../validate.ts";
import { type LayoutOptions, layOut, layoutLike } from "./geometry.ts";
import { Handle } from "./handle.ts";

/** How to make a view. */
export interface ViewOptions<T extends DType = DType> extends LayoutOptions {
  /** The element type; `"f64"` by default. */
  dtype?: T;
  /** Where it lives and where calls on it run; `threads()` by default. */
  space?: Space;
  /** Its name in error messages and profiles. */
  label?: string;
}

/**
 * `T`, but not inferred from what the result is assigned to. Unlike `NoInfer` it leaves a plain
 * union behind, over which `ArrayOf` can distribute.
 */
export type Given<T> = [T][T extends unknown ? 0 : never];

/** A handle on new storage. Validates the shape and the options. */
export function allocate(
  caller: string,
  shape: readonly number[],
  options: ViewOptions,
  zeroed: boolean,
): Handle {
  if (typeof options !== "object" || options === null) {
    refuse(caller, "options", "an object such as { dtype, space }", options);
  }
  const { dtype = "f64", label = "view" } = options;
  const space = executorOf(options.space ?? defaultSpace(), caller);
  scalarTypeOf(dtype, caller);
  if (typeof label !== "string") refuse(caller, "label", "a string", label);
  return Handle.allocate({ geometry: layOut(caller, shape, options), dtype, space, label }, zeroed);
}

/** New storage with the model's element type, label and layout, and by default its shape. */
export function allocateLike(
  caller: string,
  model: Handle,
  { shape, space, zeroed }: { shape?: readonly number[]; space: Space; zeroed: boolean },
): Handle {
  const { geometry, dtype, label } = model.live(caller);
  const options = { ...layoutLike(geometry), dtype, label, space: executorOf(space, caller) };
  return allocate(caller, shape ?? geometry.shape, options, zeroed);
}

/** Returns a new view once `work` has filled it, or frees it if `work` throws. */
export function initialise<V extends { dispose(): void }>(view: V, work: () => unknown): V {
  try {
    work();
    return view;
  } catch (error) {
    view.dispose();
    throw error;
  }
}
