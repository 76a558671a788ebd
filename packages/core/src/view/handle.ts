import type { ViewType } from "@sitos/compiler";
import { ArgumentError, DisposedError } from "../errors.ts";
import type { ViewBinding } from "../launch/view-binding.ts";
import type { Storage } from "../memory/storage.ts";
import { type DType, type ScalarType, scalarTypeOf } from "../scalars/dtype.ts";
import type { Executor } from "../spaces/space.ts";
import { describeShape, type Geometry, sizeOf, spanOf } from "./geometry.ts";

/** All that a view is: some storage, and a way to look at it. */
export interface ViewParts {
  readonly storage: Storage;
  readonly geometry: Geometry;
  readonly dtype: DType;
  readonly space: Executor;
  readonly label: string;
  readonly access: ViewType["access"];
}

/** The key under which a view keeps its handle, and by which launches know a view. */
export const HANDLE = Symbol("handle");

/** Releases the storage of handles that were dropped without `dispose()`. */
const backstop = new FinalizationRegistry<Storage>((storage) => storage.release());

/** One counted reference to storage: the part of a view that launches and copies work with. */
export class Handle implements ViewParts {
  readonly storage: Storage;
  readonly geometry: Geometry;
  readonly dtype: DType;
  readonly space: Executor;
  readonly label: string;
  readonly access: ViewType["access"];
  readonly scalar: ScalarType;
  readonly size: number;
  /** How launches pass this view, worked out at the first one. */
  binding: ViewBinding | undefined;
  fixedBinding: ViewBinding | undefined;
  disposed = false;

  constructor(parts: ViewParts) {
    this.storage = parts.storage;
    this.geometry = parts.geometry;
    this.dtype = parts.dtype;
    this.space = parts.space;
    this.label = parts.label;
    this.access = parts.access;
    this.scalar = scalarTypeOf(parts.dtype);
    this.size = sizeOf(parts.geometry.shape);
    this.storage.retain();
    backstop.register(this, this.storage, this);
  }

  /** A handle on new storage. */
  static allocate(parts: Omit<ViewParts, "storage" | "access">, zeroed: boolean): Handle {
    const bytes = spanOf(parts.geometry) * elementBytes(scalarTypeOf(parts.dtype));
    const storage = parts.space.memory.allocate(bytes, zeroed, parts.label);
    return new Handle({ ...parts, storage, access: "read-write" });
  }

  get [HANDLE](): Handle {
    return this;
  }

  /** Where the first element lies in the storage. */
  get byteOffset(): number {
    return this.geometry.offset * elementBytes(this.scalar);
  }

  /** The bytes of the elements themselves, without padding or gaps. */
  get byteLength(): number {
    return this.size * elementBytes(this.scalar);
  }

  /** Another handle on the same storage. */
  derive(caller: string, changes: Partial<ViewParts>): Handle {
    return new Handle({ ...this.live(caller), ...changes });
  }

  /** This handle, unless it has been disposed. */
  live(caller: string): this {
    if (this.disposed) throw new DisposedError(`${caller}: ${this} has been disposed.`);
    return this;
  }

  /** Counts a write that is about to happen, unless the handle does not allow one. */
  touch(caller: string): void {
    if (this.live(caller).access === "read-only") {
      throw new ArgumentError(`${caller}: ${this} is read-only.`);
    }
    this.storage.version++;
  }

  dispose(): void {
    if (this.disposed) return;
    this.disposed = true;
    backstop.unregister(this);
    this.storage.release();
  }

  toString(): string {
    return `the ${this.dtype} view "${this.label}" of shape ${describeShape(this.geometry.shape)}`;
  }
}

/** The bytes in one element. */
export function elementBytes(scalar: ScalarType): number {
  return scalar.components * scalar.Array.BYTES_PER_ELEMENT;
}

/** Whether two views might share an element. Interleaved views of one stride are told apart. */
export function overlaps(a: Handle, b: Handle): boolean {
  if (a.storage !== b.storage || a.size === 0 || b.size === 0) return false;
  const [first, second] = a.byteOffset <= b.byteOffset ? [a, b] : [b, a];
  const gap = second.byteOffset - first.byteOffset;
  if (gap >= spanOf(first.geometry) * elementBytes(first.scalar)) return false;
  if (a.scalar !== b.scalar || a.geometry.tiling || b.geometry.tiling) return true;
  // Seen modulo the largest stride, each view covers one interval: a column block, say.
  const period = Math.max(...a.geometry.strides, 1);
  const width = ({ geometry: { shape, strides } }: Handle): number =>
    shape.reduce((sum, n, d) => (strides[d] % period ? sum + (n - 1) * strides[d] : sum), 1);
  const shift = (second.geometry.offset - first.geometry.offset) % period;
  return shift < width(first) || shift + width(second) > period;
}
