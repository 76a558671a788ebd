/** Where a view's elements lie, for libraries that must know. */
import { heap } from "../memory/heap.ts";
import type { NumberArray } from "../scalars/dtype.ts";
import { isHost } from "../spaces/space.ts";
import { spanOf } from "./geometry.ts";
import { handleOf, type View } from "./view.ts";

/** Whether every index leads to the same element in both views. */
export function viewsCoincide(a: View, b: View): boolean {
  if (a === b) return true;
  const [first, second] = [handleOf(a, "viewsCoincide", "a"), handleOf(b, "viewsCoincide", "b")];
  const placement = ({ geometry: { offset, shape, strides, tiling } }: typeof first): string =>
    JSON.stringify([offset, shape, strides, tiling]);
  return (
    first.storage === second.storage &&
    first.scalar === second.scalar &&
    placement(first) === placement(second)
  );
}

/**
 * The heap from a host view's first element to its last, gaps included, for native code to use at
 * once. It counts as one write, or none. A view on a device or in tiles has no such span.
 */
export function hostSpan(view: View, purpose: "read" | "write"): NumberArray | undefined {
  const handle = handleOf(view, "hostSpan", "view");
  const { geometry, scalar, storage, space } = handle;
  if (!isHost(space) || geometry.tiling) return undefined;
  if (purpose === "write") handle.touch("hostSpan");
  const address = storage.address + handle.byteOffset;
  return new scalar.Array(heap.buffer, address, spanOf(geometry) * scalar.components);
}
