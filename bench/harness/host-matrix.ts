import type { CrsMatrix } from "sitos";

/** A real CRS matrix in plain arrays, from which every contender builds its own. */
export interface HostMatrix {
  rows: number;
  cols: number;
  rowOffsets: Int32Array;
  columns: Int32Array;
  values: Float64Array;
}

/** Copies a matrix out of the library. A complex one gives its real part. */
export async function toHostMatrix(A: CrsMatrix): Promise<HostMatrix> {
  const { values, ...pattern } = await A.read();
  const stride = A.dtype === "c128" || A.dtype === "c64" ? 2 : 1;
  const real = new Float64Array(A.nnz);
  for (let k = 0; k < real.length; k++) real[k] = values[k * stride];
  return { ...pattern, values: real };
}

/** The bytes of a matrix's arrays. */
export function bytesOf({ rowOffsets, columns, values }: HostMatrix): number {
  return rowOffsets.byteLength + columns.byteLength + values.byteLength;
}

/** Row offsets, columns and values end to end: the form in which peers return a matrix. */
export function flatten({ rowOffsets, columns, values }: HostMatrix): Float64Array {
  const flat = new Float64Array(rowOffsets.length + 2 * columns.length);
  flat.set(rowOffsets);
  flat.set(columns, rowOffsets.length);
  flat.set(values, rowOffsets.length + columns.length);
  return flat;
}
