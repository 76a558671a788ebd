/** The inverse of a permutation: position[order[k]] = k. */
export function positionsOf(order: Int32Array): Int32Array {
  const position = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) position[order[k]] = k;
  return position;
}
