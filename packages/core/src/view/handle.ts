import type { ViewType } from "@sitos/compiler";
import { ArgumentError, DisposedError } from "../errors.ts";
import { HANDLE } from "../keys.ts";
import type { ViewBinding } from "../launch/view-binding.ts";
import type { Storage } from "../memory/storage.ts";
import { type DType, elementBytes, type ScalarType, scalarTypeOf } from "../scalars/dtype.ts";
import type { Executor } from "../spaces/space.ts";
import { describeShape, type Geometry, sizeOf, spanOf } from "./geometry.ts";
import { Lease } from "./lease.ts";

/** All that a view is: some storage, and a way to look at it. */
export interface ViewParts {
  readonly storage: Storage;
  readonly geometry: Geometry;
  readonly dtype: DType;
  readonly space: Executor;
  readonly label: string;
  readonly access: ViewType["access"];
  /** Set in an unmanaged view: the handle that it came from, which it keeps from the finalizer. */
  readonly owner?: Handle;
}

/** One reference to storage: the part of a view that launches and copies work with. */
export class Handle implements ViewParts {
  readonly storage: Storage;
  readonly geometry: Geometry;
  readonly dtype: DType;
  readonly space: Executor;
  readonly label: string;
  readonly access: ViewType["access"];
  readonly owner: Handle | undefined;
  readonly scalar: ScalarType;
  readonly size: number;
  /** How launches pass this view, worked out at the first one. */
  binding: ViewBinding | undefined;
  /** The same with its shape compiled in, by the first dimension that is. */
  readonly fixedBindings: ViewBinding[] = [];
  /** Absent if it is disposed or unmanaged, so as to keep no dropped sibling from the finalizer. */
  #lease: Lease | undefined;
  #released = false;

  constructor(parts: ViewParts, lease?: Lease) {
    this.storage = parts.storage;
    this.geometry = parts.geometry;
    this.dtype = parts.dtype;
    this.space = parts.space;
    this.label = parts.label;
    this.access = parts.access;
    this.owner = parts.owner;
    this.scalar = scalarTypeOf(parts.dtype);
    this.size = sizeOf(parts.geometry.shape);
    if (this.owner) return;
    this.#lease = lease ?? new Lease(parts.storage);
    this.#lease.join();
  }

  /** A handle on new storage. */
  static allocate(parts: Omit<ViewParts, "storage" | "access" | "owner">, zeroed: boolean): Handle {
    const { geometry, dtype, space, label } = parts;
    const bytes = spanOf(geometry) * elementBytes(scalarTypeOf(dtype));
    const storage = space.memory.allocate(bytes, zeroed, label);
    return new Handle({ storage, geometry, dtype, space, label, access: "read-write" });
  }

  get [HANDLE](): Handle {
    return this;
  }

  /** Whether it has been disposed or, being unmanaged, has outlived its storage. */
  get disposed(): boolean {
    return this.#released || (this.owner !== undefined && !this.storage.isHeld);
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
  derive(
    caller: string,
    changes: Partial<Pick<ViewParts, "geometry" | "space" | "access" | "owner">>,
  ): Handle {
    const { storage, dtype, label } = this.live(caller);
    // Field by field, as spreading a handle takes longer than all the rest.
    const { geometry = this.geometry, space = this.space, access = this.access } = changes;
    const { owner } = "owner" in changes ? changes : this;
    return new Handle({ storage, geometry, dtype, space, label, access, owner }, this.#lease);
  }

  /** This handle, unless it is disposed. */
  live(caller: string): this {
    if (!this.disposed) return this;
    const state = this.#released ? "has been" : "is unmanaged, and its owner has been";
    throw new DisposedError(`${caller}: ${this} ${state} disposed.`);
  }

  /** Counts a write that is about to happen, unless the handle does not allow one. */
  touch(caller: string): void {
    if (this.live(caller).access === "read-only") {
      throw new ArgumentError(`${caller}: ${this} is read-only.`);
    }
    this.storage.version++;
  }

  dispose(): void {
    this.#released = true;
    this.#lease?.leave();
    this.#lease = undefined;
  }

  toString(): string {
    return `the ${this.dtype} view "${this.label}" of shape ${describeShape(this.geometry.shape)}`;
  }
}

/** Seen modulo `period`, a view's elements lie within this many places from its first. */
function widthModulo({ shape, strides }: Geometry, period: number): number {
  return shape.reduce((width, extent, d) => width + (extent - 1) * (strides[d] % period), 1);
}

/**
 * Whether two views might share an element. It never misses one, and tells apart rows, columns and
 * blocks of one untiled view, and views that interleave with one step.
 */
export function overlaps(a: Handle, b: Handle): boolean {
  if (a.storage !== b.storage || a.size === 0 || b.size === 0) return false;
  const [first, second] = a.byteOffset <= b.byteOffset ? [a, b] : [b, a];
  const gap = second.byteOffset - first.byteOffset;
  if (gap >= spanOf(first.geometry) * elementBytes(first.scalar)) return false;
  if (a.scalar !== b.scalar || a.geometry.tiling || b.geometry.tiling) return true;
  const separates = (period: number): boolean => {
    const shift = (second.geometry.offset - first.geometry.offset) % period;
    const end = shift + widthModulo(second.geometry, period);
    return shift >= widthModulo(first.geometry, period) && end <= period;
  };
  return !a.geometry.strides.some(separates) && !b.geometry.strides.some(separates);
}
