/** The plain loop that products are tested against, and operands for it. */
import { Random, type Space } from "@sitos/core";
import { expect } from "vitest";
import { Factors } from "../../tensors/factors.ts";
import type { SparseTensor, SparseTensorArrays } from "../../tensors/sparse-tensor.ts";
import type { TensorType } from "../../tensors/tensor.ts";
import { type MttkrpOptions, planMttkrp } from "../mttkrp.ts";

/** The product in f64, and for each element the sum of its terms' magnitudes. */
export function referenceMttkrp(
  { shape, indices, values }: SparseTensorArrays,
  factors: readonly ArrayLike<number>[],
  mode: number,
  rank: number,
) {
  const sums = new Float64Array(shape[mode] * rank);
  const magnitudes = sums.slice();
  const terms = new Int32Array(shape[mode]);
  for (let k = 0; k < values.length; k++) {
    const index = (m: number) => indices[k * shape.length + m];
    terms[index(mode)]++;
    for (let r = 0; r < rank; r++) {
      let term = values[k];
      for (let m = 0; m < shape.length; m++)
        if (m !== mode) term *= factors[m][index(m) * rank + r];
      sums[index(mode) * rank + r] += term;
      magnitudes[index(mode) * rank + r] += Math.abs(term);
    }
  }
  return { sums, magnitudes, terms };
}

/** Factors with numbers in [−1, 1). */
function randomFactors<T extends TensorType>(
  shape: readonly number[],
  rank: number,
  placement: { dtype: T; space?: Space },
): Factors<T> {
  const factors = Factors.zeros(shape, rank, placement);
  for (const [draw, A] of factors.matrices.entries()) {
    const numbers = new Float64Array(A.size);
    new Random(1).fillUniform(numbers, { low: -1, high: 1, draw });
    A.write(numbers);
  }
  return factors;
}

/** Checks every mode's product, into a result that held NaN, and gives the products. */
export async function expectProducts(
  X: SparseTensor,
  rank: number,
  options: MttkrpOptions & { space?: Space } = {},
): Promise<ArrayLike<number>[]> {
  using plan = await planMttkrp(X, options);
  using factors = randomFactors(X.shape, rank, { dtype: X.dtype, space: options.space ?? X.space });
  const arrays = await X.read();
  const matrices = await Promise.all(factors.matrices.map((A) => A.read()));
  const epsilon = X.dtype === "f32" ? 2 ** -23 : 2 ** -52;
  const products = [];
  for (const mode of options.modes ?? X.shape.keys()) {
    using M = plan.createResult(mode, rank);
    M.fill(NaN);
    plan.multiply(factors, mode, M);
    const actual = await M.read();
    const { sums, magnitudes, terms } = referenceMttkrp(arrays, matrices, mode, rank);
    const wrong = sums.findIndex((sum, e) => {
      const roundings = X.order + terms[Math.floor(e / rank)];
      return !(Math.abs(actual[e] - sum) <= epsilon * roundings * magnitudes[e]);
    });
    expect(wrong, `mode ${mode}, rank ${rank}: ${actual[wrong]} for ${sums[wrong]}`).toBe(-1);
    products.push(actual);
  }
  return products;
}
