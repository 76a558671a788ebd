import { type GemmOptions, gemm, gemmAlgorithm } from "@sitos/blas";
import { ArgumentError, Scope, View } from "@sitos/core";
import { asComplex, toDense } from "../dense.ts";
import { choose, UsageError } from "../errors.ts";
import { elementBytes } from "../footprint.ts";
import { loadDense } from "../input.ts";
import type { SharedOptions } from "../options.ts";
import { checkProduct } from "../reference/product.ts";
import { isComplex, partsOf } from "../scalars.ts";
import { progress } from "../terminal/progress.ts";
import type { CommandKernel } from "./kernel.ts";

const ALGORITHMS = ["auto", "packed", "tiled", "dot"] as const;

/** The plain reference checks evenly spread columns, up to this many multiply-adds in all. */
const REFERENCE_WORK = 2 ** 27;

/** However large the matrix, the first, the middle and the last column are checked. */
const MIN_CHECKED_COLUMNS = 3;

const algorithmOf = ({ algorithm = "auto" }: SharedOptions) =>
  choose("gemm algorithm", algorithm, ALGORITHMS);

function columnsToCheck(columns: number, workEach: number): number[] {
  const affordable = Math.max(MIN_CHECKED_COLUMNS, Math.floor(REFERENCE_WORK / workEach));
  const length = Math.min(columns, affordable);
  return Array.from({ length }, (_, k) => Math.round((k * (columns - 1)) / (length - 1 || 1)));
}

/** C = A·B, for dense matrices. */
export const gemmKernel: CommandKernel = {
  operands: ["A", "B"],
  algorithms: ALGORITHMS,

  async run([left, right], space, options) {
    if (options.mode !== undefined) throw new UsageError("gemm takes no --mode.");
    using scope = new Scope();
    let A = scope.use(await loadDense(left, space, options));
    let B = scope.use(await loadDense(right, space, options));
    if (A.shape[1] !== B.shape[0]) {
      throw new ArgumentError(
        `gemm: B (${right}) is ${B.shape.join("×")}, but must have ${A.shape[1]} rows ` +
          `(A is ${A.shape.join("×")}).`,
      );
    }
    if (A.dtype !== B.dtype) [A, B] = [await asComplex(A, scope), await asComplex(B, scope)];
    const C = View.uninitialized([A.shape[0], B.shape[1]], { dtype: A.dtype, space });
    progress("Multiplying");
    gemm(A, B, C, { algorithm: algorithmOf(options) });
    return C;
  },

  async prepare(sparse, scope, options) {
    const { rows, cols, dtype, space } = sparse;
    // NaN shows any entry that the kernel leaves unwritten.
    const C: View = scope.use(View.full([rows, rows], Number.NaN, { dtype, space }));
    const A = scope.use(await toDense(sparse));
    const B = rows === cols ? A : scope.use(A.transposed());
    const chosen: GemmOptions = { algorithm: algorithmOf(options) };
    return {
      algorithm: gemmAlgorithm(A, B, C, chosen),
      flops: rows * rows * cols * (isComplex(dtype) ? 8 : 2),
      bytes: elementBytes(sparse, A.size + C.size),
      call: () => gemm(A, B, C, chosen),
      async verify() {
        // Every entry counts, as a zero times an infinity is NaN in a dense product.
        const plain = {
          rows,
          dtype,
          rowOffsets: new Int32Array(rows + 1).map((_, row) => row * cols),
          columns: new Int32Array(A.size).map((_, place) => place % cols),
          values: await A.read(),
        };
        for (const column of columnsToCheck(rows, A.size * partsOf(dtype))) {
          using x = B.subview("all", column);
          using y = C.subview("all", column);
          const fault = checkProduct(plain, await x.read(), await y.read());
          if (fault) return `in column ${column}, ${fault}`;
        }
        return undefined;
      },
    };
  },
};
