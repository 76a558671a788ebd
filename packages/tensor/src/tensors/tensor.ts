/** What sparse and dense tensors share: a shape, an element type, a space and a lifetime. */
import { DisposedError, MemoryError, type Space, type View } from "@sitos/core";
import {
  defaultSpace,
  MAX_INDEX,
  refuse,
  requireChoice,
  requireInteger,
  requireOptions,
} from "@sitos/core/internal";

/** The most modes that a tensor has. Kernels are unrolled over them. */
export const MAX_ORDER = 16;

/** The element types of tensors. */
export type TensorType = "f32" | "f64";

/** The element type that values get when no `dtype` is named. */
export type DefaultType<Values> = Values extends Float32Array ? "f32" : "f64";

/** How to make a tensor. */
export interface TensorOptions<T extends TensorType = TensorType> {
  /** By default `"f32"` if the values are a `Float32Array`, and else `"f64"`. */
  dtype?: T;
  /** Where it lives and where calls on it run; `threads()` by default. */
  space?: Space;
}

/** Checked options with their defaults. `values` are those that the tensor is made from. */
export function tensorOptions<T extends TensorType>(
  caller: string,
  options: TensorOptions<T>,
  values?: unknown,
): Required<TensorOptions<T>> {
  requireOptions(caller, options);
  const { dtype = values instanceof Float32Array ? "f32" : "f64" } = options;
  const { space = defaultSpace() } = options;
  requireChoice(caller, "dtype", dtype, ["f32", "f64"]);
  requireSpace(caller, space);
  return { dtype: dtype as T, space };
}

/** Refuses anything but a space. */
export function requireSpace(caller: string, space: Space): void {
  if (typeof space?.fence === "function") return;
  refuse(caller, "space", "serial(), threads() or await webgpu()", space);
}

/** Refuses anything but the lengths of 1 to 16 modes. */
export function requireTensorShape(caller: string, shape: readonly number[]): void {
  if (!Array.isArray(shape) || shape.length < 1 || shape.length > MAX_ORDER) {
    refuse(caller, "shape", `an array of 1 to ${MAX_ORDER} lengths`, shape);
  }
  for (const [mode, length] of shape.entries()) requireInteger(caller, `shape[${mode}]`, length);
}

/** Refuses anything but `count` numbers. `reason` says where the count comes from. */
export function requireNumbers(
  caller: string,
  name: string,
  numbers: ArrayLike<number>,
  [count, reason]: readonly [number, string],
): void {
  if (typeof numbers?.length !== "number") refuse(caller, name, "an array of numbers", numbers);
  if (numbers.length !== count) {
    refuse(caller, `the length of ${name}`, `${count}, ${reason}`, numbers.length);
  }
  if (ArrayBuffer.isView(numbers) && typeof numbers[0] === "number") return;
  for (let k = 0; k < count; k++) {
    if (typeof numbers[k] !== "number") refuse(caller, `${name}[${k}]`, "a number", numbers[k]);
  }
}

/** Refuses, before it is allocated, what no view could hold. `what` is a sentence's subject. */
export function requireCapacity(caller: string, what: string, elements: number): void {
  if (elements <= MAX_INDEX) return;
  throw new MemoryError(
    `${caller}: ${what} would take ${elements} numbers, but a view holds at most ${MAX_INDEX}.`,
  );
}

/** A shape as messages give it: "5×201×61". */
export const describeShape = (shape: readonly number[]): string => shape.join("×");

/** An array of 1 to 16 modes, stored in some way. */
export abstract class Tensor<T extends TensorType = TensorType> implements Disposable {
  /** The length of each mode. */
  readonly shape: readonly number[];
  /** The number of modes. */
  readonly order: number;
  readonly dtype: T;
  readonly space: Space;
  #owned: readonly View[] | undefined;

  /** @internal Takes over the views. */
  constructor(shape: readonly number[], values: View<T>, ...others: View[]) {
    this.shape = Object.freeze([...shape]);
    this.order = shape.length;
    this.dtype = values.dtype;
    this.space = values.space;
    this.#owned = [values, ...others];
  }

  /** @internal */
  requireLive(caller: string): void {
    if (!this.#owned) throw new DisposedError(`${caller}: the tensor has been disposed.`);
  }

  /** Frees the storage. Calling it again does nothing. */
  dispose(): void {
    for (const view of this.#owned ?? []) view.dispose();
    this.#owned = undefined;
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}
