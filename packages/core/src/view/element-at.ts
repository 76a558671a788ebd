/** Visiting every element of a view, whatever its rank. */
import { helper } from "../kernel/helper.ts";
import type { Indexed, Vector } from "../kernel/tools.ts";
import { mdRange, type Policy } from "../launch/policy.ts";
import type { Space } from "../spaces/space.ts";
import type { Geometry } from "./geometry.ts";

/** Every index of a view, in the order in which its elements lie. */
export function everyElement(
  { shape, strides }: Pick<Geometry, "shape" | "strides">,
  space: Space,
): Policy<number[]> {
  const order = strides[0] < strides[shape.length - 1] ? "left" : "right";
  return mdRange(shape.length > 0 ? shape : [1], { order, space });
}

/** The vector that holds the element at `index`, and where in that vector it is. */
export const elementAt = helper("elementAt", (view: Indexed<unknown>, index: readonly number[]) => {
  const last = index.length - 1;
  const line = index.reduce((part, i, d) => (d < last ? (part[i] as typeof view) : part), view);
  return [line as Vector, index[last]] as const;
});
