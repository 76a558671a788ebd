/** Storage that the user reaches directly: their own GPU buffer, or a typed array on the heap. */
import { ArgumentError } from "../errors.ts";
import { heap } from "../memory/heap.ts";
import { type DType, elementBytes, type NumberArray, scalarTypeOf } from "../scalars/dtype.ts";
import { executorOf, isHost, type Space } from "../spaces/space.ts";
import { DeviceMemory } from "../spaces/webgpu/device-memory.ts";
import { Usage } from "../spaces/webgpu/flags.ts";
import { describeBytes, refuse, requireInteger } from "../validate.ts";
import type { ViewOptions } from "./allocate.ts";
import { describeShape, isDense, layOut, spanOf } from "./geometry.ts";
import { Handle } from "./handle.ts";

/** How to look at a GPU buffer. */
export interface WrapOptions<T extends DType = DType> extends ViewOptions<T> {
  /** The space of the buffer's device: `await webgpu({ device })`. */
  space: Space;
  /** How many elements of the buffer come before the view's first; 0 by default. */
  offset?: number;
}

const WRAP = "View.wrap";

const NEEDED_USAGE = {
  STORAGE: Usage.storage,
  COPY_SRC: Usage.copySource,
  COPY_DST: Usage.copyTarget,
};

/** Kernels bind a buffer whole, as an array of at least one element. */
function requireBindable(buffer: GPUBuffer, element: number, { limits }: GPUDevice): void {
  if (typeof buffer?.mapAsync !== "function") refuse(WRAP, "buffer", "a GPUBuffer", buffer);
  const missing = Object.entries(NEEDED_USAGE).filter(([, flag]) => !(buffer.usage & flag));
  if (missing.length > 0) {
    const flags = missing.map(([name]) => `GPUBufferUsage.${name}`).join(" | ");
    throw new ArgumentError(`${WRAP}: the buffer's usage lacks ${flags}.`);
  }
  if (buffer.mapState !== "unmapped") {
    throw new ArgumentError(`${WRAP}: the buffer is mapped. Call its unmap() first.`);
  }
  const { size } = buffer;
  const limit = limits.maxStorageBufferBindingSize;
  if (size % 4 !== 0 || size < element || size > limit) {
    const sizes = `a multiple of 4 from ${describeBytes(element)} to ${describeBytes(limit)}`;
    refuse(WRAP, "the buffer's size", sizes, size);
  }
}

/** A handle on the user's buffer. Validates everything but its device, which WebGPU hides. */
export function wrapBuffer(
  buffer: GPUBuffer,
  shape: readonly number[],
  options: WrapOptions,
): Handle {
  const space = executorOf(options?.space, WRAP);
  const { memory } = space;
  if (!(memory instanceof DeviceMemory)) {
    refuse(WRAP, "space", "await webgpu({ device }), with the buffer's device", space.name);
  }
  const { dtype = "f64", offset = 0, label = buffer?.label || "buffer" } = options;
  const element = elementBytes(scalarTypeOf(dtype, WRAP));
  requireBindable(buffer, element, memory.commands.device);
  requireInteger(WRAP, "offset", offset);
  const geometry = { ...layOut(WRAP, shape, options), offset };
  const needed = (offset + spanOf(geometry)) * element;
  if (needed > buffer.size) {
    throw new ArgumentError(
      `${WRAP}: ${dtype} elements of shape ${describeShape(shape)} at offset ${offset} reach ` +
        `byte ${needed}, but the buffer has ${buffer.size}.`,
    );
  }
  const storage = memory.adopt(buffer, label);
  storage.exposed = true;
  return new Handle({ storage, geometry, dtype, space, label, access: "read-write" });
}

/** The typed array over a dense host view's storage. */
export function windowOn(handle: Handle): NumberArray {
  const { geometry, scalar, storage, space } = handle.live("hostArray");
  if (!isHost(space)) {
    throw new ArgumentError(`hostArray: ${handle} is on ${space.name}. Use await view.read().`);
  }
  if (!isDense(geometry, "right") && !isDense(geometry, "left")) {
    throw new ArgumentError(`hostArray: ${handle} has gaps or tiles. Use await view.read().`);
  }
  const address = storage.address + handle.byteOffset;
  return new scalar.Array(heap.buffer, address, handle.size * scalar.components);
}

/** Keeps the finalizer from freeing storage that is now only reachable through an array. */
const handlesByArray = new WeakMap<NumberArray, Handle>();

/** A window that the user may keep, and write through at any time. */
export function exposeArray(handle: Handle): NumberArray {
  const array = windowOn(handle);
  handle.touch("hostArray");
  handle.storage.exposed = true;
  handlesByArray.set(array, handle);
  return array;
}
