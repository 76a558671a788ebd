/** A profile in the JSON object form of the Trace Event format. */
import type { Activity } from "./hooks.ts";

/** An activity that has ended. Times are in milliseconds since the profile began. */
export interface Span {
  readonly activity: Activity;
  readonly start: number;
  readonly end: number;
  readonly queued: boolean;
}

/** An allocation or its release, and the bytes that its memory held afterwards. */
export interface Sample {
  readonly kind: "allocate" | "free";
  readonly label: string;
  readonly memory: "host" | "device";
  readonly bytes: number;
  readonly heldBytes: number;
  readonly time: number;
}

const PROCESS = 1;
const FIRST_TRACK = 1;

/** Eighths of a microsecond add exactly in binary, so rounding never upsets the nesting. */
const microseconds = (milliseconds: number): number => Math.round(milliseconds * 8_000) / 8;

/** Slices on one track must nest, so one that straddles another's end moves to a later track. */
function slices(spans: readonly Span[]): object[] {
  /** Per track, the ends of the slices that are open. */
  const tracks: number[][] = [];
  const inOrder = spans.toSorted((a, b) => a.start - b.start || b.end - a.end);
  return inOrder.map(({ activity: { type, label, ...details }, start, end, queued }) => {
    for (const ends of tracks) while (ends[ends.length - 1] <= start) ends.pop();
    let track = tracks.findIndex((ends) => end <= (ends.at(-1) ?? Infinity));
    if (track < 0) track = tracks.push([]) - 1;
    tracks[track].push(end);
    const ts = microseconds(start);
    const dur = microseconds(end) - ts;
    const args = { ...details, queued };
    return {
      name: label,
      cat: type,
      ph: "X",
      ts,
      dur,
      pid: PROCESS,
      tid: FIRST_TRACK + track,
      args,
    };
  });
}

/** An instant that names the view, and a step in its memory's counter. */
function memoryEvents({ kind, label, memory, bytes, heldBytes, time }: Sample): object[] {
  const at = { cat: "memory", ts: microseconds(time), pid: PROCESS, tid: FIRST_TRACK };
  return [
    { name: `${kind} ${label}`, ph: "i", s: "t", ...at, args: { memory, bytes } },
    { name: `${memory} views`, ph: "C", ...at, args: { bytes: heldBytes } },
  ];
}

/** The trace as JSON. `omittedEvents` says how many were over the limit. */
export function formatTrace(
  spans: readonly Span[],
  samples: readonly Sample[],
  omittedEvents: number,
): string {
  const title = { name: "process_name", ph: "M", ts: 0, pid: PROCESS, tid: FIRST_TRACK };
  return JSON.stringify({
    traceEvents: [
      { ...title, args: { name: "Sitos" } },
      ...slices(spans),
      ...samples.flatMap(memoryEvents),
    ],
    displayTimeUnit: "ms",
    otherData: { omittedEvents },
  });
}
