/** An error's passage from one rank to the others, which keeps its class if it is one of ours. */
import {
  ArgumentError,
  BoundsError,
  DeviceError,
  DisposedError,
  type ErrorCode,
  FormatError,
  KernelError,
  MemoryError,
  NumericalError,
  SitosError,
  UnavailableError,
} from "@sitos/core";

const CLASSES: Record<
  ErrorCode,
  new (
    message: string,
    options: ErrorOptions & { index?: number },
  ) => Error
> = {
  argument: ArgumentError,
  bounds: BoundsError,
  device: DeviceError,
  disposed: DisposedError,
  format: FormatError,
  kernel: KernelError,
  memory: MemoryError,
  numerical: NumericalError,
  unavailable: UnavailableError,
};

/** Whatever was thrown, as text to send. */
export function encodeError(error: unknown): string {
  return JSON.stringify({
    code: error instanceof SitosError ? error.code : undefined,
    message: error instanceof Error ? error.message : String(error),
    index: error instanceof NumericalError ? error.index : undefined,
  });
}

/** The error that `rank` encoded. `cause` is the original, on the rank that has it. */
export function decodeError(text: string, rank: number, cause?: unknown): Error {
  const { code, message, index }: { code?: ErrorCode; message: string; index?: number } =
    JSON.parse(text);
  const Class = code ? CLASSES[code] : Error;
  return new Class(`rank ${rank}: ${message}`, cause === undefined ? { index } : { cause, index });
}
