/** GenTen's three variants on the tensor's own coordinates, after Phipps and Kolda. */

import {
  type Arguments,
  constant,
  int,
  parallelFor,
  scratch,
  type Team,
  teams,
  type Vector,
  type View,
} from "@sitos/core";
import { isHost, libraryKernel } from "@sitos/core/internal";
import type { Nonzeros } from "../../tensors/sparse-tensor.ts";
import { compiledRows } from "../columns.ts";
import type { Method, Product } from "../method.ts";
import { imbalanceOf } from "./imbalance.ts";
import { indicesIn, orderByModes, otherModes } from "./order.ts";
import { cutRuns, routeRuns, summing } from "./runs.ts";
import { type Scattered, scatterTerms, TEAM_THREADS } from "./scatter.ts";
import { addShared, collect, type Sink, sharedAddition } from "./sink.ts";
import type { Store } from "./store.ts";
import { indexOf, type Terms } from "./terms.ts";

/** GenTen's variants A, B and C. */
export const COO_VARIANTS = ["scratch", "registers", "permuted"] as const;

/** The consecutive nonzeros that one thread takes. */
export const CHUNK = 128;

/** The widest block of the scratch variant, and its most lanes. */
const SCRATCH_BLOCK = { width: 32, lanes: 16 };

/** The tensor's views, on the plan's space. They need no disposing. */
export interface Coo {
  readonly shape: readonly number[];
  readonly indices: View<"i32">;
  readonly values: View;
}

type ScratchArguments = { nonzeros: Scattered; sink: Sink; rank: number; product: Vector };

const scratchKernel = libraryKernel(
  "mttkrp.cooScratch",
  { addShared, indexOf },
  (team: Team, { nonzeros, sink, rank, product }: ScratchArguments, { addShared, indexOf }) => {
    const { row, terms, share, count } = nonzeros;
    const begin = (team.leagueRank * team.teamSize + team.teamRank) * share;
    for (let k = begin; k < Math.min(begin + share, count); k++) {
      for (let first = 0; first < rank; first += product.length) {
        // A lane meets the same columns in each loop, so no barrier is needed between them.
        const width = Math.min(product.length, rank - first);
        team.vectorFor(0, width, (r) => {
          product[r] = terms.values ? terms.values[k] : 1;
        });
        for (const { coordinate, factor } of terms.modes) {
          const a = factor[indexOf(coordinate, k, 0)];
          team.vectorFor(0, width, (r) => {
            product[r] *= a[first + r];
          });
        }
        const i = indexOf(row, k, 0);
        team.vectorFor(0, width, (r) => addShared(sink, rank, i, first + r, product[r]));
      }
    }
  },
);

/** Gives the terms of one mode's product, for any factors. */
function termsOf({ shape, indices, values }: Coo, mode: number) {
  const others = otherModes(shape, mode).map((m) => ({ m, indices: indices.subview("all", m) }));
  return ({ factors }: Product): Arguments<Terms> => ({
    values,
    modes: others.map(({ m, indices }) => ({
      coordinate: { indices },
      factor: compiledRows(factors.matrices[m]),
    })),
  });
}

/** Variants A and B: each nonzero's product, built in scratch or in registers, is added to M. */
export function cooUnordered(X: Coo, mode: number, variant: "scratch" | "registers"): Method {
  const { size: nnz, space, dtype } = X.values;
  const items = Math.ceil(nnz / CHUNK);
  const terms = termsOf(X, mode);
  const row = { indices: X.indices.subview("all", mode) };
  const reproducible = sharedAddition(space, dtype) !== "atomic";
  const imbalance = imbalanceOf(Math.min(nnz, CHUNK), nnz, items);
  const multiply = (product: Product) =>
    collect(product, "shared", (sink) => {
      const { M } = product;
      const nonzeros = { row, terms: terms(product), share: int(CHUNK), count: int(nnz) };
      if (variant === "registers") return scatterTerms({ items, nonzeros, sink, M });
      const rank = M.shape[1];
      const width = Math.min(2 ** Math.ceil(Math.log2(rank)), SCRATCH_BLOCK.width);
      const vectorLength = Math.min(width, SCRATCH_BLOCK.lanes);
      const teamSize = isHost(space) ? 1 : TEAM_THREADS / vectorLength;
      const policy = teams(Math.ceil(items / teamSize), { space: M.space, teamSize, vectorLength });
      const own = scratch([width], { dtype, per: "thread" });
      parallelFor(policy, scratchKernel, { nonzeros, sink, rank: constant(rank), product: own });
    });
  return { choice: { format: "coo", variant, reproducible, imbalance }, multiply };
}

/**
 * Variant C: a thread follows the permutation that sorts the nonzeros by row, and sums until the
 * row changes. Only its chunk's first and last rows can be shared, and those become partial rows.
 */
export function cooPermuted(X: Coo, nonzeros: Nonzeros, mode: number, store: Store): Method {
  const order = orderByModes(nonzeros, [mode]);
  const runs = cutRuns(indicesIn(nonzeros, mode, order), CHUNK);
  const routes = routeRuns(runs.rows, X.shape[mode]);
  const lists = [order, routes.targets, runs.offsets, runs.chunks];
  const [permutation, targets, offsets, chunks] = store.indices(lists);
  const [terms, sum] = [termsOf(X, mode), summing(routes, store)];
  const [nnz, items] = [order.length, chunks.size - 1];
  const imbalance = imbalanceOf(Math.min(nnz, CHUNK), nnz, items);
  return {
    choice: { format: "coo", variant: "permuted", reproducible: true, imbalance },
    multiply(product) {
      const forest = { targets, offsets, chunks, permutation, levels: [], terms: terms(product) };
      sum([[items, forest]], product.M, product.workspace);
    },
  };
}
