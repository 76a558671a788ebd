/** The stable code of each kind of error. */
export type ErrorCode =
  | "argument"
  | "format"
  | "memory"
  | "disposed"
  | "kernel"
  | "bounds"
  | "numerical"
  | "device"
  | "unavailable";

/** The base of every error that Sitos throws. Tell them apart by class or by `code`. */
export abstract class SitosError extends Error {
  abstract readonly code: ErrorCode;
}

/** An argument has the wrong type, shape, value or space. The call has changed nothing. */
export class ArgumentError extends SitosError {
  override readonly name = "ArgumentError";
  readonly code = "argument";
}

/** A file's content cannot be read. The message gives the file, the line and the cause. */
export class FormatError extends SitosError {
  override readonly name = "FormatError";
  readonly code = "format";
}

/** A request exceeds the heap, the device's memory or the index type. Nothing was allocated. */
export class MemoryError extends SitosError {
  override readonly name = "MemoryError";
  readonly code = "memory";
}

/** Something was used after `dispose()`. */
export class DisposedError extends SitosError {
  override readonly name = "DisposedError";
  readonly code = "disposed";
}

/** A kernel does not compile. The message quotes its source and says what to write instead. */
export class KernelError extends SitosError {
  override readonly name = "KernelError";
  readonly code = "kernel";
}

/** A kernel indexed outside a view or array. The views that it writes hold partial results. */
export class BoundsError extends SitosError {
  override readonly name = "BoundsError";
  readonly code = "bounds";
}

/**
 * The values did not allow a computation: a zero pivot, say, or an iteration that did not settle.
 */
export class NumericalError extends SitosError {
  override readonly name = "NumericalError";
  readonly code = "numerical";
  /** The row or pivot at which it failed, from 0, where there is one. */
  readonly index: number | undefined;

  constructor(message: string, options: ErrorOptions & { index?: number } = {}) {
    super(message, options);
    this.index = options.index;
  }
}

/** The GPU device was lost, or it rejected work. */
export class DeviceError extends SitosError {
  override readonly name = "DeviceError";
  readonly code = "device";
}

/** A space does not exist on this machine. The message says how to enable it. */
export class UnavailableError extends SitosError {
  override readonly name = "UnavailableError";
  readonly code = "unavailable";
}
