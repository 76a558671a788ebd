/** The compiler serves @sitos/core. Its interface is outside the compatibility promise. */
export {
  compileForDevice,
  compileForHost,
  type DeviceProgram,
  type HostProgram,
  type Program,
} from "./compile.ts";
export { CompileError, quote } from "./diagnostics.ts";
export { describeType, type VariableType } from "./infer/lattice.ts";
export { CELL_BYTES, Header } from "./parameters.ts";
export type { LaunchForm } from "./passes/launch-checks.ts";
export { complexDefinition } from "./scalars/complex.ts";
export { type AnyFunction, defineFunction, defineRecord } from "./scalars/define.ts";
export * from "./signature.ts";
