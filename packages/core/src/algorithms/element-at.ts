/** Visiting every element of a view, whatever its rank. */
import { helper } from "../kernel/helper.ts";
import type { Indexed, Vector } from "../kernel/tools.ts";
import { mdRange, type Policy } from "../launch/policy.ts";
import { isHost, type Space } from "../spaces/space.ts";
import type { View } from "../view/view.ts";

/** A full workgroup: the default tile would give a vector's workgroups only 32 invocations. */
const GPU_VECTOR_TILE = [256];

/** Every index of `view`, in the order in which its elements lie. */
export function everyElement({ shape, strides, rank }: View, space: Space): Policy<number[]> {
  const order = strides[0] < strides[rank - 1] ? "left" : "right";
  const tile = rank === 1 && !isHost(space) ? GPU_VECTOR_TILE : undefined;
  return mdRange(rank > 0 ? shape : [1], { order, tile, space });
}

/** The vector that holds the element at `index`, and where in that vector it is. */
export const elementAt = helper("elementAt", (view: Indexed<unknown>, index: readonly number[]) => {
  const last = index.length - 1;
  const line = index.reduce((part, i, d) => (d < last ? (part[i] as typeof view) : part), view);
  return [line as Vector, index[last]] as const;
});
