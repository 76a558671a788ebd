/** Whether a matrix's values make it triangular and regular. */
import {
  ArgumentError,
  helper,
  int,
  NumericalError,
  parallelReduce,
  range,
  type SitosError,
  View,
} from "@sitos/core";
import { hostArray, isHost, libraryKernel, MAX_INDEX } from "@sitos/core/internal";
import type { CrsGraph } from "@sitos/graph";
import { type HostPattern, hostPattern } from "@sitos/graph/internal";
import type { CrsMatrix, KernelMatrix } from "../crs-matrix.ts";
import type { Settings } from "./options.ts";

/** Whether a number is finite and not zero. */
const isUsablePivot = helper("sptrsv.isUsablePivot", {}, ({ re, im, isComplex }, pivot: number) => {
  const size = isComplex(pivot)
    ? Math.max(Math.abs(re(pivot)), Math.abs(im(pivot)))
    : Math.abs(pivot);
  return size > 0 && size < Infinity;
});

/** T[row][column]: the sum of the entries stored there. */
const valueAt = helper("sptrsv.valueAt", (T: KernelMatrix, row: number, column: number) => {
  let sum = 0;
  for (let k = T.rowOffsets[row]; k < T.rowOffsets[row + 1]; k++) {
    if (T.columns[k] === column) sum += T.values[k];
  }
  return sum;
});

/** T[row][row]. */
export const pivotOf = helper(
  "sptrsv.pivot",
  { valueAt },
  ({ valueAt }, T: KernelMatrix, row: number) => valueAt(T, row, row),
);

interface CheckArguments {
  T: KernelMatrix;
  /** 1 for a lower triangle, and −1 for an upper one. */
  side: number;
  none: number;
}

/** The first entry outside the triangle that is not zero, and the row if its pivot is unusable. */
const checkKernel = libraryKernel(
  "sptrsv.check",
  { isUsablePivot, valueAt },
  (row, { T, side, none }: CheckArguments, { isUsablePivot, valueAt }) => {
    let stray = none;
    let pivot = 0;
    for (let k = T.rowOffsets[row]; k < T.rowOffsets[row + 1]; k++) {
      const depth = side * (row - T.columns[k]);
      if (depth > 0) continue;
      if (depth === 0) pivot += T.values[k];
      else if (stray === none && T.values[k] !== 0) {
        // Its duplicates may cancel it.
        if (valueAt(T, row, T.columns[k]) !== 0) stray = k;
      }
    }
    return { stray, row: isUsablePivot(pivot) ? none : row };
  },
);

function strayError({ caller, triangle }: Settings, pattern: HostPattern, entry: number) {
  const row = pattern.rowOffsets.findLastIndex((offset) => offset <= entry);
  const [other, side] = triangle === "lower" ? ["upper", "above"] : ["lower", "below"];
  return new ArgumentError(
    `${caller}: T is not ${triangle} triangular: row ${row} has a value in column ` +
      `${pattern.columns[entry]}, ${side} the diagonal. Pass triangle: "${other}" if T is ` +
      `that, or take its ${triangle} part with ${triangle}Triangle(T).`,
  );
}

function pivotError({ caller }: Settings, { rowOffsets, columns }: HostPattern, row: number) {
  const isStored = columns.subarray(rowOffsets[row], rowOffsets[row + 1]).includes(row);
  return new NumericalError(
    `${caller}: the pivot of row ${row} is ${isStored ? "zero or not finite" : "missing"}, so T ` +
      "is singular. Give it a value, or pass unitDiagonal: true if the diagonal stands for ones.",
    { index: row },
  );
}

/** What is wrong with some values, if anything. */
export type Fault = SitosError | undefined;

/** Checks the values of matrices with one graph, each time in O(rows + nnz) on their space. */
export class ValueCheck implements Disposable {
  readonly #graph: CrsGraph;
  readonly #settings: Settings;
  readonly #findings: View<"i32">;

  constructor(graph: CrsGraph, settings: Settings) {
    this.#graph = graph;
    this.#settings = settings;
    this.#findings = View.uninitialized([2], { dtype: "i32", space: graph.space, label: "faults" });
  }

  /** The first fault of T. On the host it is known at once. */
  run(T: CrsMatrix): Fault | Promise<Fault> {
    const { space, rowOffsets: work, rows } = this.#graph;
    const findings = this.#findings.unmanaged();
    const side = int(this.#settings.triangle === "lower" ? 1 : -1);
    parallelReduce(
      range(rows, { space, work }),
      checkKernel,
      { T, side, none: int(MAX_INDEX) },
      {
        reducer: "min",
        into: { stray: findings.subview(0), row: findings.subview(1) },
      },
    );
    if (isHost(space)) return this.#explain(hostArray(findings, "read"));
    return findings.read().then((numbers) => this.#explain(numbers));
  }

  dispose(): void {
    this.#findings.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #explain([stray, row]: Int32Array): Fault {
    const settings = this.#settings;
    if (stray < MAX_INDEX) return strayError(settings, hostPattern(this.#graph), stray);
    if (row === MAX_INDEX || settings.unitDiagonal) return undefined;
    return pivotError(settings, hostPattern(this.#graph), row);
  }
}
