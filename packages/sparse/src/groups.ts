/** Grouping a list by its keys: a stable counting sort, which is sequential, on the host. */

/** Items in groups: group g has `members[offsets[g]]` up to `members[offsets[g + 1]]`. */
export interface Groups {
  readonly offsets: Int32Array;
  readonly members: Int32Array;
}

/**
 * Groups items by their keys, which lie below `groups`, in O(items + groups). The items are the
 * indices of `keys` unless they are listed, and keep their order within a group.
 */
export function groupBy(keys: Int32Array, groups: number, items?: Int32Array): Groups {
  const count = (items ?? keys).length;
  const offsets = new Int32Array(groups + 1);
  const members = new Int32Array(count);
  for (let k = 0; k < count; k++) offsets[keys[items ? items[k] : k]]++;
  for (let group = 1; group <= groups; group++) offsets[group] += offsets[group - 1];
  for (let k = count - 1; k >= 0; k--) {
    const item = items ? items[k] : k;
    members[--offsets[keys[item]]] = item;
  }
  return { offsets, members };
}

/** The number of groups that these keys need. */
export function groupCount(keys: Int32Array): number {
  let largest = -1;
  for (let k = 0; k < keys.length; k++) largest = Math.max(largest, keys[k]);
  return largest + 1;
}
