/** A whole-batch call's options, checked and in the form in which its kernel gets them. */

import { constant, type DType, type ScalarLike } from "@sitos/core";
import { MODES, requireChoice, requireOptions, toElement } from "@sitos/core/internal";
import type { BandOptions, GemmOptions, TrsmOptions } from "../options.ts";

/** The options of all routines together. */
export type RoutineOptions = GemmOptions<ScalarLike> &
  TrsmOptions<ScalarLike> &
  Partial<BandOptions>;

const CHOICES: Partial<Record<keyof RoutineOptions, readonly (string | boolean)[]>> = {
  mode: MODES,
  modeA: MODES,
  modeB: MODES,
  side: ["left", "right"],
  triangle: ["lower", "upper"],
  unitDiagonal: [false, true],
};

/** Refuses options that are no plain object, or that make an unknown choice. */
export function requireRoutineOptions(caller: string, options: RoutineOptions | object): void {
  requireOptions(caller, options);
  for (const [name, choices] of Object.entries(CHOICES)) {
    const value: unknown = Reflect.get(options, name);
    if (value !== undefined) requireChoice(caller, name, value, choices);
  }
}

/** Everything is compiled in but α and β, and those too if they are 0 or 1. */
export function compiledOptions(caller: string, options: RoutineOptions, dtype: DType): object {
  const { alpha = 1, beta = 0, unitDiagonal = false, subdiagonals = 0 } = options;
  const { mode, modeA, modeB, side, triangle } = options;
  const coefficient = (name: string, value: ScalarLike) =>
    value === 0 || value === 1 ? constant(value) : toElement(caller, name, value, dtype);
  return {
    ...{ mode, modeA, modeB, side, triangle },
    alpha: coefficient("alpha", alpha),
    beta: coefficient("beta", beta),
    unitDiagonal: constant(unitDiagonal),
    subdiagonals: constant(subdiagonals),
  };
}
