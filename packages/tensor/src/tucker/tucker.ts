/** Higher-order orthogonal iteration. */
import { gemm, geqrf, gesvd, nrm2, ungqr } from "@sitos/blas";
import { ArgumentError, Scope, View } from "@sitos/core";
import { refuse, requireInteger, requireMemory, restrided } from "@sitos/core/internal";
import { type AnyTensor, normOf, requireModelOf, requireTensor } from "../models/operands.ts";
import { Workspace } from "../mttkrp/workspace.ts";
import {
  type DecompositionOptions,
  type DecompositionOutcome,
  fitOf,
  SweepLoop,
} from "../sweeps.ts";
import { copyMatrix } from "../tensors/copy-matrix.ts";
import { DenseTensor, denseSize } from "../tensors/dense-tensor.ts";
import { zeroFactors } from "../tensors/factors.ts";
import { spreadChunks } from "../tensors/semi-sparse-tensor.ts";
import { describeShape, requireCapacity, type TensorType } from "../tensors/tensor.ts";
import { TuckerModel } from "./model.ts";
import { denseProjection, type Projection, type Setting, sparseProjection } from "./projection.ts";

/** Options of `tucker`. */
export interface TuckerOptions<T extends TensorType = TensorType> extends DecompositionOptions {
  /** One for each mode, from 1 to that mode's length; or one number for all. */
  ranks: readonly number[] | number;
  /** A model of these ranks, whose factors replace the random start. It is not changed. */
  initial?: TuckerModel<T>;
}

/** What `tucker` found. */
export interface TuckerResult<T extends TensorType = TensorType> extends DecompositionOutcome {
  /** Its factors are orthonormal. Dispose of it. */
  readonly model: TuckerModel<T>;
}

function ranksFor(shape: readonly number[], given: TuckerOptions["ranks"]): readonly number[] {
  const ranks = typeof given === "number" ? shape.map(() => given) : given;
  const tensor = describeShape(shape);
  if (!Array.isArray(ranks) || ranks.length !== shape.length) {
    refuse(
      "tucker",
      "ranks",
      `${shape.length} numbers for the modes of ${tensor}, or one for all`,
      given,
    );
  }
  if (shape.includes(0)) {
    throw new ArgumentError(`tucker: X is ${tensor}, so it has no elements to fit.`);
  }
  for (const [mode, rank] of ranks.entries()) {
    const name = `the rank of mode ${mode} of a ${tensor} tensor`;
    requireInteger("tucker", name, rank, 1, shape[mode]);
  }
  return [...ranks];
}

function requireStart(X: AnyTensor, ranks: readonly number[], initial: TuckerModel): void {
  if (!(initial instanceof TuckerModel)) refuse("tucker", "initial", "a TuckerModel", initial);
  requireModelOf("tucker", X, "initial", initial);
  if (`${initial.ranks}` !== `${ranks}`) {
    refuse("tucker", "initial's ranks", `the ranks, [${ranks.join(", ")}]`, initial.ranks);
  }
  requireMemory("tucker", "initial", initial.factors[0], "the tensor", X.space);
}

/** A ← an orthonormal basis whose leading columns span those of A, whatever its rank. */
function orthonormalise(A: View<TensorType>, workspace: Workspace): void {
  const [rows, columns] = A.shape;
  const reflectors = workspace.take("reflectors", [columns, rows]).transposed() as typeof A;
  const tau = workspace.take("tau", [columns]) as typeof A;
  copyMatrix(A, reflectors);
  geqrf(reflectors, tau);
  ungqr(reflectors, tau, A);
}

/**
 * A ← the leading left singular vectors of Y. They are found as Y·V, which spares a tall Y all the
 * others. Where Y has too few, any orthonormal vectors complete them.
 */
async function leadingVectors(Y: View, A: View<TensorType>, workspace: Workspace): Promise<void> {
  const take = (label: string, ...shape: number[]) => workspace.take(label, shape) as typeof A;
  const [rows, columns] = Y.shape;
  const values = take("singular values", Math.min(rows, columns));
  if (rows <= columns) {
    const U = take("singular vectors", rows, rows);
    await gesvd(Y as typeof A, values, { U });
    copyMatrix(U.subview("all", [0, A.shape[1]]), A);
    return;
  }
  const Vh = take("singular vectors", columns, columns);
  await gesvd(Y as typeof A, values, { Vh });
  const found = Math.min(columns, A.shape[1]);
  if (found < A.shape[1]) A.fill(0);
  gemm(Y, Vh.subview([0, found]), A.subview("all", [0, found]) as View, { modeB: "T" });
  orthonormalise(A, workspace);
}

async function projectionsOf(X: AnyTensor, setting: Setting, loop: SweepLoop) {
  if (X instanceof DenseTensor) return X.shape.map((_, mode) => denseProjection(X, mode, setting));
  const nonzeros = await X.read();
  const projections: Projection[] = [];
  for (const mode of X.shape.keys()) {
    await loop.checkpoint();
    projections.push(sparseProjection(nonzeros, mode, setting));
  }
  return projections;
}

/**
 * Fits a core and orthonormal factors to X, on X's space. To update a mode of length I, it
 * multiplies X along the others and takes the SVD of the result, which has I rows and a column for
 * each tuple of their ranks. It finds a local optimum, which `seed` decides.
 *
 * @throws {ArgumentError} if a rank or an option is wrong, or X is empty or not finite.
 * @throws {MemoryError} if the model or one of those matrices does not fit.
 */
export async function tucker<T extends TensorType>(
  X: AnyTensor<T>,
  ranksOrOptions: readonly number[] | number | TuckerOptions<T>,
): Promise<TuckerResult<T>> {
  const caller = "tucker";
  requireTensor(caller, X);
  const isOptions = Object.prototype.toString.call(ranksOrOptions) === "[object Object]";
  const options = (isOptions ? ranksOrOptions : { ranks: ranksOrOptions }) as TuckerOptions<T>;
  const loop = new SweepLoop(caller, options);
  const { shape, order, dtype, space } = X;
  const ranks = ranksFor(shape, options.ranks);
  const { initial } = options;
  if (initial !== undefined) requireStart(X, ranks, initial);
  const coreSize = denseSize(caller, ranks);
  const unfoldings = shape.map((rows, mode) => [rows, coreSize / ranks[mode]]);
  const largest = Math.max(...unfoldings.map(([rows, columns]) => rows * columns));
  requireCapacity(caller, `the largest unfolding at ranks ${describeShape(ranks)}`, largest);

  using owned = new Scope();
  const unfolding = owned.use(View.uninitialized([largest], { dtype, space, label: "unfolding" }));
  const core = owned.use(View.uninitialized([coreSize], { dtype, space, label: "core" }));
  const factors = owned.use(zeroFactors(caller, shape, ranks, { dtype, space }));
  const workspace = owned.use(new Workspace(dtype, space));
  const norm = await normOf(caller, X);
  const projections = await projectionsOf(X, { factors, workspace, owned }, loop);
  const Ys = unfoldings.map((extents) => restrided(unfolding, extents));
  const last = order - 1;
  const G = restrided(core, [ranks[last], coreSize / ranks[last]]);

  // The first update overwrites the first factor without reading it.
  for (let mode = 1; mode < order; mode++) {
    const A = factors.matrices[mode];
    if (initial) copyMatrix(initial.factors[mode], A);
    else loop.random.fillUniform(A, { low: -1, high: 1, draw: mode });
    orthonormalise(A, workspace);
  }
  const outcome = await loop.run({
    order,
    update(mode) {
      projections[mode].run(Ys[mode]);
      return leadingVectors(Ys[mode], factors.matrices[mode], workspace);
    },
    async fit() {
      // With orthonormal factors, ‖X − model‖² = ‖X‖² − ‖G‖².
      gemm(factors.matrices[last], Ys[last], G, { modeA: "T" });
      return norm === 0 ? 1 : fitOf(1 - ((await nrm2(core)) / norm) ** 2, 1);
    },
  });

  const ordered = restrided(unfolding, [coreSize]);
  const denseModes = [last, ...projections[last].spanned];
  spreadChunks({ shape: ranks, denseModes, values: restrided(core, [1, coreSize]) }, ordered);
  const model = TuckerModel.from({
    core: new DenseTensor(ranks, ordered),
    factors: factors.matrices,
  });
  return { model, ...outcome };
}
