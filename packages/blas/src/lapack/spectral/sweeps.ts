/**
 * One implicitly shifted QR sweep over an unreduced block, rows `low` to `high`, of a real matrix
 * with diagonal d and off-diagonal e. The matrix is normalised, so no square here overflows, and
 * none that matters underflows.
 */
import { helper, type Vector } from "@sitos/core";
import { givens, type RotationLog, record } from "./rotations.ts";

/** The part of a matrix that a sweep works on. */
export interface Block {
  d: Vector;
  e: Vector;
  low: number;
  high: number;
}

/** For a symmetric tridiagonal matrix, with Wilkinson's shift. It logs on side 0. */
export const tridiagonalSweep = helper(
  "heev.sweep",
  { givens, record },
  ({ givens, record }, { d, e, low, high }: Block, log: RotationLog) => {
    const gap = 0.5 * (d[high - 1] - d[high]);
    const coupling = e[high - 1] * e[high - 1];
    const root = Math.sqrt(gap * gap + coupling);
    const shift = d[high] - coupling / (gap < 0 ? gap - root : gap + root);
    let x = d[low] - shift;
    let bulge = e[low];
    for (let k = low; k < high; k++) {
      const { c, s, r } = givens(x, bulge);
      record(log, 0, k, k + 1, { c, s });
      if (k > low) e[k - 1] = r;
      const t = s * (d[k + 1] - d[k]) + 2 * c * e[k];
      d[k] += s * t;
      d[k + 1] -= s * t;
      x = c * t - e[k];
      if (k + 1 === high) break;
      bulge = s * e[k + 1];
      e[k + 1] *= c;
    }
    e[high - 1] = x;
  },
);

/** With d[k] = 0, rotations from the left push e[k] off the end of its row, which splits B. */
const clearRow = helper(
  "gesvd.clearRow",
  { givens, record },
  ({ givens, record }, { d, e, high }: Block, log: RotationLog, k: number) => {
    let bulge = e[k];
    d[k] = 0;
    e[k] = 0;
    for (let j = k + 1; j <= high; j++) {
      const { c, s, r } = givens(d[j], bulge);
      record(log, 0, j, k, { c, s });
      d[j] = r;
      if (j === high) break;
      bulge = -s * e[j];
      e[j] *= c;
    }
  },
);

/** The singular value of [f g; 0 h] whose square is nearer to h²: Wilkinson's shift for B·Bᵀ. */
const singularShift = helper("gesvd.shift", (f: number, g: number, h: number) => {
  const length = (x: number) => Math.sqrt(x * x + g * g);
  const larger = 0.5 * (length(f + h) + length(f - h));
  return h * h > f * f + g * g ? larger : Math.abs(f * h) / larger;
});

/** For an upper bidiagonal matrix (Golub and Reinsch). It logs on both sides. */
export const bidiagonalSweep = helper(
  "gesvd.sweep",
  { givens, record, clearRow, singularShift },
  (tools, block: Block, log: RotationLog) => {
    const { givens, record, clearRow, singularShift, epsilon } = tools;
    const { d, e, low, high } = block;
    // A shift cannot travel past a zero on the diagonal.
    let zero = high - 1;
    while (zero >= low && Math.abs(d[zero]) > epsilon(d)) zero--;
    if (zero >= low) {
      clearRow(block, log, zero);
      return;
    }
    const shift = singularShift(d[high - 1], e[high - 1], d[high]);
    let x = (d[low] - shift) * (d[low] + shift);
    let bulge = d[low] * e[low];
    for (let k = low; k < high; k++) {
      const right = givens(x, bulge);
      record(log, 1, k, k + 1, right);
      if (k > low) e[k - 1] = right.r;
      const above = right.c * e[k] - right.s * d[k];
      const next = right.c * d[k + 1];
      const left = givens(right.c * d[k] + right.s * e[k], right.s * d[k + 1]);
      record(log, 0, k, k + 1, left);
      d[k] = left.r;
      d[k + 1] = left.c * next - left.s * above;
      x = left.c * above + left.s * next;
      if (k + 1 === high) break;
      bulge = left.s * e[k + 1];
      e[k + 1] *= left.c;
    }
    e[high - 1] = x;
  },
);
