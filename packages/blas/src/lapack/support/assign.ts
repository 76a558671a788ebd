/** Moving matrices between the caller's layouts and the workspace's. */
import { type Matrix, mdRange, parallelFor, range, type Vector, type View } from "@sitos/core";
import { flag, isComplexType, isHost, libraryKernel } from "@sitos/core/internal";
import type { Triangle } from "../../operands/options.ts";
import { row, transpose, type Workspace, withWorkspace } from "./workspace.ts";

/** A transposing copy reads whole cache lines and finds them again within a tile this wide. */
const TRANSPOSING_TILE = [32, 32];

/**
 * What is taken from the source: all of it; its upper triangle, with zeros below; or its lower
 * triangle, completed to a Hermitian matrix.
 */
type Part = "all" | "upper" | "hermitian";

interface AssignArguments {
  source: Matrix;
  target: Matrix;
  part: Part;
  conjugate: boolean;
}

const assignKernel = libraryKernel(
  "lapack.assign",
  ([i, j]: [number, number], args: AssignArguments, { conj, re }) => {
    const { source, target, part, conjugate } = args;
    let value = part === "hermitian" ? source[Math.max(i, j)][Math.min(i, j)] : source[i][j];
    if (part === "hermitian" && i <= j) value = i === j ? re(value) : conj(value);
    if (part === "upper" && i > j) value = 0;
    target[i][j] = conjugate ? conj(value) : value;
  },
);

const assignVectorKernel = libraryKernel(
  "lapack.assignVector",
  (i, { source, target }: Record<"source" | "target", Vector>) => {
    target[i] = source[i];
  },
);

const identityKernel = libraryKernel(
  "lapack.identity",
  ([i, j]: [number, number], { A }: { A: Matrix }) => {
    A[i][j] = i === j ? 1 : 0;
  },
);

const orderOf = ({ strides }: View) => (strides[0] < strides[1] ? "left" : "right");

/** Every index of a matrix, in the order in which its elements lie. */
export function elementsOf(A: View, tile?: readonly number[]) {
  const [m, n] = A.shape;
  return mdRange([m, n], { space: A.space, order: orderOf(A), tile });
}

/** target ← source, or a part of it. A real source may go to a complex target. */
export function assign(source: View, target: View, part: Part = "all", conjugate = false): void {
  const transposes = isHost(target.space) && orderOf(source) !== orderOf(target);
  parallelFor(elementsOf(target, transposes ? TRANSPOSING_TILE : undefined), assignKernel, {
    source,
    target,
    part,
    conjugate: flag(conjugate && isComplexType(source.dtype)),
  });
}

/** target ← source, where a vector stands for a matrix of one column. */
export function assignColumns(source: View, target: View): void {
  if (source.rank === 2 && target.rank === 2) {
    assign(source, target);
    return;
  }
  const vectorOf = (view: View) => (view.rank === 1 ? view : row(transpose(view), 0));
  parallelFor(range(target.size, { space: target.space }), assignVectorKernel, {
    source: vectorOf(source),
    target: vectorOf(target),
  });
}

/** A ← I, for any shape. */
export function setIdentity(A: View): void {
  parallelFor(elementsOf(A), identityKernel, { A });
}

/**
 * Lets `update` work on a matrix whose rows, or columns, are contiguous: A itself if it is one,
 * else a copy that is written back. A vector counts as one column.
 */
export function updateAs(
  work: Workspace,
  layout: "byRows" | "byColumns",
  A: View,
  update: (A: View) => void,
): void {
  if (A.rank === 2 && A.layout !== "tiled" && A.strides[layout === "byRows" ? 1 : 0] === 1) {
    update(A);
    return;
  }
  const copy = work[layout](A.shape[0], A.shape[1] ?? 1);
  assignColumns(A, copy);
  update(copy);
  assignColumns(copy, A);
}

/**
 * Lets `update` work on the lower triangle of A, or of Aᵀ for the upper one. Level 3 takes blocks
 * of one matrix only where it can tell them apart, so one without contiguous lines is copied.
 */
export function updateAsLower(A: View, triangle: Triangle, update: (L: View) => void): void {
  const L = triangle === "lower" ? A : transpose(A);
  withWorkspace(A, (work) =>
    updateAs(work, L.strides[0] === 1 ? "byColumns" : "byRows", L, update),
  );
}
