import { type DType, Scope, type Space, View } from "@sitos/core";
import { scalarTypeOf } from "@sitos/core/internal";

/** Rows whose length is a multiple of this would compete for the same few cache sets. */
const CONFLICTING_LENGTH = 64;

/** What such rows are lengthened by: at least one cache line. */
const ROW_PADDING = 16;

/** A half-open range of rows or columns. */
export type Range = readonly [begin: number, end: number];

/** Part of a matrix, which needs no disposing. */
export function block(A: View, rows: Range | "all", columns: Range | "all"): View {
  return A.unmanaged().subview(rows, columns);
}

/** Part of a vector, which needs no disposing. */
export function segment(x: View, range: Range): View {
  return x.unmanaged().subview(range);
}

/** Row i of a matrix, which needs no disposing. */
export function row(A: View, i: number): View {
  return A.unmanaged().subview(i, "all");
}

/** Aᵀ, which needs no disposing. */
export function transpose(A: View): View {
  return A.unmanaged().transposed();
}

/** Temporaries on a model's space, by default of its element type. They start as garbage. */
export class Workspace extends Scope {
  readonly dtype: DType;
  /** The type of an element's real part. */
  readonly real: DType;
  readonly space: Space;

  constructor({ dtype, space }: Pick<View, "dtype" | "space">) {
    super();
    this.dtype = dtype;
    this.real = scalarTypeOf(dtype).primitive;
    this.space = space;
  }

  array(shape: readonly number[], dtype = this.dtype): View {
    const { space } = this;
    return this.use(View.uninitialized(shape, { dtype, space, label: "workspace" }));
  }

  zeros(shape: readonly number[], dtype = this.dtype): View {
    const { space } = this;
    return this.use(View.zeros(shape, { dtype, space, label: "workspace" }));
  }

  /** An m×n matrix with contiguous rows. */
  byRows(m: number, n: number, dtype = this.dtype): View {
    const padding = n % CONFLICTING_LENGTH === 0 ? ROW_PADDING : 0;
    return block(this.array([m, n + padding], dtype), "all", [0, n]);
  }

  /** An m×n matrix with contiguous columns. */
  byColumns(m: number, n: number, dtype = this.dtype): View {
    return this.byRows(n, m, dtype).transposed();
  }
}

/** Runs `body` with a workspace, and frees that, on errors too. */
export function withWorkspace(model: View, body: (work: Workspace) => void): void {
  const work = new Workspace(model);
  try {
    body(work);
  } finally {
    work.dispose();
  }
}
