/** The dense product A·B in the libraries that a JavaScript user would pick. Each allocates it. */
import type { Work } from "./contender.ts";

type Rows = number[][];

/** By the name that `--peer` takes. */
export const npmProducts: Record<string, (A: Rows, B: Rows) => Promise<Work>> = {
  async mathjs(A, B) {
    const math = await import("mathjs");
    const [a, b] = [A, B].map((rows) => math.matrix(rows, "dense", "number"));
    let c = a;
    return {
      call() {
        c = math.multiply(a, b);
      },
      result: () => c.toArray().flat().map(Number),
    };
  },

  async "ml-matrix"(A, B) {
    const { Matrix } = await import("ml-matrix");
    const [a, b] = [A, B].map((rows) => new Matrix(rows));
    let c = a;
    return {
      call() {
        c = a.mmul(b);
      },
      result: () => c.to1DArray(),
    };
  },

  async "numpy-ts"(A, B) {
    const np = await import("numpy-ts");
    const [a, b] = [A, B].map((rows) => np.array(rows));
    let c = a.copy();
    return {
      call() {
        // Once its WebAssembly heap is full, it falls back to JavaScript.
        c.dispose();
        c = np.matmul(a, b);
      },
      result: () => c.data as Float64Array,
    };
  },

  async "eigen-js"(A, B) {
    const { default: eigen } = await import("eigen");
    await eigen.ready;
    const [a, b] = [A, B].map((rows) => new eigen.Matrix(rows));
    eigen.GC.pushException(a, b);
    let c = a;
    return {
      call() {
        eigen.GC.flush();
        c = a.matMul(b);
      },
      result: () => A.flatMap((_, i) => B[0].map((_, j) => c.get(i, j))),
    };
  },
};
