import { mdRange, type Policy, type View } from "@sitos/core";
import { everyElement, isHost } from "@sitos/core/internal";

/** The end of a tile stalls a CPU's stream of loads, so vectors get long ones. */
const VECTOR_TILE = [8_192];

/** Every index of a vector or multivector, in the order in which its elements lie. */
export function elementsOf(x: View): Policy<number[]> {
  const { space } = x;
  if (x.rank === 2 || !isHost(space)) return everyElement(x, space);
  return mdRange([x.size] as number[], { space, tile: VECTOR_TILE });
}
