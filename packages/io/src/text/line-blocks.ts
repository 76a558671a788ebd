import type { Chunks } from "../bytes/chunks.ts";
import { Ascii } from "./ascii.ts";

/** Far above any real line; it stops a file without line breaks from filling memory. */
export const MAX_LINE_BYTES = 16 * 2 ** 20;

/**
 * Regroups chunks into blocks of whole lines, each ending in LF, CR or CRLF. A block is valid
 * until the next is requested. `onLongLine` is called when a line passes `MAX_LINE_BYTES`.
 */
export async function* lineBlocks(chunks: Chunks, onLongLine: () => never): Chunks {
  let buffer = new Uint8Array(0);
  let carried = 0;
  let endedInCarriageReturn = false;

  for await (const whole of chunks) {
    if (whole.length === 0) continue;
    // The line that a split CRLF ends has been delivered already.
    const chunk: Uint8Array =
      endedInCarriageReturn && whole[0] === Ascii.LineFeed ? whole.subarray(1) : whole;
    endedInCarriageReturn = chunk.at(-1) === Ascii.CarriageReturn;

    const filled = carried + chunk.length;
    if (filled >= buffer.length) {
      const larger = new Uint8Array(2 * filled + 1);
      larger.set(buffer.subarray(0, carried));
      buffer = larger;
    }
    buffer.set(chunk, carried);

    const lastBreak = chunk.findLastIndex(
      (byte) => byte === Ascii.LineFeed || byte === Ascii.CarriageReturn,
    );
    const end = lastBreak < 0 ? 0 : carried + lastBreak + 1;
    if (end > 0) {
      yield buffer.subarray(0, end);
      buffer.copyWithin(0, end, filled);
    }
    carried = filled - end;
    if (carried > MAX_LINE_BYTES) onLongLine();
  }

  if (carried > 0) {
    buffer[carried] = Ascii.LineFeed;
    yield buffer.subarray(0, carried + 1);
  }
}
