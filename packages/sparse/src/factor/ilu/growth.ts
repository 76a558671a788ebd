/** Factors whose size shows only as they are built. Counting to the end could take for ever. */
import { type DType, MemoryError } from "@sitos/core";
import { bytesOf, describeBytes, HEAP_LIMIT_BYTES } from "@sitos/core/internal";
import type { FactorSize } from "../room.ts";

const entryBytes = (dtype: DType) => Int32Array.BYTES_PER_ELEMENT + bytesOf(dtype);

/** The entries, with their columns, that would fill an empty heap. */
export const mostEntries = (dtype: DType): number =>
  Math.floor(HEAP_LIMIT_BYTES / entryBytes(dtype));

/** The refusal of factors that have reached this size. */
export function outOfRoom({ caller, dtype, entries, remedy }: FactorSize, cause?: MemoryError) {
  return new MemoryError(
    `${caller}: the factorisation has reached ${entries.toLocaleString("en-US")} entries, or ` +
      `${describeBytes(entries * entryBytes(dtype))}, and does not fit in memory. ${remedy}`,
    { cause },
  );
}

/**
 * Calls `grow`, which makes room for unfinished factors, unless they exceed the heap already.
 *
 * @throws {MemoryError} with their size so far, in that case or if `grow` finds no room.
 */
export function whileGrowing<Result>(size: FactorSize, grow: () => Result): Result {
  if (size.entries > mostEntries(size.dtype)) throw outOfRoom(size);
  try {
    return grow();
  } catch (error) {
    throw error instanceof MemoryError ? outOfRoom(size, error) : error;
  }
}
