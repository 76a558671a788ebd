/** MTTKRP on BLCO, with Nguyen's two ways to resolve conflicts between teams. */

import { int, type Space } from "@sitos/core";
import { bytesOf } from "@sitos/core/internal";
import type { SparseTensor } from "../../tensors/sparse-tensor.ts";
import { compiledRows } from "../columns.ts";
import type { Method, Product } from "../method.ts";
import type { Batches } from "./blco-batches.ts";
import { imbalanceOf } from "./imbalance.ts";
import { otherModes } from "./order.ts";
import { scatterByTeams } from "./scatter.ts";
import { collect, sharedAddition } from "./sink.ts";

/** Finished runs go into M atomically, or into copies of M that are summed last. */
export const BLCO_SCHEMES = ["registers", "hierarchical"] as const;

/** The nonzeros of a team that adds atomically, and of the longest run that a CPU totals. */
const SHARE = 128;

/** The copies of a long mode's M stay within half of WebGPU's default for one buffer. */
const COPIES_BYTES = 64 * 2 ** 20;

interface BlcoOptions {
  scheme: (typeof BLCO_SCHEMES)[number] | "auto";
  partitions: number;
  space: Space;
}

/** One mode's product, on batches that all modes share. */
export function blcoMethod(
  { shape, nnz, dtype }: SparseTensor,
  batches: Batches,
  mode: number,
  { scheme, partitions, space }: BlcoOptions,
): Method {
  const rows = shape[mode];
  const variant = scheme === "auto" ? (rows < partitions ? "hierarchical" : "registers") : scheme;
  const isShared = variant === "registers";
  // With more rows in the copies than there are nonzeros, summing them would be the larger task.
  const teams = Math.min(partitions, Math.floor(nnz / Math.max(rows, 1)));
  const others = otherModes(shape, mode);

  const multiply = (product: Product) => {
    const fitting = Math.floor(COPIES_BYTES / (product.M.size * bytesOf(dtype)));
    const copies = Math.max(1, Math.min(teams, fitting));
    collect(product, isShared ? "shared" : { copies }, (sink) =>
      batches(({ count, values, groups, coordinates }) => {
        const modes = others.map((m) => ({
          coordinate: coordinates[m],
          factor: compiledRows(product.factors.matrices[m]),
        }));
        const share = isShared ? SHARE : Math.max(1, Math.ceil(count / copies));
        const division = { groups, share: int(share), count: int(count) };
        const nonzeros = { row: coordinates[mode], terms: { values, modes }, ...division };
        scatterByTeams({ items: Math.ceil(count / share), nonzeros, sink, M: product.M }, SHARE);
      }),
    );
  };
  const reproducible = !isShared || sharedAddition(space, dtype) !== "atomic";
  const items = isShared ? Math.ceil(nnz / SHARE) : Math.max(teams, 1);
  const largest = isShared ? Math.min(SHARE, nnz) : Math.ceil(nnz / items);
  const imbalance = imbalanceOf(largest, nnz, items);
  return { choice: { format: "blco", variant, reproducible, imbalance }, multiply };
}
