import { ArgumentError } from "../errors.ts";
import { type ArrayOf, type DType, dtypeOfArray, scalarTypeOf } from "../scalars/dtype.ts";
import { type ScalarLike, toElement } from "../scalars/scalar.ts";
import { defaultSpace } from "../spaces/host/host-space.ts";
import { executorOf, type Space } from "../spaces/space.ts";
import { refuse } from "../validate.ts";
import { fillElements } from "./element-kernels.ts";
import {
  describeShape,
  type Layout,
  type LayoutOptions,
  layOut,
  layoutLike,
  type Slice,
  sliceGeometry,
  transposeGeometry,
} from "./geometry.ts";
import { HANDLE, Handle } from "./handle.ts";
import { copyView, readArray, writeArray } from "./transfer.ts";

/** How to make a view. */
export interface ViewOptions<T extends DType = DType> extends LayoutOptions {
  /** The element type; `"f64"` by default. */
  dtype?: T;
  /** Where it lives and where calls on it run; `threads()` by default. */
  space?: Space;
  /** Its name in error messages and profiles. */
  label?: string;
}

/** The element type that `View.from` gives to data when no `dtype` is named. */
type DTypeOfData<D> = D extends Float32Array
  ? "f32"
  : D extends Int32Array
    ? "i32"
    : D extends Uint32Array
      ? "u32"
      : "f64";

/**
 * An array of rank 0 to 8 in some space's memory. Subviews share its storage, which is freed when
 * the last view of it is disposed. Kernels index it; the host reads and writes it whole.
 */
export class View<T extends DType = DType> implements Disposable {
  /** @internal */
  readonly [HANDLE]: Handle;

  /** @internal */
  constructor(handle: Handle) {
    this[HANDLE] = handle;
  }

  /** A view of zeros. Throws a `MemoryError` if it does not fit. */
  static zeros<T extends DType = "f64">(
    shape: readonly number[],
    options: ViewOptions<T> = {},
  ): View<NoInfer<T>> {
    return new View(allocate("View.zeros", shape, options, true));
  }

  /** A view whose elements are unspecified until they are written. */
  static uninitialized<T extends DType = "f64">(
    shape: readonly number[],
    options: ViewOptions<T> = {},
  ): View<NoInfer<T>> {
    return new View(allocate("View.uninitialized", shape, options, false));
  }

  /** A view with `value` in every element. */
  static full<T extends DType = "f64">(
    shape: readonly number[],
    value: ScalarLike,
    options: ViewOptions<T> = {},
  ): View<NoInfer<T>> {
    const view = new View<T>(allocate("View.full", shape, options, false));
    return initialise(view, () => view.fill(value));
  }

  /**
   * A view that holds a copy of `data`, which lists the elements in row-major order, a complex one
   * as its real and imaginary part. It has rank 1 unless `shape` is given.
   */
  static from<D extends ArrayLike<number>, T extends DType = DTypeOfData<D>>(
    data: D,
    options: ViewOptions<T> & { shape?: readonly number[] } = {},
  ): View<NoInfer<T>> {
    const caller = "View.from";
    if (typeof data?.length !== "number") refuse(caller, "data", "an array of numbers", data);
    const dtype = options.dtype ?? dtypeOfArray(data) ?? "f64";
    const { shape = [Math.ceil(data.length / scalarTypeOf(dtype, caller).components)] } = options;
    const view = new View<T>(allocate(caller, shape, { ...options, dtype }, false));
    return initialise(view, () => writeArray(caller, view[HANDLE], data));
  }

  get shape(): readonly number[] {
    return this[HANDLE].geometry.shape;
  }

  /** The distance, in elements, between neighbours along each dimension (within a tile, if tiled). */
  get strides(): readonly number[] {
    return this[HANDLE].geometry.strides;
  }

  get rank(): number {
    return this.shape.length;
  }

  /** The number of elements. */
  get size(): number {
    return this[HANDLE].size;
  }

  get dtype(): T {
    return this[HANDLE].dtype as T;
  }

  get layout(): Layout {
    return this[HANDLE].geometry.layout;
  }

  get space(): Space {
    return this[HANDLE].space;
  }

  get label(): string {
    return this[HANDLE].label;
  }

  /**
   * Part of this view, sharing its storage and keeping that alive. Each slice is an index, which
   * drops the dimension, a half-open range `[begin, end]` or `[begin, end, step]`, or `"all"`.
   */
  subview(...slices: Slice[]): View<T> {
    const geometry = sliceGeometry(this[HANDLE].geometry, slices);
    return new View(this[HANDLE].derive("subview", { geometry }));
  }

  /** The same storage with the dimensions in reverse order. */
  transposed(): View<T> {
    const geometry = transposeGeometry(this[HANDLE].geometry);
    return new View(this[HANDLE].derive("transposed", { geometry }));
  }

  /** The same elements through a view that refuses writes, on the host and in kernels. */
  readOnly(): View<T> {
    return new View(this[HANDLE].derive("readOnly", { access: "read-only" }));
  }

  /** The same elements through a view on which a kernel's reads, writes and `+=` are atomic. */
  atomic(): View<T> {
    const handle = this[HANDLE];
    if (handle.access === "read-only") throw new ArgumentError(`atomic: ${handle} is read-only.`);
    return new View(handle.derive("atomic", { access: "atomic" }));
  }

  /** A copy of the elements in row-major order, once the work queued on its space has run. */
  read<Own extends DType>(this: View<Own>): Promise<ArrayOf<Own>> {
    return readArray(this[HANDLE]) as Promise<ArrayOf<Own>>;
  }

  /** Replaces the elements by a copy of `data`, given in row-major order. */
  write(data: ArrayLike<number>): void {
    writeArray("write", this[HANDLE], data);
  }

  /** Sets every element to `value`. */
  fill(value: ScalarLike): void {
    const handle = this[HANDLE];
    const element = toElement("fill", "value", value, handle.scalar);
    handle.touch("fill");
    fillElements(handle, element);
  }

  /** A copy in `space`, with the same layout. It never shares storage, even within one memory. */
  async to(space: Space): Promise<View<T>> {
    const copy = this.#allocateLike("to", this.shape, space, false);
    try {
      await copyView("to", this[HANDLE], copy[HANDLE]);
      return copy;
    } catch (error) {
      copy.dispose();
      throw error;
    }
  }

  /**
   * A view of the same shape and layout in `space`, the host by default, to `deepCopy` to and
   * from. It starts as zeros. With `alias`, a view already in that memory is shared instead.
   */
  mirror(options: { space?: Space; alias?: boolean } = {}): View<T> {
    const handle = this[HANDLE];
    const space = executorOf(options.space ?? defaultSpace(), "mirror");
    if (options.alias && space.memory === handle.space.memory) {
      return new View(handle.derive("mirror", { space }));
    }
    return this.#allocateLike("mirror", this.shape, space, true);
  }

  /** A new view of another shape that keeps the elements both shapes have; the rest are zero. */
  resized(shape: readonly number[]): View<T> {
    if (shape?.length !== this.rank) {
      refuse("resized", "shape", `of the same rank as ${describeShape(this.shape)}`, shape);
    }
    const result = this.#allocateLike("resized", shape, this.space, true);
    const common = shape.map((extent, d): Slice => [0, Math.min(extent, this.shape[d])]);
    const [from, to] = [this, result].map((view) => view.subview(...common)[HANDLE]);
    try {
      return initialise(result, () => copyView("resized", from, to));
    } finally {
      from.dispose();
      to.dispose();
    }
  }

  /** Lets go of the storage. Work already queued is unaffected; calling it again does nothing. */
  dispose(): void {
    this[HANDLE].dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #allocateLike(caller: string, shape: readonly number[], space: Space, zeroed: boolean): View<T> {
    const { geometry, dtype, label } = this[HANDLE].live(caller);
    const options = { ...layoutLike(geometry), dtype, label, space: executorOf(space, caller) };
    return new View(allocate(caller, shape, options, zeroed));
  }
}

function allocate(
  caller: string,
  shape: readonly number[],
  options: ViewOptions,
  zeroed: boolean,
): Handle {
  const { dtype = "f64", label = "view" } = options;
  const space = executorOf(options.space ?? defaultSpace(), caller);
  scalarTypeOf(dtype, caller);
  return Handle.allocate({ geometry: layOut(caller, shape, options), dtype, space, label }, zeroed);
}

/** Returns a new view once `work` has filled it, or frees it if `work` throws. */
function initialise<T extends DType>(view: View<T>, work: () => unknown): View<T> {
  try {
    work();
    return view;
  } catch (error) {
    view.dispose();
    throw error;
  }
}

/** The live handle of an argument that must be a view. */
export function handleOf(view: View, caller: string, name: string): Handle {
  if (!(view instanceof View)) refuse(caller, name, "a View", view);
  return view[HANDLE].live(caller);
}

/**
 * destination ← source, between any layouts and spaces. Their shapes and element types must be
 * equal; they may overlap. Within one memory, or to a device, it is queued before the call returns.
 */
export async function deepCopy<T extends DType>(
  source: View<T>,
  destination: View<NoInfer<T>>,
): Promise<void> {
  const from = handleOf(source, "deepCopy", "source");
  await copyView("deepCopy", from, handleOf(destination, "deepCopy", "destination"));
}
