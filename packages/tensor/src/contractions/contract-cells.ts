import { ArgumentError, type DType, type ScalarLike, type View } from "@sitos/core";
import {
  isHost,
  isZero,
  requireAlike,
  requireChoice,
  requireOptions,
  requireOutput,
  requireRank,
  requireShape,
} from "@sitos/core/internal";
import { argumentsOf, type Contraction } from "./contraction.ts";
import { flat } from "./strategies/flat.ts";
import { reduction } from "./strategies/reduction.ts";
import { slicing } from "./strategies/slicing.ts";
import { tiling } from "./strategies/tiling.ts";

const STRATEGIES = { flat, reduction, slicing, tiling };

/** A way to share a contraction out among threads. */
export type ContractionAlgorithm = "flat" | "reduction" | "slicing" | "tiling";

/** Options of `contractCells`. */
export interface ContractionOptions {
  /** 1 by default. If it is 0, A and B are not read. */
  alpha?: ScalarLike;
  /** 0 by default, in which case `out` is not read. */
  beta?: ScalarLike;
  /** `"auto"` by default; `contractionAlgorithm` tells what that chooses. */
  algorithm?: ContractionAlgorithm | "auto";
}

/** With fewer outputs than this, a thread for each leaves a GPU idle. */
const MIN_FLAT_THREADS = 15_000;

/** Up to this many terms, sharing a sum among threads costs more than it gains. */
const MAX_UNSHARED_TERMS = 4;

/** A GPU's tile needs this many fields on each side to fill two warps. */
const MIN_TILED_FIELDS = 8;

/** Slicing needs this many threads that read the same cached row. */
const MIN_SLICED_FIELDS = 32;

const ALGORITHMS = ["auto", "flat", "reduction", "slicing", "tiling"];

const KINDS = ["data with data", "fields with data", "fields with fields"];

function validate(caller: string, A: View, B: View, out: View, options: ContractionOptions) {
  requireOptions(caller, options);
  const { alpha = 1, beta = 0, algorithm = "auto" } = options;
  requireChoice(caller, "algorithm", algorithm, ALGORITHMS);
  requireAlike(caller, { A, B, out });
  requireRank(caller, "out", out, 1, 2, 3);
  const [keptOfA, keptOfB] = [out.rank > 1 ? 2 : 1, out.rank > 2 ? 2 : 1];
  const [summed, summedOfB] = [A.shape.slice(keptOfA), B.shape.slice(keptOfB)];
  const shapes = (): string => `A has shape [${A.shape.join(", ")}] and B [${B.shape.join(", ")}]`;
  const [cells] = A.shape;
  if (
    summed.length < 1 ||
    summed.length > 3 ||
    summed.length !== summedOfB.length ||
    summed.some((extent, d) => extent !== summedOfB[d]) ||
    B.shape[0] !== cells
  ) {
    const form = (kept: number): string => `[cells, ${kept > 1 ? "fields, " : ""}points, …]`;
    throw new ArgumentError(
      `${caller}: an output of rank ${out.rank} contracts ${KINDS[out.rank - 1]}, so A must be ` +
        `${form(keptOfA)} and B ${form(keptOfB)}, with the same cells, points and up to two ` +
        `dimensions of components. But ${shapes()}.`,
    );
  }
  const fields = [...A.shape.slice(1, keptOfA), ...B.shape.slice(1, keptOfB)];
  requireShape(caller, "out", out, [cells, ...fields], shapes);
  requireOutput(caller, "out", out, { A, B });

  // Fields against data are one row of outputs, in which the data is what all threads share.
  const [left, right] = out.rank === 2 ? [B, A] : [A, B];
  const [columns = 1, rows = 1] = fields.reverse();
  const terms = isZero(alpha) ? 0 : summed.reduce((a, b) => a * b);
  return {
    left: { view: left, hasFields: out.rank > 2 },
    right: { view: right, hasFields: out.rank > 1 },
    out,
    cells,
    sizes: { rows, columns, terms },
    alpha,
    beta,
  } satisfies Contraction;
}

function choose(contraction: Contraction, options: ContractionOptions): ContractionAlgorithm {
  const { algorithm = "auto" } = options;
  if (algorithm !== "auto") return algorithm;
  const { right, out } = contraction;
  const { rows, columns, terms } = contraction.sizes;
  if (isHost(out.space)) return Math.min(rows, columns) > 1 ? "tiling" : "flat";
  if (Math.min(rows, columns) >= MIN_TILED_FIELDS) return "tiling";
  const cellsAreContiguous = right.view.strides[0] === 1;
  if (terms <= MAX_UNSHARED_TERMS) return "flat";
  if (out.size < MIN_FLAT_THREADS) return "reduction";
  if (cellsAreContiguous) return "flat";
  return columns >= MIN_SLICED_FIELDS ? "slicing" : "reduction";
}

/**
 * The finite-element contractions, cell by cell: out ← β·out + α·Σ_q A·B, on `out`'s space. The
 * rank of `out` says which:
 *
 * - `out(c)` sums A(c, q)·B(c, q), data with data;
 * - `out(c, l)` sums A(c, l, q)·B(c, q), fields with data;
 * - `out(c, l, r)` sums A(c, l, q)·B(c, r, q), fields with fields.
 *
 * q stands for a point and up to two components. It takes one product per output and q.
 *
 * @throws {ArgumentError} if shapes, types or spaces do not fit, or if `out` overlaps A or B.
 */
export function contractCells<T extends DType>(
  A: View<NoInfer<T>>,
  B: View<NoInfer<T>>,
  out: View<T>,
  options: ContractionOptions = {},
): void {
  const caller = "contractCells";
  const contraction = validate(caller, A, B, out, options);
  const args = argumentsOf(caller, contraction);
  if (out.size > 0) STRATEGIES[choose(contraction, options)](contraction, args);
}

/**
 * The algorithm by which `contractCells` would do this contraction. Nothing is run.
 *
 * @throws {ArgumentError} as `contractCells` does.
 */
export function contractionAlgorithm<T extends DType>(
  A: View<NoInfer<T>>,
  B: View<NoInfer<T>>,
  out: View<T>,
  options: ContractionOptions = {},
): ContractionAlgorithm {
  return choose(validate("contractionAlgorithm", A, B, out, options), options);
}
