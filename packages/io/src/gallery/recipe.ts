import type { MatrixStorage } from "@sitos/sparse/internal";

/** A square matrix whose size is known before anything is allocated for it. */
export interface Recipe {
  readonly rows: number;
  readonly nnz: number;
  /** Writes every row in turn, each with ascending columns. */
  write(out: RowWriter): void;
}

/** Appends entries to a matrix's final storage. */
export class RowWriter {
  /** Whether values have an imaginary part. */
  readonly isComplex: boolean;
  readonly #storage: MatrixStorage;
  #row = 0;
  #count = 0;

  constructor(storage: MatrixStorage, isComplex: boolean) {
    this.isComplex = isComplex;
    this.#storage = storage;
    storage.rowOffsets[0] = 0;
  }

  /** Adds an entry to the current row. */
  add(column: number, re: number, im = 0): void {
    const { columns, values } = this.#storage;
    const k = this.#count++;
    columns[k] = column;
    if (this.isComplex) {
      values[2 * k] = re;
      values[2 * k + 1] = im;
    } else {
      values[k] = re;
    }
  }

  /** Moves on to the next row. */
  endRow(): void {
    this.#storage.rowOffsets[++this.#row] = this.#count;
  }
}
