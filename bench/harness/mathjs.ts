/** Sparse matrices to and from mathjs, which stores them by columns. */
import type { Matrix } from "mathjs";
import type { HostMatrix } from "./host-matrix.ts";

/** Its name in reports. */
export const MATHJS = "mathjs";

/** Aᵀ, which has the very arrays of A. */
export async function transposeInMathjs(A: HostMatrix): Promise<Matrix> {
  const { all, create } = await import("mathjs");
  // By default its matrices drop the entries of a sum that are below 1e-15.
  const { reviver } = create(all, { absTol: 0 });
  // Its typings declare a function that returns the reviver, but it is the reviver.
  const revive = reviver as unknown as (key: string, json: object) => Matrix;
  return revive("", {
    mathjs: "SparseMatrix",
    size: [A.cols, A.rows],
    ptr: Array.from(A.rowOffsets),
    index: Array.from(A.columns),
    values: Array.from(A.values),
    datatype: "number",
  });
}

/** The inverse of `transposeInMathjs`. */
export function transposeFromMathjs(matrix: Matrix): HostMatrix {
  const { size, ptr, index, values }: Record<string, number[]> = matrix.toJSON();
  return {
    rows: size[1],
    cols: size[0],
    rowOffsets: Int32Array.from(ptr),
    columns: Int32Array.from(index),
    values: Float64Array.from(values),
  };
}
