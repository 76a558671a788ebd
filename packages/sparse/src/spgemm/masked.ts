/**
 * The pattern of a masked product: the mask's entries that some multiplication hits. A row's
 * accumulator holds only the mask's columns, so nothing the size of A·B is ever formed.
 */
import { parallelFor, range, type Scope, type Team, type Vector, View } from "@sitos/core";
import { compactKernel } from "@sitos/core/internal";
import type { CrsGraph } from "@sitos/graph";
import { longestRow } from "@sitos/graph/internal";
import { isClean } from "../formats/clean.ts";
import { gatherRow } from "./accumulate.ts";
import { tally } from "./estimate.ts";
import type { SpgemmAlgorithm } from "./options.ts";
import { passesFor, type Sharing } from "./passes.ts";
import type { Product } from "./product.ts";
import { countsToOffsets } from "./result.ts";
import type { Symbolic } from "./symbolic.ts";
import type { Rows } from "./traversal.ts";
import { forEachRowOfC, type OnPattern } from "./value-kernels.ts";

const hitsKernel = compactKernel(
  "spgemm.maskHits",
  { forEachRowOfC, gatherRow },
  (team: Team, args: OnPattern & { hits: Vector }, { forEachRowOfC, gatherRow, slice }) =>
    forEachRowOfC(team, args, (task, first, last) =>
      gatherRow(team, args, task, {
        terms: { weigh: () => 0, times: () => 1 },
        columns: slice(args.C.columns, first, last),
        sums: slice(args.hits, first, last),
        masked: true,
      }),
    ),
);

interface Selection {
  mask: Rows;
  hits: Vector;
  counts: Vector;
  /** Once it exists: C's row offsets, and then its columns. */
  pattern?: Vector;
}

const selectKernel = compactKernel(
  "spgemm.maskSelect",
  (row, { mask, hits, counts, pattern }: Selection) => {
    let count = 0;
    for (let k = mask.rowOffsets[row]; k < mask.rowOffsets[row + 1]; k++) {
      if (hits[k] === 0) continue;
      if (pattern) pattern[counts.length + 1 + pattern[row] + count] = mask.columns[k];
      count++;
    }
    counts[row] = count;
  },
);

/** Counts the rows of a masked product. `scope` owns the workspace. */
export async function countMasked(
  scope: Scope,
  product: Product,
  mask: CrsGraph,
  sharing: Sharing,
  algorithm: SpgemmAlgorithm,
): Promise<Symbolic> {
  const { space, left, right } = product;
  const options = { dtype: "i32", space, label: "spgemm's counts" } as const;
  const hits = scope.use(View.uninitialized([mask.nnz], options));
  const counts = scope.use(View.uninitialized([mask.rows], options));
  const keyCount = mask.cols;
  const mostKeys = longestRow(mask);
  const demand = { algorithm, keyCount, mostKeys, dtype: "i32", join: "bitOr" } as const;
  for (const { policy, method, schedule } of passesFor(scope, product, sharing, demand)) {
    const args = { A: left.graph, B: right.graph, C: mask, hits, method, schedule };
    parallelFor(policy, hitsKernel, args);
  }
  const select = (pattern?: View<"i32">) => {
    const policy = range(mask.rows, { space, work: mask.rowOffsets });
    parallelFor(policy, selectKernel, { mask, hits, counts, pattern });
  };
  const write = (pattern: View<"i32">) => {
    countsToOffsets(counts, pattern, mask.rows);
    select(pattern);
  };
  select();
  const rows = { lengths: await tally(counts), write };
  const ascending = product.sorted && isClean(mask);
  return { algorithm, compressed: false, twins: undefined, ascending, fused: false, rows };
}
