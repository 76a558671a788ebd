/** The options that BLAS and LAPACK routines share, and the form in which kernels get them. */
import { type Arguments, constant, type DType, type ScalarLike } from "@sitos/core";
import { refuse, requireChoice, toElement } from "@sitos/core/internal";

/** How a matrix is read: as it is, transposed, conjugated, or both (`"H"`). */
export type Mode = "N" | "T" | "C" | "H";

/** The side on which a triangular matrix multiplies. */
export type Side = "left" | "right";

/** The triangle of a matrix that is read or written. The other is never touched. */
export type Triangle = "lower" | "upper";

const MODES = ["N", "T", "C", "H"];
const SIDES = ["left", "right"];
const TRIANGLES = ["lower", "upper"];
const [ZERO, ONE, YES, NO] = [0, 1, true, false].map((value) => constant(value));

/** Whether a mode exchanges rows and columns. */
export const isTransposed = (mode: Mode): boolean => mode === "T" || mode === "H";

/** Whether a mode conjugates. */
export const isConjugated = (mode: Mode): boolean => mode === "C" || mode === "H";

/** The name of op(A) in messages. */
export function describeOperator(name: string, mode: Mode): string {
  return { N: name, T: `${name}ᵀ`, C: `conj(${name})`, H: `${name}ᴴ` }[mode];
}

/** Refuses anything but a mode. */
export function requireMode(caller: string, name: string, mode: Mode): void {
  requireChoice(caller, name, mode, MODES);
}

/** Refuses anything but a side. */
export function requireSide(caller: string, side: Side): void {
  requireChoice(caller, "side", side, SIDES);
}

/** Refuses anything but a triangle. */
export function requireTriangle(caller: string, triangle: Triangle): void {
  requireChoice(caller, "triangle", triangle, TRIANGLES);
}

/** Refuses anything but true or false. */
export function requireBoolean(caller: string, name: string, value: boolean): void {
  if (typeof value !== "boolean") refuse(caller, name, "true or false", value);
}

/** Refuses options that are not a plain object: a coefficient or one operand too many, say. */
export function requireOptions(caller: string, options: object): void {
  if (Object.prototype.toString.call(options) === "[object Object]" && !("dtype" in options)) {
    return;
  }
  refuse(caller, "options", "an object of options", options);
}

/** A boolean that is compiled into a kernel. */
export const flag = (value: boolean): Arguments<boolean> => (value ? YES : NO);

/**
 * α or β as a kernel argument for elements of `dtype`; refuses a misfit. 0 and 1 are compiled in,
 * which spares the multiplication and, for β = 0, reading the output.
 */
export function coefficient(
  caller: string,
  name: string,
  value: ScalarLike,
  dtype: DType,
): Arguments<number> {
  return value === 1 ? ONE : isZero(value) ? ZERO : toElement(caller, name, value, dtype);
}

/** Whether a coefficient is zero in every part, so that what it scales must not be read. */
export function isZero(value: ScalarLike): boolean {
  return typeof value === "number" ? value === 0 : value?.components?.every((x) => x === 0);
}
