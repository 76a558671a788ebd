/**
 * Gives each column a row in which it has a large entry, so that these pairs can be ordered like a
 * symmetric matrix's diagonal. Large means of greatest product, which is an
 * assignment problem, solved here by shortest augmenting paths. An entry's cost is the number of
 * whole octaves by which it is below its row's largest. So coarse a cost makes many ties, and those
 * end most searches early.
 */
import { MAX_INDEX } from "@sitos/core/internal";
import type { HostPattern } from "@sitos/graph/internal";
import { type Magnitudes, singular } from "./magnitudes.ts";
import { NONE, RisingQueue } from "./rising-queue.ts";

/** A diagonal entry is as good as one this many octaves larger: it keeps a symmetric pattern so. */
const DIAGONAL_BONUS = 4;

/** The cost of a zero, which is never matched. */
const BARRED = -1;

const double = new Float64Array(1);
const words = new Int32Array(double.buffer);

/** ⌊−log₂ x⌋ for 0 ≤ x ≤ 1, give or take one. Like the heap, it assumes little-endian words. */
function octavesBelowOne(x: number): number {
  double[0] = x;
  return 1_022 - (words[1] >> 20);
}

/** Each entry's cost, and each column's least. As prices, those leave each column a free entry. */
function costsOf({ rowOffsets, columns }: HostPattern, { sizes, weights }: Magnitudes) {
  const costs = new Int32Array(columns.length);
  const least = new Int32Array(weights.length).fill(MAX_INDEX);
  for (let i = 0; i < weights.length; i++) {
    const weight = weights[i];
    for (let k = rowOffsets[i], end = rowOffsets[i + 1]; k < end; k++) {
      const j = columns[k];
      const bonus = j === i ? DIAGONAL_BONUS : 0;
      const cost = Math.max(octavesBelowOne(Math.abs(sizes[k]) * weight) - bonus, 0);
      costs[k] = sizes[k] === 0 ? BARRED : cost;
      if (sizes[k] !== 0 && cost < least[j]) least[j] = cost;
    }
  }
  return { costs, least };
}

/** Whether every diagonal entry costs nothing, which spares the search. */
function hasLargeDiagonal({ rowOffsets, columns }: HostPattern, { sizes, weights }: Magnitudes) {
  const least = 2 ** -(DIAGONAL_BONUS + 1);
  for (let i = 0; i < weights.length; i++) {
    let k = rowOffsets[i];
    while (k + 1 < rowOffsets[i + 1] && columns[k] < i) k++;
    if (columns[k] !== i || Math.abs(sizes[k]) * weights[i] <= least) return false;
  }
  return true;
}

/**
 * A matching of least cost among those of its rows. The prices prove it: no entry costs less than
 * its row's and its column's together, and a matched one costs just that.
 */
class Assignment {
  readonly rowOf: Int32Array;
  readonly columnOf: Int32Array;
  readonly #pattern: HostPattern;
  readonly #costs: Int32Array;
  readonly #rowPrices: Int32Array;
  readonly #columnPrices: Int32Array;
  /** For the search from row `#searchOf[j]`: the shortest path to column j, and its last row. */
  readonly #searchOf: Int32Array;
  readonly #distances: Int32Array;
  readonly #reachedFrom: Int32Array;
  /** The matched columns that a search has left behind. */
  readonly #settled: Int32Array;
  /** The entries by which it has reached others. */
  readonly #waiting: RisingQueue;

  constructor(pattern: HostPattern, { costs, least }: ReturnType<typeof costsOf>) {
    const n = pattern.rowOffsets.length - 1;
    const indices = () => new Int32Array(n).fill(NONE);
    this.rowOf = indices();
    this.columnOf = indices();
    this.#pattern = pattern;
    this.#costs = costs;
    this.#rowPrices = new Int32Array(n);
    this.#columnPrices = least;
    this.#searchOf = indices();
    this.#distances = new Int32Array(n);
    this.#reachedFrom = indices();
    this.#settled = indices();
    this.#waiting = new RisingQueue(costs.length);
  }

  /** Matches free rows with free columns at no cost beyond their prices. */
  takeFreePairs(onlyDiagonal: boolean): void {
    const { rowOffsets, columns } = this.#pattern;
    const { rowOf, columnOf } = this;
    for (let i = 0; i < rowOf.length; i++) {
      for (let k = rowOffsets[i]; k < rowOffsets[i + 1] && columnOf[i] === NONE; k++) {
        const j = columns[k];
        const isFree = this.#costs[k] === this.#columnPrices[j];
        if (!isFree || rowOf[j] !== NONE || (onlyDiagonal && j !== i)) continue;
        rowOf[j] = i;
        columnOf[i] = j;
      }
    }
  }

  /** Matches a free row, by Dijkstra's search for a free column. Returns whether there is one. */
  augment(root: number): boolean {
    const { rowOffsets, columns } = this.#pattern;
    const { rowOf, columnOf } = this;
    const costs = this.#costs;
    const rowPrices = this.#rowPrices;
    const columnPrices = this.#columnPrices;
    const searchOf = this.#searchOf;
    const distances = this.#distances;
    const settled = this.#settled;
    const waiting = this.#waiting;
    let nearestFree = NONE;
    let shortest = MAX_INDEX;
    let count = 0;
    for (let i = root, distance = 0; distance < shortest; ) {
      const start = distance - rowPrices[i];
      for (let k = rowOffsets[i], end = rowOffsets[i + 1]; k < end; k++) {
        const j = columns[k];
        const through = start + costs[k] - columnPrices[j];
        if (costs[k] === BARRED || through >= shortest) continue;
        if (searchOf[j] === root && through >= distances[j]) continue;
        searchOf[j] = root;
        distances[j] = through;
        this.#reachedFrom[j] = i;
        if (rowOf[j] === NONE) {
          nearestFree = j;
          shortest = through;
        } else waiting.add(k, through);
      }
      // A column that has since come nearer is passed over.
      let k = waiting.takeBelow(shortest);
      while (k !== NONE && distances[columns[k]] !== waiting.least) k = waiting.takeBelow(shortest);
      if (k === NONE) break;
      distance = waiting.least;
      settled[count++] = columns[k];
      i = rowOf[columns[k]];
    }
    waiting.clear();
    if (nearestFree === NONE) return false;

    rowPrices[root] += shortest;
    for (let k = 0; k < count; k++) {
      const j = settled[k];
      rowPrices[rowOf[j]] += shortest - distances[j];
      columnPrices[j] -= shortest - distances[j];
    }
    for (let j = nearestFree; j !== NONE; ) {
      const i = this.#reachedFrom[j];
      const released = columnOf[i];
      rowOf[j] = i;
      columnOf[i] = j;
      j = released;
    }
    return true;
  }
}

/**
 * The row of each column of a clean pattern, or nothing if the diagonal will do. It takes
 * O(rows · nnz) at worst, and usually a few passes over the entries.
 *
 * @throws {NumericalError} if the entries that are not zero admit no such matching.
 */
export function matchRows(
  caller: string,
  pattern: HostPattern,
  magnitudes: Magnitudes,
): Int32Array | undefined {
  if (hasLargeDiagonal(pattern, magnitudes)) return undefined;
  const assignment = new Assignment(pattern, costsOf(pattern, magnitudes));
  assignment.takeFreePairs(true);
  assignment.takeFreePairs(false);
  for (let row = 0; row < assignment.columnOf.length; row++) {
    if (assignment.columnOf[row] !== NONE || assignment.augment(row)) continue;
    throw singular(caller, row, "has no pivot, as other rows need all its columns that are not 0");
  }
  return assignment.rowOf.every((row, j) => row === j) ? undefined : assignment.rowOf;
}
