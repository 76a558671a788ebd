/**
 * H₀·H₁·…·Hₖ₋₁ = I − V·S⁻¹·Vᴴ, where S is the upper triangle of VᴴV with 1/τ on its diagonal: the
 * UT transform of Joffrain, Low, Quintana-Ortí, van de Geijn and Van Zee. It is all level 3.
 */
import { type Matrix, parallelFor, range, type Vector, type View } from "@sitos/core";
import { libraryKernel } from "@sitos/core/internal";
import { gemm } from "../../level3/gemm.ts";
import { trsm } from "../../level3/trsm.ts";
import { elementsOf, setIdentity } from "../support/assign.ts";
import { magnitude } from "../support/scalars.ts";
import { block, type Range, segment, withWorkspace } from "../support/workspace.ts";

/** More reflectors at once would speed gemm up less than forming S slows the whole down. */
export const BLOCK_REFLECTORS = 64;

/** Reflectors below the diagonal of `vectors`, one for each element of `tau`. */
export interface Reflectors {
  readonly vectors: View;
  readonly tau: View;
}

/** Writes V out in full. A reflector with τ = 0 is the identity, and becomes a column of zeros. */
const expandKernel = libraryKernel(
  "lapack.expandReflectors",
  { magnitude },
  ([i, j]: [number, number], args: { vectors: Matrix; tau: Vector; V: Matrix }, { magnitude }) => {
    const { vectors, tau, V } = args;
    V[i][j] = i < j || magnitude(tau[j]) === 0 ? 0 : i === j ? 1 : vectors[i][j];
  },
);

const diagonalKernel = libraryKernel(
  "lapack.reflectorDiagonal",
  { magnitude },
  (k, { tau, S }: { tau: Vector; S: Matrix }, { magnitude }) => {
    S[k][k] = magnitude(tau[k]) === 0 ? 1 : 1 / tau[k];
  },
);

/** C ← op(Q)·C in the rows that it changes, where Q is the product of a range of reflectors. */
export function applyBlock(all: Reflectors, [first, last]: Range, mode: "N" | "H", C: View): void {
  const [m, n] = C.shape;
  const count = last - first;
  const vectors = block(all.vectors, [first, m], [first, last]);
  const tau = segment(all.tau, [first, last]);
  const changed = block(C, [first, m], "all");
  withWorkspace(C, (work) => {
    const V = work.byColumns(m - first, count);
    const S = work.byRows(count, count);
    const W = work.byRows(count, n);
    parallelFor(elementsOf(V), expandKernel, { vectors, tau, V });
    gemm(V, V, S, { modeA: "H" });
    parallelFor(range(count, { space: work.space }), diagonalKernel, { tau, S });
    gemm(V, changed, W, { modeA: "H" });
    trsm(S, W, { side: "left", triangle: "upper", mode });
    gemm(V, W, changed, { alpha: -1, beta: 1 });
  });
}

function blocksOf({ tau }: Reflectors): Range[] {
  return Array.from({ length: Math.ceil(tau.size / BLOCK_REFLECTORS) }, (_, index) => [
    index * BLOCK_REFLECTORS,
    Math.min((index + 1) * BLOCK_REFLECTORS, tau.size),
  ]);
}

/** C ← Q·C or Qᴴ·C, where Q is the product of all the reflectors. */
export function applyQ(Q: Reflectors, mode: "N" | "H", C: View): void {
  if (C.size === 0) return;
  const blocks = blocksOf(Q);
  for (const each of mode === "H" ? blocks : blocks.reverse()) applyBlock(Q, each, mode, C);
}

/** C ← the leading columns of Q. */
export function formQ(Q: Reflectors, C: View): void {
  const n = C.shape[1];
  setIdentity(C);
  // From the last block to the first, the columns before a block are still the identity's.
  for (const each of blocksOf(Q).reverse()) {
    if (each[0] < n) applyBlock(Q, each, "N", block(C, "all", [each[0], n]));
  }
}
