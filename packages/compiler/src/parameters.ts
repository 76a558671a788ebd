/**
 * The parameter block of a launch, in 32-bit words: this header, then for a grid each dimension's
 * begin and end, then the arguments depth first, then the views that receive a total.
 *
 * - A view: the address of its first element, in bytes; then per dimension its extent
 *   and its stride in elements and, if it is tiled, the stride between tiles and its origin.
 * - A scalar: each of its numbers. An f64 takes two words, low first. A plain number takes three:
 *   itself as f64, then as f32.
 */
export const Header = {
  /** The iterations: a range's indices, a grid's tiles or a league's teams. */
  begin: 0,
  end: 1,
  /** Where the workspace's records start, in cells. */
  records: 2,
  /** How many chunks or workgroups leave a partial result. */
  partials: 3,
  /** On a GPU: the indices per invocation in a scan, or where level-1 scratch starts, in cells. */
  span: 4,
  /** On a GPU: what a failed bounds check reports, to say whose it was. */
  tag: 5,
  words: 6,
} as const;

/**
 * The workspace is counted in cells of this many bytes. It holds records of a reduction's type,
 * in which each number or pack starts a cell per lane. Record 0 receives the total.
 */
export const CELL_BYTES = 8;
