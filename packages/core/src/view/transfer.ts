import { ArgumentError } from "../errors.ts";
import { heap } from "../memory/heap.ts";
import { during, unobserved } from "../profiling/hooks.ts";
import type { NumberArray } from "../scalars/dtype.ts";
import { refuse } from "../validate.ts";
import { copyElements } from "./element-kernels.ts";
import { describeShape, isDense, layOut, transposeGeometry } from "./geometry.ts";
import { Handle, overlaps } from "./handle.ts";

type Side = "host" | "device";

const sideOf = (handle: Handle): Side => (handle.storage.memory === heap ? "host" : "device");

/** A copy is one activity. The temporaries and kernels that it takes depend on the space. */
function asCopy<T>({ label, byteLength: bytes }: Handle, from: Side, to: Side, work: () => T): T {
  return during({ type: "copy", label, from, to, bytes }, () => unobserved(work));
}

/** Calls `use` with a temporary row-major twin of a view, in the same space. */
function withTwin<T>(handle: Handle, use: (twin: Handle) => T): T {
  const geometry = layOut("copy", handle.geometry.shape, {});
  const twin = Handle.allocate({ ...handle, geometry }, false);
  try {
    return use(twin);
  } finally {
    twin.dispose();
  }
}

/** Rejects if the view's own queue, or the one that last wrote it, has failed. */
function settle({ space, storage }: Handle): Promise<unknown> {
  return Promise.all([space.settle(), storage.writer?.settle()]);
}

function download(source: Handle): Promise<ArrayBuffer> {
  if (isDense(source.geometry, "right")) {
    return source.storage.memory.download(source.storage, source.byteOffset, source.byteLength);
  }
  return withTwin(source, (twin) => {
    copyElements(source, twin);
    return download(twin);
  });
}

function upload(target: Handle, bytes: Uint8Array): void {
  if (isDense(target.geometry, "right")) {
    target.storage.memory.upload(target.storage, target.byteOffset, bytes);
    return;
  }
  withTwin(target, (twin) => {
    upload(twin, bytes);
    copyElements(twin, target);
  });
}

function copyWithin(source: Handle, target: Handle): void {
  const bothDense = (order: "right" | "left"): boolean =>
    isDense(source.geometry, order) && isDense(target.geometry, order);
  if (overlaps(source, target)) {
    withTwin(source, (twin) => {
      copyWithin(source, twin);
      copyWithin(twin, target);
    });
  } else if (source.storage !== target.storage && (bothDense("right") || bothDense("left"))) {
    const { storage, byteOffset, byteLength } = source;
    storage.memory.copy(storage, byteOffset, target.storage, target.byteOffset, byteLength);
  } else {
    copyElements(source, target);
  }
}

/** Copies from the host to a device at once, so that later calls on the device see the data. */
function copyFromHost(source: Handle, target: Handle): void {
  if (isDense(source.geometry, "right")) {
    upload(target, heap.bytesAt(source.storage.address + source.byteOffset, source.byteLength));
    return;
  }
  withTwin(source, (twin) => {
    copyElements(source, twin);
    copyFromHost(twin, target);
  });
}

/** The target's storage is held until the bytes arrive, whatever becomes of the view. */
async function copyFromDevice(source: Handle, target: Handle): Promise<void> {
  const held = target.derive("copy", { owner: undefined });
  try {
    const [bytes] = await Promise.all([download(source), settle(source)]);
    held.touch("copy");
    unobserved(() => upload(held, new Uint8Array(bytes)));
  } finally {
    held.dispose();
  }
}

/** Bytes cross between memories in row-major order, which a column-major view's transpose has. */
function inTravelOrder(source: Handle, target: Handle): [Handle, Handle] {
  if (!isDense(source.geometry, "left") || !isDense(target.geometry, "left")) {
    return [source, target];
  }
  const transposed = (owner: Handle): Handle =>
    owner.derive("copy", { geometry: transposeGeometry(owner.geometry), owner });
  return [transposed(source), transposed(target)];
}

/** A copy of a view's elements, in row-major order. */
export async function readArray(source: Handle): Promise<NumberArray> {
  source.live("read");
  const [bytes] = await Promise.all([
    asCopy(source, sideOf(source), "host", () => download(source)),
    settle(source),
  ]);
  return new source.scalar.Array(bytes);
}

function toStoredForm(caller: string, target: Handle, data: ArrayLike<number>): NumberArray {
  if (data instanceof target.scalar.Array) return data;
  const array = new target.scalar.Array(data.length);
  const { primitive } = target.scalar;
  const isInteger = primitive === "i32" || primitive === "u32";
  for (let k = 0; k < data.length; k++) {
    if (typeof data[k] !== "number") refuse(caller, `data[${k}]`, "a number", data[k]);
    array[k] = data[k];
    if (isInteger && array[k] !== data[k]) {
      refuse(caller, `data[${k}]`, `a whole number that fits ${primitive}`, data[k]);
    }
  }
  return array;
}

/** Replaces a view's elements by `data`, given in row-major order. */
export function writeArray(caller: string, target: Handle, data: ArrayLike<number>): void {
  const expected = target.live(caller).size * target.scalar.components;
  if (typeof data?.length !== "number") refuse(caller, "data", "an array of numbers", data);
  if (data.length !== expected) {
    throw new ArgumentError(
      `${caller}: data has ${data.length} numbers, but ${target} holds ${expected}.`,
    );
  }
  const { buffer, byteOffset, byteLength } = toStoredForm(caller, target, data);
  target.touch(caller);
  const bytes = new Uint8Array(buffer, byteOffset, byteLength);
  asCopy(target, "host", sideOf(target), () => upload(target, bytes));
}

/**
 * Copies between any two views of one shape and element type. Only a copy out of a device's
 * memory has to wait, and only that returns a promise.
 */
export function copyView(caller: string, source: Handle, target: Handle): Promise<void> | void {
  const shapeOf = (handle: Handle): string => describeShape(handle.live(caller).geometry.shape);
  if (shapeOf(source) !== shapeOf(target) || source.scalar !== target.scalar) {
    const rule = "Their shapes and element types must be equal";
    throw new ArgumentError(`${caller}: cannot copy ${source} into ${target}. ${rule}.`);
  }
  target.touch(caller);
  return asCopy(target, sideOf(source), sideOf(target), () => {
    if (source.storage.memory === target.storage.memory) return copyWithin(source, target);
    const copy = sideOf(source) === "host" ? copyFromHost : copyFromDevice;
    return copy(...inTravelOrder(source, target));
  });
}
