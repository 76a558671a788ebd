/** Where the terms of scattered sums go, and how conflicts between their adders are settled. */
import {
  type Arguments,
  type DType,
  helper,
  int,
  type KernelScatterView,
  type Matrix,
  parallelFor,
  range,
  type Space,
  type Vector,
} from "@sitos/core";
import { isHost, libraryKernel, restrided } from "@sitos/core/internal";
import { copyMatrix } from "../../tensors/copy-matrix.ts";
import { type Block, compiledRows, eachNumber, type Row, writeRow } from "../columns.ts";
import type { Product } from "../method.ts";

/** Where terms go: into the rows of `M` in some way, or into exact sums. */
export interface Sink {
  M?: Matrix;
  /** Work item t has its own copy of the rows, from row t·copyRows of M. */
  copyRows?: number;
  atomic?: Matrix;
  exact?: KernelScatterView;
}

/** Adds one number to a row that other work items add to as well. */
export const addShared = helper(
  "mttkrp.addShared",
  {},
  ({ atomicAdd }, { M, atomic, exact }: Sink, rank: number, i: number, r: number, x: number) => {
    if (exact) exact.add(i * rank + r, x);
    else if (atomic) atomicAdd(atomic[i], r, x);
    else if (M) M[i][r] += x;
  },
);

export const addRow = helper(
  "mttkrp.addRow",
  { addShared, eachNumber, writeRow },
  (tools, block: Block, sink: Sink, item: number, i: number, row: Row) => {
    const { M, copyRows = 0 } = sink;
    if (M) tools.writeRow(block, M[item * copyRows + i], row, true);
    else tools.eachNumber(block, row, (r, x) => tools.addShared(sink, block.rank, i, r, x));
  },
);

const copiesKernel = libraryKernel(
  "mttkrp.sumCopies",
  (e, { copies, M }: { copies: Matrix; M: Vector }) => {
    let sum = copies[0][e];
    for (let copy = 1; copy < copies.length; copy++) sum += copies[copy][e];
    M[e] = sum;
  },
);

/**
 * Who else adds to a work item's rows: nobody, anybody, or nobody because each of so many items has
 * its own copy of M.
 */
export type Conflicts = "owned" | "shared" | { readonly copies: number };

/** How shared rows are added to. One thread needs no atomics, and WebGPU has none for f64. */
export function sharedAddition(space: Space, dtype: DType): "plain" | "atomic" | "exact" {
  if (isHost(space)) return space.concurrency === 1 ? "plain" : "atomic";
  return dtype === "f32" ? "atomic" : "exact";
}

/** Overwrites M with the sum of all that `add` launches into the sink. */
export function collect(
  { M, workspace }: Pick<Product, "M" | "workspace">,
  conflicts: Conflicts,
  add: (sink: SinkArguments) => void,
): void {
  const { space, size } = M;
  const [rows, rank] = M.shape;
  const addition = conflicts === "shared" ? sharedAddition(space, M.dtype) : "plain";
  if (typeof conflicts === "object") {
    const copies = workspace.take("copies of M", [conflicts.copies * rows, rank]);
    copies.fill(0);
    add({ M: compiledRows(copies), copyRows: int(rows) });
    const flat = { copies: restrided(copies, [conflicts.copies, size]), M: restrided(M, [size]) };
    parallelFor(range(size, { space }), copiesKernel, flat);
  } else if (addition === "exact") {
    const exact = workspace.exactSums(size);
    const rounded = workspace.take("rounded sums", exact.shape);
    add({ exact });
    exact.contribute(rounded, { overwrite: true });
    copyMatrix(restrided(rounded, M.shape), M);
  } else {
    M.fill(0);
    add(addition === "atomic" ? { atomic: compiledRows(M) } : { M: compiledRows(M) });
  }
}

export type SinkArguments = { [K in keyof Sink]: Arguments<Sink[K]> };
