/** M(k, r) = λ(r)·Σ x·Π A_m(i_m, r), over the entries with i_n = k and the modes m ≠ n. */
import { ArgumentError, DisposedError, type Scope, type Space, View } from "@sitos/core";
import {
  bytesOf,
  refuse,
  rehome,
  requireAlike,
  requireInteger,
  requireMemory,
  requireOptions,
  requireOutput,
  requireShape,
} from "@sitos/core/internal";
import { copyMatrix } from "../tensors/copy-matrix.ts";
import { Factors, requireMatrices, zeroFactors } from "../tensors/factors.ts";
import { describeShape, requireCapacity, type TensorType } from "../tensors/tensor.ts";
import type { Method, MttkrpChoice } from "./method.ts";
import { Workspace } from "./workspace.ts";

/** Options of one product. */
export interface MttkrpWeights<T extends TensorType = TensorType> {
  /** λ: a number for each column, by which it is multiplied. */
  weights?: View<T>;
}

/** What a plan's operands must agree with: the tensor, on the space where the products run. */
export interface Problem<T extends TensorType = TensorType> {
  readonly shape: readonly number[];
  readonly dtype: T;
  readonly space: Space;
}

/** A tensor, prepared for its products. */
export interface Layout {
  /** By mode. One that was not asked for has none. */
  readonly methods: readonly (Method | undefined)[];
  /** What the layout takes in the space's memory, beside the tensor. */
  readonly bytes: number;
}

/** The MTTKRPs of one tensor, at any rank. `planMttkrp` makes it. */
export class MttkrpPlan<T extends TensorType = TensorType> implements Disposable {
  readonly #problem: Problem<T>;
  readonly #owned: Scope;
  readonly #workspace: Workspace;
  #layout: Layout | undefined;
  #packed: Factors<T> | undefined;

  /** @internal Takes over `owned`, which holds the layout's views. */
  constructor(problem: Problem<T>, layout: Layout, owned: Scope) {
    this.#problem = problem;
    this.#layout = layout;
    this.#owned = owned;
    this.#workspace = owned.use(new Workspace(problem.dtype, problem.space));
  }

  /** The bytes that the plan holds on its space: its layout, and the temporaries so far. */
  get memory(): { readonly layout: number; readonly workspace: number } {
    const packed = this.#packed?.matrices.reduce((sum, { size }) => sum + size, 0) ?? 0;
    const workspace = this.#workspace.bytes + packed * bytesOf(this.#problem.dtype);
    return { layout: this.#live().bytes, workspace };
  }

  /** How this mode's product is computed. */
  choice(mode: number): MttkrpChoice {
    return this.#methodOf(mode).choice;
  }

  /**
   * Zeros with the shape, element type and space of this mode's product.
   *
   * @throws {ArgumentError} if the rank is below 1.
   * @throws {MemoryError} if it does not fit.
   */
  createResult(mode: number, rank: number): View<T> {
    this.#methodOf(mode);
    requireInteger("mttkrp", "rank", rank, 1);
    const { shape, dtype, space } = this.#problem;
    requireCapacity("mttkrp", `a ${shape[mode]}×${rank} result`, shape[mode] * rank);
    return View.zeros([shape[mode], rank], { dtype, space, label: "M" });
  }

  /**
   * Overwrites M with the product along `mode`, in about order·nnz·rank flops. That mode's factor
   * is not read, and may be M. An array of views is first copied into the plan's own `Factors`.
   *
   * @throws {ArgumentError} if a shape, element type or memory differs, or M overlaps an input.
   * @throws {MemoryError} if the temporaries do not fit. M is then unchanged.
   */
  multiply(
    factors: Factors<T> | readonly View<T>[],
    mode: number,
    M: View<T>,
    options: MttkrpWeights<T> = {},
  ): void {
    const method = this.#methodOf(mode);
    requireOperands(this.#problem, { factors, mode, M }, options);
    if (M.size === 0) return;
    const workspace = this.#workspace;
    const { weights } = options;
    const isPlain = M.layout === "right" && M.strides[0] === M.shape[1] && M.strides[1] === 1;
    // The plan's space runs the work, even if M has another on the same memory.
    using result = rehome(M, this.#problem.space);
    const target = isPlain ? result : workspace.take("result", M.shape);
    const packed = factors instanceof Factors ? factors : this.#pack(factors, mode);
    method.multiply({ factors: packed, M: target, workspace });
    if (weights || !isPlain) copyMatrix(target, result, weights);
  }

  /** Frees the layout and the temporaries. Calling it again does nothing. */
  dispose(): void {
    this.#layout = undefined;
    this.#packed?.dispose();
    this.#owned.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #pack(matrices: readonly View<T>[], mode: number): Factors<T> {
    const { shape, dtype, space } = this.#problem;
    const rank = matrices[0].shape[1];
    if (this.#packed?.ranks[0] !== rank) {
      this.#packed?.dispose();
      this.#packed = undefined;
      this.#packed = zeroFactors("mttkrp", shape, rank, { dtype, space });
    }
    const packed = this.#packed;
    for (const [m, A] of matrices.entries()) if (m !== mode) copyMatrix(A, packed.matrices[m]);
    return packed;
  }

  #methodOf(mode: number): Method {
    const { methods } = this.#live();
    requireInteger("mttkrp", "mode", mode, 0, this.#problem.shape.length - 1);
    const method = methods[mode];
    if (method) return method;
    throw new ArgumentError(`mttkrp: mode ${mode} was not among the modes given to planMttkrp.`);
  }

  #live(): Layout {
    if (this.#layout) return this.#layout;
    throw new DisposedError("mttkrp: the plan has been disposed.");
  }
}

/** Refuses operands that do not fit the tensor or each other. */
export function requireOperands(
  { shape, dtype, space }: Problem,
  { factors, mode, M }: { factors: Factors | readonly View[]; mode: number; M: View },
  options: MttkrpWeights,
): void {
  const caller = "mttkrp";
  requireInteger(caller, "mode", mode, 0, shape.length - 1);
  requireOptions(caller, options);
  const matrices = factors instanceof Factors ? factors.matrices : factors;
  requireMatrices(caller, "factors", matrices);
  const because = `the tensor is ${describeShape(shape)}`;
  if (matrices.length !== shape.length) {
    refuse(caller, "the number of factors", `${shape.length}, as ${because}`, matrices.length);
  }
  const [first] = matrices;
  const rank = first.shape[1];
  requireInteger(caller, "the rank, which is the factors' number of columns,", rank, 1);
  const reason = () => `${because} and factors[0] has ${rank} columns`;
  const inputs: Record<string, View> = {};
  for (const [m, A] of matrices.entries()) {
    requireShape(caller, `factors[${m}]`, A, [shape[m], rank], reason);
    if (m !== mode) inputs[`factors[${m}]`] = A;
  }
  if (first.dtype !== dtype) {
    refuse(caller, "the factors' dtype", `"${dtype}", like the tensor's`, first.dtype);
  }
  requireMemory(caller, "factors[0]", first, "the tensor", space);
  requireShape(caller, "M", M, [shape[mode], rank], reason);
  const { weights } = options;
  if (weights !== undefined) {
    requireShape(caller, "weights", weights, [rank], reason);
    inputs.weights = weights;
  }
  requireAlike(caller, { "factors[0]": first, M, ...inputs });
  requireOutput(caller, "M", M, inputs);
}
