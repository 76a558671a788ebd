/** B(k, l) = A(rows[k], columns[l]): submatrices, and permutations as a case of them. */

import { ArgumentError, type DType, helper, int, Scope, type Vector, View } from "@sitos/core";
import { isHost, method, refuse, requireInteger, requireOptions } from "@sitos/core/internal";
import { requireNumbers } from "@sitos/graph/internal";
import type { CrsMatrix } from "../crs-matrix.ts";
import { snapshot } from "../formats/clean.ts";
import { groupsOn } from "../formats/group.ts";
import { groupBy } from "../groups.ts";
import { filter, type Keep, type Selection, type Sieve } from "./filter.ts";
import { type IndexList, indicesOf, requireCrs, requireIndexView } from "./operands.ts";

/** The indices with begin ≤ index < end. By default it starts at 0, and ends with the matrix. */
export interface IndexRange {
  begin?: number;
  end?: number;
}

/** Options of `submatrix`. A list may be in any order and may repeat an index. */
export interface SubmatrixOptions {
  /** All by default. */
  rows?: IndexRange | IndexList;
  /** All by default. */
  columns?: IndexRange | IndexList;
}

/** Options of `permute`. In an order, element k is the old index that goes to position k. */
export interface PermuteOptions {
  /** By default the rows stay. */
  rows?: IndexList;
  /** By default the columns stay. */
  columns?: IndexList;
}

type Side = keyof SubmatrixOptions;
type Choice = Required<IndexRange> | Int32Array;

/** Where column j goes: to j − begin; to position[j]; to all of its group; or else it stays. */
interface Relabelling extends Sieve {
  range?: Required<IndexRange>;
  position?: Vector;
  groups?: { starts: Vector; order: Vector };
}

const sift = method(
  helper("submatrix.sift", (to: Relabelling, _i: number, j: number, _a: number, keep: Keep) => {
    const { range, position, groups } = to;
    if (range) {
      if (j >= range.begin && j < range.end) keep(j - range.begin);
    } else if (groups) {
      for (let s = groups.starts[j]; s < groups.starts[j + 1]; s++) keep(groups.order[s]);
    } else if (position) {
      if (position[j] >= 0) keep(position[j]);
    } else keep(j);
  }),
);

/**
 * B(k, l) = A(rows[k], columns[l]). It costs O(rows + entries) in the chosen rows; a list of
 * columns adds O(cols) on the host, and a sort of each row unless it ascends.
 *
 * @throws {ArgumentError} if an index or range leaves the matrix.
 * @throws {MemoryError} if the result does not fit.
 */
export function submatrix<T extends DType>(
  A: CrsMatrix<T>,
  options: SubmatrixOptions = {},
): Promise<CrsMatrix<T>> {
  return select("submatrix", A, options);
}

/**
 * B(k, l) = A(rows[k], columns[l]), in O(rows + cols + nnz) and a sort of each row. The same order
 * on both sides gives P·A·Pᵀ.
 *
 * @throws {ArgumentError} unless each order has every index exactly once.
 */
export function permute<T extends DType>(
  A: CrsMatrix<T>,
  options: PermuteOptions,
): Promise<CrsMatrix<T>> {
  return select("permute", A, options);
}

async function select<T extends DType>(
  caller: "submatrix" | "permute",
  A: CrsMatrix<T>,
  options: SubmatrixOptions,
): Promise<CrsMatrix<T>> {
  requireSides(caller, A, options);
  using scope = new Scope();
  const source = scope.use(snapshot(A));
  const { space } = source;
  const choose = (name: Side, side = options[name]) =>
    choiceOf(caller, name, side, name === "rows" ? A.rows : A.cols);
  // While one side is read from a device, the caller may overwrite the other.
  const chooseSlowly = async (name: Side, side = options[name]) => {
    if (side instanceof View) return choose(name, await side.read());
    const choice = choose(name);
    return choice instanceof Int32Array ? choice.slice() : choice;
  };
  const [chosen, columns] =
    !isHost(space) && (options.rows instanceof View || options.columns instanceof View)
      ? await Promise.all([chooseSlowly("rows"), chooseSlowly("columns")])
      : [choose("rows"), choose("columns")];
  const { to, ...outcome } = relabelling(scope, columns, source);
  const picked = chosen instanceof Int32Array ? scope.use(View.from(chosen, { space })) : chosen;
  return await filter<T, Relabelling>(
    caller,
    source,
    { ...to, sift },
    { rows: picked, ...outcome },
  );
}

/** The simplest relabelling that gives these columns, and what follows from it. */
function relabelling(scope: Scope, chosen: Choice, A: CrsMatrix): Selection & { to: object } {
  if (!(chosen instanceof Int32Array)) {
    const { begin, end } = chosen;
    if (end - begin === A.cols) return { to: {}, keepsAll: true };
    return { to: { range: { begin: int(begin), end: int(end) } }, cols: end - begin };
  }
  const outcome = { cols: chosen.length, reorders: !ascends(chosen) };
  const positions = positionsIn(chosen, A.cols);
  if (!positions) {
    return { to: { groups: groupsOn(scope, groupBy(chosen, A.cols), A.space) }, ...outcome };
  }
  const position = scope.use(View.from(positions, { space: A.space }));
  return { to: { position }, keepsAll: chosen.length === A.cols, ...outcome };
}

function requireSides(caller: string, A: CrsMatrix, options: SubmatrixOptions): void {
  requireCrs(caller, "A", A);
  requireOptions(caller, options);
  if ("cols" in options) throw new ArgumentError(`${caller}: the option is columns, not cols.`);
  for (const name of ["rows", "columns"] as const) {
    const side = options[name];
    if (side instanceof View) requireIndexView(caller, name, side, A);
  }
}

/** One side's option, validated. */
function choiceOf(
  caller: string,
  name: Side,
  side: SubmatrixOptions[Side],
  extent: number,
): Choice {
  if (side === undefined) return { begin: 0, end: extent };
  if (caller === "permute" || side?.constructor !== Object) {
    const list = indicesOf(
      caller,
      name,
      side as IndexList,
      extent,
      name === "rows" ? name : "cols",
    );
    if (caller === "permute") requireOrder(name, list, extent);
    return list;
  }
  const { begin = 0, end = extent, ...others } = side as IndexRange;
  if (Object.keys(others).length > 0) {
    refuse(caller, name, "a list, or a range with begin and end alone", side);
  }
  requireInteger(caller, `${name}.begin`, begin, 0, extent);
  requireInteger(caller, `${name}.end`, end, begin, extent);
  return { begin, end };
}

/** Where each index is in a list, or −1; undefined if the list repeats one. */
function positionsIn(list: Int32Array, extent: number): Int32Array | undefined {
  const position = new Int32Array(extent).fill(-1);
  for (let k = 0; k < list.length; k++) {
    if (position[list[k]] >= 0) return undefined;
    position[list[k]] = k;
  }
  return position;
}

/** Refuses a list of valid indices that is not a permutation. */
function requireOrder(name: Side, order: Int32Array, length: number): void {
  requireNumbers("permute", name, order, { length, because: `one for each of A's ${name}` });
  const seen = new Uint8Array(length);
  for (let k = 0; k < length; k++) {
    const index = order[k];
    if (seen[index]++ === 0) continue;
    throw new ArgumentError(
      `permute: ${name} must have each index once, but has ${index} at ${order.indexOf(index)} ` +
        `and at ${k}. To repeat or leave out ${name}, use submatrix.`,
    );
  }
}

function ascends(list: Int32Array): boolean {
  for (let k = 1; k < list.length; k++) if (list[k] < list[k - 1]) return false;
  return true;
}
