import { ArgumentError, Scope, type Space } from "@sitos/core";
import { type CrsMatrix, planSpgemm, spgemm, spgemmJacobi } from "@sitos/sparse";
import { choose } from "../errors.ts";
import type { SharedOptions } from "../options.ts";
import { jacobiTerms, productTerms } from "../reference/sparse-algebra.ts";
import { isComplex } from "../scalars.ts";
import { progress } from "../terminal/progress.ts";
import type { CommandKernel, RunOptions } from "./kernel.ts";
import { loadPair, pairTrial, refuseOptions, requireSquare } from "./matrix-pair.ts";

const ALGORITHMS = ["auto", "dense", "linked-list", "linear-probing"] as const;

/** The ω that `bench` uses. It is exact in f32, and unlike 1 it cancels no diagonal. */
const BENCH_OMEGA = 0.75;

const chosen = ({ algorithm = "auto" }: SharedOptions) => ({
  algorithm: choose("spgemm algorithm", algorithm, ALGORITHMS),
});

/** Loads A and B, and gives what `multiply` makes of them. */
async function runProduct(
  name: string,
  [inputs, space, options]: [readonly string[], Space, RunOptions],
  multiply: (A: CrsMatrix, B: CrsMatrix) => Promise<CrsMatrix>,
): Promise<CrsMatrix> {
  refuseOptions(name, options, "mode");
  using scope = new Scope();
  const [A, B] = await loadPair(inputs, scope, space, options);
  if (A.cols !== B.rows) {
    throw new ArgumentError(
      `${name}: B (${inputs[1]}) is ${B.rows}×${B.cols}, but must have ${A.cols} rows ` +
        `(A is ${A.rows}×${A.cols}).`,
    );
  }
  progress("Multiplying");
  return await multiply(A, B);
}

/** The plan of A·A, or of A·Aᵀ if A is rectangular, and what a trial reports of it. */
async function planSquare(A: CrsMatrix, scope: Scope, options: SharedOptions) {
  const B = A.rows === A.cols ? A : scope.use(await A.transpose());
  const plan = scope.use(await planSpgemm(A, B, chosen(options)));
  const flops = plan.report.multiplications * (isComplex(A.dtype) ? 8 : 2);
  const operands: [CrsMatrix, CrsMatrix] = [A, B];
  return { B, plan, facts: { algorithm: plan.algorithm, flops, operands } };
}

/** C = A·B: both phases and allocation. */
export const spgemmKernel: CommandKernel = {
  operands: ["A", "B"],
  givesSparse: true,
  algorithms: ALGORITHMS,

  async run(inputs, space, options) {
    refuseOptions("spgemm", options, "omega");
    return runProduct("spgemm", [inputs, space, options], (A, B) => spgemm(A, B, chosen(options)));
  },

  async prepare(A, scope, options) {
    const { B, plan, facts } = await planSquare(A, scope, options);
    plan.dispose();
    const make = () => spgemm(A, B, chosen(options));
    return pairTrial(scope, { ...facts, work: { make }, reference: productTerms });
  },
};

/** C = A·B, of which `bench` times the numeric phase alone. */
export const spgemmNumericKernel: CommandKernel = {
  ...spgemmKernel,

  async prepare(A, scope, options) {
    const { B, plan, facts } = await planSquare(A, scope, options);
    const result = plan.createResult();
    const fill = () => plan.multiply(A, B, result);
    const trial = pairTrial(scope, { ...facts, work: { result, fill }, reference: productTerms });
    // NaN shows any entry that the kernel leaves unwritten.
    result.values.fill(Number.NaN);
    return trial;
  },
};

/** C = (I − ωD⁻¹A)·B. */
export const jacobiKernel: CommandKernel = {
  operands: ["A", "B"],
  givesSparse: true,
  algorithms: ALGORITHMS,

  run: (inputs, space, options) =>
    runProduct("jacobi", [inputs, space, options], (A, B) => {
      requireSquare("jacobi", A);
      return spgemmJacobi(A, B, { ...chosen(options), omega: options.omega });
    }),

  async prepare(A, scope, options) {
    requireSquare("jacobi", A);
    const { plan, facts } = await planSquare(A, scope, options);
    plan.dispose();
    return pairTrial(scope, {
      ...facts,
      work: { make: () => spgemmJacobi(A, A, { ...chosen(options), omega: BENCH_OMEGA }) },
      reference: (A, B) => jacobiTerms(A, B, BENCH_OMEGA),
    });
  },
};
