/** Operands of Level 1: vectors, or multivectors whose columns are the vectors. */
import {
  ArgumentError,
  type Arguments,
  type DType,
  helper,
  type Matrix,
  type ScalarLike,
  type Vector,
  View,
} from "@sitos/core";
import {
  coefficient,
  isComplexType,
  type Named,
  requireAlike,
  requireMemory,
  requireOutput,
  requireRank,
  requireShape,
  requireWritable,
  scalarTypeOf,
  viewsCoincide,
  viewsOverlap,
} from "@sitos/core/internal";
import { describeSize } from "../operands/validate.ts";

/** A scalar, or a view that holds one, or one per column. A view's values stay on its space. */
export type Coefficient = ScalarLike | View;

/** A vector or multivector inside a kernel. */
export type Columns = Vector | Matrix;

/** A coefficient inside a kernel: one of the two is given. */
export interface KernelCoefficient {
  value?: number;
  values?: Vector;
}

/** Entry i of column j. A vector stands for every column. */
export const entry = helper("blas.entry", (x: Columns, i: number, j: number): number =>
  x.shape.length === 2 ? (x as Matrix)[i][j] : (x as Vector)[i],
);

/** A coefficient's value for column j. */
export const valueFor = helper(
  "blas.valueFor",
  ({ value, values }: KernelCoefficient, j: number): number =>
    values ? values[Math.min(j, values.length - 1)] : (value as number),
);

/** How many vectors a view holds. */
export const columnCount = (x: View): number => x.shape[1] ?? 1;

/** The type of |x|. Packs and duals of complex numbers keep theirs, with imaginary parts of 0. */
export function magnitudeType(dtype: DType): DType {
  return isComplexType(dtype) ? scalarTypeOf(dtype).primitive : dtype;
}

/** Refuses operands unless they are vectors or multivectors of one shape, type and memory. */
export function requireConforming(caller: string, operands: Named): void {
  requireAlike(caller, operands);
  const firstName = Object.keys(operands)[0];
  const first = operands[firstName];
  requireRank(caller, firstName, first, 1, 2);
  for (const name in operands) {
    const view = operands[name];
    if (view !== first) requireShape(caller, name, view, first.shape, () => `${firstName} has`);
  }
}

/** Refuses an output that is read-only, or that overlaps an input other than element by element. */
export function requireInPlaceOrApart(caller: string, name: string, output: View, inputs: Named) {
  requireWritable(caller, name, output);
  for (const other in inputs) {
    const input = inputs[other];
    if (!viewsOverlap(output, input) || viewsCoincide(output, input)) continue;
    requireOutput(caller, name, output, { [other]: input });
  }
}

/** Refuses a view unless it is in the memory of `beside` and holds one of `dtypes`. */
export function requireTypeFor(
  caller: string,
  name: string,
  view: View,
  beside: Named,
  dtypes: readonly DType[],
): void {
  for (const other in beside) requireMemory(caller, name, view, other, beside[other].space);
  if (dtypes.includes(view.dtype)) return;
  const expected = [...new Set(dtypes)].join(" or ");
  throw new ArgumentError(`${caller}: ${name} must hold ${expected}, but holds ${view.dtype}.`);
}

/** Readies a coefficient for a kernel on `dtype`. A view needs `requireCoefficients` too. */
export function bindCoefficient(
  caller: string,
  name: string,
  value: Coefficient,
  dtype: DType,
): Arguments<KernelCoefficient> {
  return value instanceof View
    ? { value: undefined, values: value }
    : { value: coefficient(caller, name, value, dtype), values: undefined };
}

/** Validates a view of coefficients for a call that writes `outputs`. */
export function requireCoefficients(caller: string, name: string, value: View, outputs: Named) {
  const [x] = Object.values(outputs);
  requireRank(caller, name, value, 0, 1);
  requireTypeFor(caller, name, value, outputs, [x.dtype, scalarTypeOf(x.dtype).primitive]);
  if (value.size !== 1 && value.size !== columnCount(x)) {
    throw new ArgumentError(
      `${caller}: ${name} has ${value.size} elements, but needs one, or one per column of ` +
        `shape ${describeSize(x)}.`,
    );
  }
  for (const [output, view] of Object.entries(outputs)) {
    requireOutput(caller, output, view, { [name]: value });
  }
}
