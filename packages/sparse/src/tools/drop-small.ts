import { type FloatType, helper } from "@sitos/core";
import { method, requireBoolean, requireFloats, requireOptions } from "@sitos/core/internal";
import type { CrsMatrix } from "../crs-matrix.ts";
import { snapshot } from "../formats/clean.ts";
import { filter, type Keep, type Sieve } from "./filter.ts";
import { requireCrs, requireTolerance } from "./operands.ts";

/** Options of `dropSmall`. */
export interface DropOptions {
  /** The greatest magnitude that is dropped. 0 by default, which drops explicit zeros. */
  tolerance?: number;
  /** Whether stored diagonal entries stay, however small. False by default. */
  keepDiagonal?: boolean;
}

interface Threshold extends Sieve, Required<DropOptions> {}

const sift = method(
  helper("dropSmall.sift", (rule: Threshold, i: number, j: number, value: number, keep: Keep) => {
    // NaN fails the comparison, and so stays.
    if (!(Math.abs(value) <= rule.tolerance) || (rule.keepDiagonal && i === j)) keep(j);
  }),
);

/**
 * A without the entries that have |aᵢⱼ| ≤ tolerance, in O(rows + nnz). Duplicates add up first, and
 * NaN is never dropped.
 *
 * @throws {ArgumentError} if the tolerance is negative, or A is neither real nor complex.
 */
export async function dropSmall<T extends FloatType>(
  A: CrsMatrix<T>,
  options: DropOptions = {},
): Promise<CrsMatrix<T>> {
  const caller = "dropSmall";
  requireCrs(caller, "A", A);
  requireFloats(caller, "A", A);
  requireOptions(caller, options);
  const { tolerance = 0, keepDiagonal = false } = options;
  requireTolerance(caller, tolerance);
  requireBoolean(caller, "keepDiagonal", keepDiagonal);
  using source = snapshot(A);
  return await filter<T, Threshold>(caller, source, { tolerance, keepDiagonal, sift });
}
