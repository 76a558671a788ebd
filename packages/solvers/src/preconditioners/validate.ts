/** Checks of the preconditioners' arguments. Their kernels rely on them, as they check nothing. */
import { ArgumentError, type DType } from "@sitos/core";
import {
  refuse,
  requireFloats,
  requireInteger,
  requireOptions,
  requireView,
} from "@sitos/core/internal";
import { CrsMatrix } from "@sitos/sparse";

export {
  refuse,
  requireChoice,
  requireInteger,
  requireMemory,
  requireOutput,
  requireShape,
} from "@sitos/core/internal";

/** More sweeps or a higher degree than this is a solver's job, and surely a slip. */
const MAX_STEPS = 10_000;

/** Refuses anything but a live, square `CrsMatrix` of real or complex numbers. */
export function requireSquareMatrix(caller: string, A: CrsMatrix): void {
  if (!(A instanceof CrsMatrix)) refuse(caller, "A", "a CrsMatrix (toCrs makes one)", A);
  requireView(caller, "A", A.values);
  requireFloats(caller, "A", A);
  if (A.rows === A.cols) return;
  throw new ArgumentError(`${caller}: A must be square, but is ${A.rows}×${A.cols}.`);
}

/** The checks that every set-up starts with. */
export function requireProblem(caller: string, A: CrsMatrix, options: object): void {
  requireSquareMatrix(caller, A);
  requireOptions(caller, options);
}

/** Refuses anything but a sensible number of steps. */
export function requireSteps(caller: string, name: string, steps: number): void {
  requireInteger(caller, name, steps, 1, MAX_STEPS);
}

/** Refuses anything but a number strictly between the bounds. */
export function requireBetween(
  caller: string,
  name: string,
  value: number,
  above: number,
  below = Infinity,
): void {
  if (typeof value === "number" && value > above && value < below) return;
  const upper = below === Infinity ? "" : ` and below ${below}`;
  refuse(caller, name, `a finite number above ${above}${upper}`, value);
}

/** Refuses a view or matrix of another element type. */
export function requireType(caller: string, name: string, given: { dtype: DType }, dtype: DType) {
  if (given.dtype === dtype) return;
  throw new ArgumentError(`${caller}: ${name} must hold ${dtype}, but holds ${given.dtype}.`);
}
