import { HostStorage, heap } from "../memory/heap.ts";
import type { DType } from "../scalars/dtype.ts";
import { refuse, requireInteger } from "../validate.ts";
import { type Geometry, layOut, spanOf } from "./geometry.ts";
import { handleOf, View } from "./view.ts";

/**
 * The rows·columns elements of a contiguous vector from `begin` on, as an unmanaged matrix that is
 * stored by columns.
 *
 * @throws {ArgumentError} if the vector has gaps or is too short.
 */
export function columnMajorPart<T extends DType>(
  vector: View<T>,
  begin: number,
  [rows, columns]: readonly [number, number],
): View<T> {
  const caller = "columnMajorPart";
  const handle = handleOf(vector, caller, "vector");
  const { shape, strides, offset, tiling } = handle.geometry;
  const end = begin + rows * columns;
  if (shape.length !== 1 || strides[0] !== 1 || tiling || begin < 0 || end > shape[0]) {
    refuse(caller, "vector", `a contiguous vector with elements ${begin} to ${end}`, vector);
  }
  const geometry = {
    shape: [rows, columns],
    strides: [1, rows],
    offset: offset + begin,
    layout: "left",
  } as const;
  return new View(handle.derive(caller, { geometry, owner: handle.owner ?? handle }));
}

/**
 * An unmanaged view of the same storage, from the same first element, under another shape. It is
 * row-major unless strides are given. A stride of 0 repeats elements, which suits only inputs.
 *
 * @throws {ArgumentError} if the view is tiled, or if the result would reach past its last element.
 */
export function restrided<T extends DType>(
  view: View<T>,
  shape: readonly number[],
  strides?: readonly number[],
): View<T> {
  const caller = "restrided";
  const handle = handleOf(view, caller, "view");
  const { offset, tiling } = handle.geometry;
  const geometry: Geometry = strides
    ? { shape, strides, offset, layout: "strided" }
    : { ...layOut(caller, shape, {}), offset };
  if (tiling || spanOf(geometry) > spanOf(handle.geometry)) {
    refuse(caller, "view", `without tiles, and span ${spanOf(geometry)} elements`, view);
  }
  return new View(handle.derive(caller, { geometry, owner: handle.owner ?? handle }));
}

/**
 * The first elements of a vector as it was allocated, of which no other view may be left. It is
 * disposed of, and in the heap the rest of its storage is freed. Nothing is copied.
 */
export function trimmed<T extends DType>(vector: View<T>, length: number): View<T> {
  const caller = "trimmed";
  const handle = handleOf(vector, caller, "vector");
  requireInteger(caller, "length", length, 0, handle.size);
  const part = handle.derive(caller, { geometry: layOut(caller, [length], {}) });
  handle.dispose();
  if (part.storage instanceof HostStorage) heap.shrink(part.storage, part.byteLength);
  return new View(part);
}
