/** Refuses factors that cannot fit, and says how large they are. */
import { type DType, heapUsage, MemoryError } from "@sitos/core";
import { bytesOf, describeBytes } from "@sitos/core/internal";

/** The size of factors, as the symbolic phase found it. */
export interface FactorSize {
  readonly caller: string;
  readonly entries: number;
  readonly dtype: DType;
  /** A sentence that says what to do if they are too large. */
  readonly remedy: string;
}

/**
 * Calls `allocate`, unless the entries alone exceed what is free in the heap.
 *
 * @throws {MemoryError} with the factors' size, in that case or if `allocate` finds no room.
 */
export function withRoomFor<Result>(size: FactorSize, allocate: () => Result): Result {
  const { caller, entries, dtype, remedy } = size;
  const bytes = entries * bytesOf(dtype, caller);
  const { usedBytes, limitBytes } = heapUsage();
  const refusal = (reason: string, cause?: unknown) =>
    new MemoryError(
      `${caller}: the factorisation has ${entries.toLocaleString("en-US")} entries and needs ` +
        `${describeBytes(bytes)}, but ${reason} ${remedy}`,
      { cause },
    );
  if (bytes > limitBytes - usedBytes) {
    throw refusal(`the heap has ${describeBytes(limitBytes - usedBytes)} free.`);
  }
  try {
    return allocate();
  } catch (error) {
    throw error instanceof MemoryError
      ? refusal(`it does not fit. ${error.message}`, error)
      : error;
  }
}
