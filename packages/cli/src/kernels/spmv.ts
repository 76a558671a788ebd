import { ArgumentError, Autotuner, type Mode, Scope, View } from "@sitos/core";
import { type CrsMatrix, planSpmv, spmv } from "@sitos/sparse";
import { promote } from "../dense.ts";
import { choose } from "../errors.ts";
import { elementBytes, matrixBytes } from "../footprint.ts";
import { loadDense, loadMatrix } from "../input.ts";
import { checkProduct } from "../reference/product.ts";
import { isComplex, partsOf } from "../scalars.ts";
import type { CommandKernel } from "./kernel.ts";

const MODES = ["N", "T", "C", "H"] as const;
const DIRECT = ["auto", "rows", "three-level", "merge-path", "stencil"] as const;
const PLANNED = [...DIRECT, "blocks", "sliced", "tiled"] as const;

/** A way to multiply by op(A). */
interface Product {
  readonly algorithm: string;
  multiply(A: CrsMatrix, x: View, y: View): void;
}

/** Sets a product up. A benchmark repeats it, which is worth tuning for. */
type SetUp = (
  A: CrsMatrix,
  request: { mode: Mode; algorithm?: string; isRepeated: boolean },
  scope: Scope,
) => Promise<Product>;

/** Y = op(A)·X. */
const productKernel = (algorithms: readonly string[], setUp: SetUp): CommandKernel => ({
  operands: ["A", "x"],
  algorithms,

  async run([matrixInput, vectorInput], space, options) {
    const mode = choose("spmv mode", options.mode ?? "N", MODES);
    using scope = new Scope();
    const [A, X] = await promote(
      scope.use((await loadMatrix(matrixInput, space, options)).matrix),
      scope.use(await loadDense(vectorInput, space, options)),
      scope,
    );
    const [rows, inner] = mode === "T" || mode === "H" ? [A.cols, A.rows] : [A.rows, A.cols];
    const [length, count] = X.shape;
    if (length !== inner) {
      throw new ArgumentError(
        `spmv: x (${vectorInput}) is ${length}×${count}, but must have ${inner} rows ` +
          `(A is ${A.rows}×${A.cols}, mode ${mode}).`,
      );
    }
    const product = await setUp(
      A,
      { mode, algorithm: options.algorithm, isRepeated: false },
      scope,
    );
    const Y = View.zeros([rows, count], { dtype: A.dtype, layout: "left", space });
    const columns = count === 1 ? 0 : "all";
    product.multiply(A, scope.use(X.subview("all", columns)), scope.use(Y.subview("all", columns)));
    return Y;
  },

  async prepare(A, scope, { algorithm }) {
    const { rows, cols, nnz, dtype, space } = A;
    // Distinct neighbours, exact in f32, so that a wrong column shows.
    const data = new Float64Array(cols * partsOf(dtype)).map((_, j) => 0.5 + (j % 127) / 256);
    const x = scope.use(View.from(data, { dtype, space }));
    // NaN shows any row that the kernel leaves unwritten.
    const y: View = scope.use(View.full([rows], Number.NaN, { dtype, space }));
    const product = await setUp(A, { mode: "N", algorithm, isRepeated: true }, scope);
    return {
      get algorithm() {
        return product.algorithm;
      },
      flops: nnz * (isComplex(dtype) ? 8 : 2),
      bytes: matrixBytes(A) + elementBytes(A, rows + cols),
      call: () => product.multiply(A, x, y),
      verify: async () => checkProduct({ ...(await A.read()), dtype }, data, await y.read()),
    };
  },
});

/** Without a plan. */
export const spmvKernel = productKernel(DIRECT, async (_, request) => {
  const algorithm = choose("spmv algorithm", request.algorithm ?? "auto", DIRECT);
  const options = { mode: request.mode, algorithm };
  return { algorithm, multiply: (A, x, y) => spmv(A, x, y, options) };
});

/** Through a plan. */
export const plannedSpmvKernel = productKernel(PLANNED, async (A, request, scope) => {
  const algorithm = choose("spmv-planned algorithm", request.algorithm ?? "auto", PLANNED);
  const tuner = request.isRepeated ? new Autotuner() : undefined;
  return scope.use(await planSpmv(A, { mode: request.mode, algorithm, tuner }));
});
