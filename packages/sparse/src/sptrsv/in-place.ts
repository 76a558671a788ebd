/** Substitution on T as it lies, for a single solve on a CPU: a plan would cost many of them. */
import { int, type Matrix, parallelFor, range, type Vector, type View } from "@sitos/core";
import {
  flag,
  isComplexType,
  isConjugated,
  isTransposed,
  libraryKernel,
} from "@sitos/core/internal";
import type { CrsMatrix, KernelMatrix } from "../crs-matrix.ts";
import { columnCount } from "./bound-solves.ts";
import { pivotOf } from "./check-values.ts";
import type { Settings } from "./options.ts";
import { columnOf } from "./rows/kernels.ts";

interface SubstitutionArguments {
  T: KernelMatrix;
  /** 1 for a lower triangle, and −1 for an upper one. */
  side: number;
  transpose: boolean;
  conjugate: boolean;
  unitDiagonal: boolean;
  b: Vector | Matrix;
  x: Vector | Matrix;
}

/** One right-hand side per iteration. A row of T is a dot product, or under Tᵀ an update. */
const substitutionKernel = libraryKernel(
  "sptrsv.substitute",
  { columnOf, pivotOf },
  (column, args: SubstitutionArguments, { columnOf, pivotOf, conj }) => {
    const { T, side, transpose, conjugate, unitDiagonal } = args;
    const [b, x] = [columnOf(args.b, column), columnOf(args.x, column)];
    const op = (value: number) => (conjugate ? conj(value) : value);
    if (transpose) for (let row = 0; row < T.rows; row++) x[row] = b[row];
    for (let step = 0; step < T.rows; step++) {
      const row = side > 0 === transpose ? T.rows - 1 - step : step;
      const [begin, end] = [T.rowOffsets[row], T.rowOffsets[row + 1]];
      if (transpose) {
        const solved = unitDiagonal ? x[row] : x[row] / op(pivotOf(T, row));
        x[row] = solved;
        for (let k = begin; k < end; k++) {
          if (side * (row - T.columns[k]) > 0) x[T.columns[k]] -= op(T.values[k]) * solved;
        }
      } else {
        let rest = b[row];
        let pivot = 0;
        for (let k = begin; k < end; k++) {
          const j = T.columns[k];
          if (side * (row - j) > 0) rest -= op(T.values[k]) * x[j];
          else if (j === row) pivot += T.values[k];
        }
        x[row] = unitDiagonal ? rest : rest / op(pivot);
      }
    }
  },
);

/** x ← op(T)⁻¹·b for checked operands, without workspace. */
export function substituteInPlace(T: CrsMatrix, b: View, x: View, settings: Settings): void {
  parallelFor(range(columnCount(b), { space: T.space, chunkSize: 1 }), substitutionKernel, {
    T,
    side: int(settings.triangle === "lower" ? 1 : -1),
    transpose: flag(isTransposed(settings.mode)),
    conjugate: flag(isConjugated(settings.mode) && isComplexType(T.dtype)),
    unitDiagonal: flag(settings.unitDiagonal),
    b,
    x,
  });
}
