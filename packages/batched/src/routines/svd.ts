/** A = U·diag(s)·Vᴴ by Hestenes' one-sided Jacobi method: rotate columns until orthogonal. */
import { helper, type Matrix, type Vector } from "@sitos/core";
import type { Workers } from "../workers.ts";
import { exchange, largestAt, magnitude, realZero, squared } from "./elements.ts";

const squaredNorm = helper(
  "squaredNorm",
  { realZero, squared },
  ({ realZero, squared }, x: Vector) => {
    let sum = realZero(x);
    for (let i = 0; i < x.length; i++) sum += squared(x[i]);
    return sum;
  },
);

const innerProduct = helper("innerProduct", {}, ({ conj, toTypeOf }, x: Vector, y: Vector) => {
  let sum = toTypeOf(x, 0);
  for (let i = 0; i < x.length; i++) sum += conj(x[i]) * y[i];
  return sum;
});

/** Whether a column of the scaled matrix is noise: shorter than ε². Its squares may underflow. */
const isNegligible = helper("isNegligible", {}, ({ epsilon }, squaredLength: number) => {
  const shortest = epsilon(squaredLength) * epsilon(squaredLength);
  return squaredLength <= shortest * shortest;
});

/** Makes columns p and q of A orthogonal. Returns whether they were not yet, by lane. */
const rotatePair = helper(
  "rotatePair",
  { innerProduct, isNegligible, squared, squaredNorm },
  (tools, A: Matrix, V: Matrix | undefined, p: number, q: number) => {
    const { innerProduct, isNegligible, squared, squaredNorm } = tools;
    const { any, conj, epsilon, select, toTypeOf, transposed } = tools;
    const columns = transposed(A);
    const a = squaredNorm(columns[p]);
    const b = squaredNorm(columns[q]);
    const lengths = Math.sqrt(a) * Math.sqrt(b);
    const overlap = innerProduct(columns[p], columns[q]) / lengths;
    const cosine = Math.sqrt(squared(overlap));
    const tolerance = Math.sqrt(toTypeOf(a, A.length)) * epsilon(a);
    const isNeeded = cosine > tolerance && !isNegligible(Math.min(a, b));
    if (any(isNeeded)) {
      // The smaller root t of t² + 2ζt = 1, where ζ = gap / coupling, found without overflow.
      const gap = (b - a) / (a + b);
      const coupling = 2 * cosine * (lengths / (a + b));
      const size = coupling / (Math.abs(gap) + Math.sqrt(gap * gap + coupling * coupling));
      const c = 1 / Math.sqrt(1 + size * size);
      const s = c * select(gap < 0, -size, size) * (overlap / cosine);
      const rotate = (M: Matrix) => {
        for (let i = 0; i < M.length; i++) {
          const x = M[i][p];
          const y = M[i][q];
          M[i][p] = select(isNeeded, c * x - conj(s) * y, x);
          M[i][q] = select(isNeeded, s * x + c * y, y);
        }
      };
      rotate(A);
      if (V !== undefined) rotate(V);
    }
    return isNeeded;
  },
);

/**
 * Sweeps over all pairs of columns until none needs rotating, in rounds of disjoint pairs as in a
 * tournament. `flags` is workspace. Returns 1 in the lanes that did not settle, and otherwise 0.
 */
const orthogonalise = helper(
  "orthogonalise",
  { realZero, rotatePair },
  (
    { realZero, rotatePair, select, any },
    { each, barrier }: Workers,
    A: Matrix,
    V: Matrix | undefined,
    flags: Vector,
  ) => {
    // Convergence is quadratic, and takes about 10 sweeps; shrinking noise takes a few more.
    const MAX_SWEEPS = 60;
    const n = A.shape[1];
    const rounds = n - 1 + (n & 1);
    const pairs = n >> 1;
    let unsettled = realZero(A) + 1;
    for (let sweep = 0; sweep < MAX_SWEEPS && any(unsettled > 0); sweep++) {
      for (let round = 0; round < rounds; round++) {
        each(0, pairs, (pair) => {
          // With an even n, the last column meets the one that would sit the round out.
          const distance = pair + (n & 1);
          const p = (round + distance) % rounds;
          const q = distance === 0 ? n - 1 : (round + rounds - distance) % rounds;
          flags[pair] = select(rotatePair(A, V, p, q), 1, round === 0 ? 0 : flags[pair]);
        });
        barrier();
      }
      unsettled = realZero(A);
      for (let pair = 0; pair < pairs; pair++) unsettled = Math.max(unsettled, flags[pair]);
      barrier();
    }
    return unsettled;
  },
);

/** Where s[j] is 0, makes column j of U a unit vector orthogonal to the columns before it. */
const completeBasis = helper(
  "completeBasis",
  { innerProduct, largestAt, squaredNorm },
  (
    { innerProduct, largestAt, squaredNorm, select, any, slice, transposed },
    U: Matrix,
    s: Vector,
  ) => {
    const [m, n] = U.shape;
    for (let j = 0; j < n; j++) {
      const isMissing = s[j] === 0;
      if (!any(isMissing)) continue;
      const u = transposed(U)[j];
      const replace = (entry: (i: number) => number) => {
        for (let i = 0; i < m; i++) u[i] = select(isMissing, entry(i), u[i]);
      };
      // The axis that the earlier columns cover least keeps at least 1/m of its squared length.
      const axis = largestAt(0, m, (i) => -squaredNorm(slice(U[i], 0, j)));
      replace((i) => select(i === axis, 1, 0));
      // Projecting twice leaves no more than rounding.
      for (let turn = 0; turn < 2 * j; turn++) {
        const earlier = transposed(U)[turn % j];
        const overlap = innerProduct(earlier, u);
        replace((i) => u[i] - overlap * earlier[i]);
      }
      const length = Math.sqrt(squaredNorm(u));
      replace((i) => u[i] / length);
    }
  },
);

/**
 * For m ≥ n: A ← U, s ← the singular values from the largest down, and V if it is given.
 * Returns the status: 1 if A is not finite or the sweeps did not settle.
 */
export const svd = helper(
  "svd",
  { completeBasis, exchange, isNegligible, largestAt, magnitude, orthogonalise, squaredNorm },
  (tools, workers: Workers, A: Matrix, s: Vector, V?: Matrix) => {
    const { completeBasis, exchange, isNegligible, largestAt, magnitude } = tools;
    const { orthogonalise, squaredNorm, select, transposed, highest, toTypeOf } = tools;
    const { each, one, barrier } = workers;
    const [m, n] = A.shape;
    const columns = transposed(A);

    // In units of the largest entry, no square overflows. A NaN or ∞ makes every entry NaN or 0.
    let largest = toTypeOf(s, 0);
    for (let i = 0; i < m; i++) {
      for (let j = 0; j < n; j++) {
        const size = magnitude(A[i][j]);
        largest = Math.max(largest, select(size < highest(size), size, highest(size)));
      }
    }
    const unit = select(largest === 0, 1, largest);
    barrier();
    each(0, n, (j) => {
      for (let i = 0; i < m; i++) A[i][j] /= unit;
      if (V !== undefined) for (let i = 0; i < n; i++) V[i][j] = i === j ? 1 : 0;
    });
    barrier();

    const unsettled = orthogonalise(workers, A, V, s);

    each(0, n, (j) => {
      const squaredLength = squaredNorm(columns[j]);
      const length = Math.sqrt(squaredLength);
      for (let i = 0; i < m; i++) A[i][j] /= length;
      s[j] = unit * select(isNegligible(squaredLength), 0, length);
    });
    barrier();
    for (let k = 0; k < n - 1; k++) {
      const other = largestAt(k, n, (j) => s[j]);
      barrier();
      one(() => exchange(s, k, other));
      each(0, m, (i) => exchange(A[i], k, other));
      if (V !== undefined) each(0, n, (i) => exchange(V[i], k, other));
      barrier();
    }
    one(() => completeBasis(A, s));
    barrier();
    return select(largest < highest(largest), unsettled, 1) | 0;
  },
);
