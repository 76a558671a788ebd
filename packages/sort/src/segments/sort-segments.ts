import { ArgumentError, type Scope, type View } from "@sitos/core";
import { hostArray, isHost } from "@sitos/core/internal";
import { copyEntries, workspace } from "../entries.ts";
import { Operands, type VectorLike } from "../operands.ts";
import { KEY_TYPES } from "../order.ts";
import { checkOffsetsOnDevice } from "./device-segments.ts";
import { sortValidSegments } from "./segments.ts";

const CALLER = "sortSegments";

function contiguous(scope: Scope, offsets: View<"i32">): View<"i32"> {
  if (offsets.strides[0] === 1 && offsets.layout !== "tiled") return offsets;
  const copy = workspace(scope, offsets, "i32");
  copyEntries({ keys: offsets, values: undefined }, { keys: copy, values: undefined });
  return copy;
}

function requireOffsets(offsets: Int32Array, length: number): void {
  for (let k = 0, previous = 0; k < offsets.length; previous = offsets[k++]) {
    if (offsets[k] >= previous && offsets[k] <= length) continue;
    throw new ArgumentError(
      `${CALLER}: offsets[${k}] must be from ${previous} to ${length}, but is ${offsets[k]}. ` +
        "Offsets never fall, and stay within the keys.",
    );
  }
}

/**
 * Sorts each segment offsets[s] ≤ i < offsets[s + 1] of `keys` in place and stably, in the order of
 * `sort`, and moves a value of any type with each key. Segments may have any lengths: the work is
 * shared out by entries. Keys outside them all stay. Typed arrays are copied in and out.
 *
 * @throws {ArgumentError} if the vectors do not fit together, or the offsets fall or leave the
 * keys. On `webgpu`, such offsets reject the next read or fence with a `BoundsError` instead.
 * @throws {MemoryError} if the workspace does not fit.
 */
export function sortSegments(
  offsets: View<"i32"> | Int32Array,
  keys: VectorLike,
  values?: VectorLike,
): void {
  using operands: Operands = new Operands(CALLER, { keys, values, offsets });
  const offsetView = operands.input("offsets", offsets);
  const keyView = operands.output("keys", keys);
  const valueView = values === undefined ? undefined : operands.output("values", values, keyView);
  operands.requireType("offsets", offsetView, ["i32"]);
  operands.requireType("keys", keyView, KEY_TYPES);
  if (offsetView.size === 0) {
    throw new ArgumentError(
      `${CALLER}: offsets is empty, but needs one more than there are segments.`,
    );
  }
  const bounds = contiguous(operands.scope, offsetView);
  if (isHost(keyView.space)) requireOffsets(hostArray(bounds, "read"), keyView.size);
  else checkOffsetsOnDevice(bounds, keyView);
  if (keyView.size > 1) sortValidSegments(bounds, { keys: keyView, values: valueView });
  operands.copyBack();
}
