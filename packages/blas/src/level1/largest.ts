/**
 * The largest magnitude, and where it is. The pass over memory carries no indices: only the first
 * block that holds the maximum is searched. NaN counts as larger than any number.
 */
import { ArgumentError, type DType, helper, type Team } from "@sitos/core";
import { laneCountOf } from "@sitos/core/internal";
import type { VectorLike } from "../operands/staging.ts";
import { entry, magnitudeType } from "./operands.ts";
import { type Reduction, reduceColumns } from "./reduce-columns.ts";
import type { Block, Parts } from "./reduction-kernels.ts";
import type { Into, MagnitudeOf, RealOf } from "./sums.ts";

type Magnitudes = (k: number) => number;

const zero = helper("blas.zero", () => 0);
const larger = helper("blas.larger", {}, ({ select }, a: number, b: number) => select(a < b, b, a));

/**
 * The greatest of some magnitudes. `Math.max` takes many instructions to pass NaN on, so a plain
 * comparison drops it, and a sum alongside catches it.
 */
const greatest = helper(
  "blas.greatest",
  { zero, larger },
  ({ zero, larger, select }, team: Team, begin: number, end: number, magnitude: Magnitudes) => {
    const term = (k: number) => ({ most: magnitude(k), sum: magnitude(k) });
    const reducer = { most: { init: zero, join: larger }, sum: "sum" } as const;
    const { most, sum } = team.teamVectorReduce(begin, end, term, reducer);
    return select(sum >= 0, most, sum);
  },
);

/** The first k in a range whose magnitude is `most`, which may be NaN; `end` if there is none. */
const firstWith = helper(
  "blas.firstWith",
  (team: Team, begin: number, end: number, magnitude: Magnitudes, most: number) => {
    const position = (k: number) => (magnitude(k) >= most || !(magnitude(k) >= 0) ? k : end);
    return Math.min(end, team.teamVectorReduce(begin, end, position, "min"));
  },
);

const reduceBlock = helper("nrminf.block", { entry, greatest }, (tools, block: Block) => {
  const { team, x, j, begin, end } = block;
  return [tools.greatest(team, begin, end, (i) => Math.abs(tools.entry(x, i, j)))];
});

const overBlocks = helper("nrminf.finish", { greatest }, (tools, team: Team, parts: Parts) =>
  tools.greatest(team, 0, parts.count, (block) => tools.re(parts.at(0, block))),
);

const locate = helper(
  "iamax.finish",
  { entry, overBlocks, firstWith },
  ({ entry, overBlocks, firstWith, re }, team: Team, parts: Parts) => {
    const most = overBlocks(team, parts);
    const block = firstWith(team, 0, parts.count, (block) => re(parts.at(0, block)), most);
    const { x, j, begin, end } = parts.rowsOf(block);
    const index = firstWith(team, begin, end, (i) => Math.abs(entry(x, i, j)), most);
    return x.length === 0 ? -1 : index;
  },
);

const NRMINF: Reduction = {
  name: "nrminf",
  steps: { reduceBlock, finish: overBlocks },
  slots: 1,
  partType: magnitudeType,
  resultType: magnitudeType,
};

const IAMAX: Reduction = {
  ...NRMINF,
  name: "iamax",
  steps: { reduceBlock, finish: locate },
  resultType: () => "i32",
  requireType: refusePacks,
};

/** The lanes of a pack would each have an index of their own. */
function refusePacks(dtype: DType): void {
  if (laneCountOf(dtype) === 1) return;
  throw new ArgumentError(`iamax: x holds ${dtype}, whose lanes have no one largest element.`);
}

/** ‖x‖∞ = max |xᵢ|, with the forms, cost and errors of `dot`: 0 if x is empty, NaN if any is. */
export function nrminf<T extends DType>(x: VectorLike<T>, options: Into<RealOf<T>>): void;
export function nrminf<T extends DType = "f64">(x: VectorLike<T>): Promise<MagnitudeOf<T>>;
export function nrminf(x: VectorLike, options?: { into?: VectorLike }): unknown {
  return reduceColumns(NRMINF, { x }, options);
}

/**
 * The first index, from 0, at which |xᵢ| is largest, with the forms, cost and errors of `dot`. It
 * is that of the first NaN if there is one, and −1 if x is empty. |z| is the modulus.
 */
export function iamax(x: VectorLike, options: Into<"i32">): void;
export function iamax(x: VectorLike): Promise<number>;
export function iamax(x: VectorLike, options?: { into?: VectorLike }): unknown {
  return reduceColumns(IAMAX, { x }, options);
}
