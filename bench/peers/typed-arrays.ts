/** Sparse products as a careful user would write them with typed arrays. */
import type { HostMatrix } from "../harness/host-matrix.ts";

/** Their name in reports. */
export const TYPED_ARRAYS = "JS loop";

/** y ← A·x. */
export function spmvLoop(A: HostMatrix, x: Float64Array, y: Float64Array): Float64Array {
  const { rows, rowOffsets, columns, values } = A;
  for (let row = 0; row < rows; row++) {
    const end = rowOffsets[row + 1];
    let sum = 0;
    for (let k = rowOffsets[row]; k < end; k++) sum += values[k] * x[columns[k]];
    y[row] = sum;
  }
  return y;
}

/** The row offsets of A·B. */
function countRows(A: HostMatrix, { cols, rowOffsets, columns }: HostMatrix): Int32Array {
  const { rows, rowOffsets: starts, columns: met } = A;
  const offsets = new Int32Array(rows + 1);
  const lastRow = new Int32Array(cols).fill(-1);
  let count = 0;
  for (let row = 0; row < rows; row++) {
    for (let p = starts[row], rowEnd = starts[row + 1]; p < rowEnd; p++) {
      for (let q = rowOffsets[met[p]], end = rowOffsets[met[p] + 1]; q < end; q++) {
        const column = columns[q];
        if (lastRow[column] !== row) count++;
        lastRow[column] = row;
      }
    }
    offsets[row + 1] = count;
  }
  return offsets;
}

/** A·B with unsorted rows, by Gustavson's method: one pass counts, and another sums. */
export function spgemmLoop(A: HostMatrix, B: HostMatrix): HostMatrix {
  const { rows, rowOffsets: starts, columns: met, values: weights } = A;
  const { cols, rowOffsets: offsets, columns: keys, values: factors } = B;
  const rowOffsets = countRows(A, B);
  const columns = new Int32Array(rowOffsets[rows]);
  const values = new Float64Array(rowOffsets[rows]);
  const places = new Int32Array(cols).fill(-1);
  for (let row = 0; row < rows; row++) {
    const first = rowOffsets[row];
    let next = first;
    for (let p = starts[row], rowEnd = starts[row + 1]; p < rowEnd; p++) {
      const weight = weights[p];
      for (let q = offsets[met[p]], end = offsets[met[p] + 1]; q < end; q++) {
        const column = keys[q];
        const place = places[column];
        if (place >= first) {
          values[place] += weight * factors[q];
        } else {
          places[column] = next;
          columns[next] = column;
          values[next++] = weight * factors[q];
        }
      }
    }
  }
  return { rows, cols, rowOffsets, columns, values };
}
