import type { FunctionDefinition, ScalarDefinition } from "../signature.ts";

/** Any function; only its source is read. */
export type AnyFunction = (...parameters: never[]) => unknown;

/** The definition of a function in the kernel language, from the function itself. */
export function defineFunction(
  name: string,
  body: AnyFunction,
  uses?: FunctionDefinition["uses"],
): FunctionDefinition {
  return { name, source: Function.prototype.toString.call(body), uses };
}

/** The definition of a scalar, from its fields and the functions behind its operators. */
export function defineRecord(
  name: string,
  fields: ScalarDefinition["fields"],
  operators: Readonly<Record<string, AnyFunction | FunctionDefinition>>,
): ScalarDefinition {
  const definitions = Object.entries(operators).map(([operator, body]) => [
    operator,
    typeof body === "function" ? defineFunction(`${name}.${operator}`, body) : body,
  ]);
  return { name, fields, operators: Object.fromEntries(definitions) };
}
