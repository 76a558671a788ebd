import type { View } from "@sitos/core";
import { isHost } from "@sitos/core/internal";
import type { Entries } from "../entries.ts";
import { sortSegmentsOnHost } from "../radix/host-radix.ts";
import { sortSegmentsOnDevice } from "./device-segments.ts";

/** Sorts each segment stably, in the way that suits the space. Offsets are valid and contiguous. */
export function sortValidSegments(offsets: View<"i32">, entries: Entries): void {
  if (isHost(entries.keys.space)) sortSegmentsOnHost(offsets, entries);
  else sortSegmentsOnDevice(offsets, entries);
}
