import { requireInteger } from "../validate.ts";
import { type Activity, addProfileListener, type ProfileEvent } from "./hooks.ts";
import { formatTable, type ProfileRow } from "./table.ts";
import { formatTrace, type Sample, type Span } from "./trace.ts";

/** What a `Profiler` recorded. */
export interface Profile {
  /** One row per label and place: regions, launches, copies, then allocations, largest first. */
  readonly rows: readonly ProfileRow[];
  /** The most bytes that views held at once, beyond what they held at the start. */
  readonly peakBytes: Readonly<Record<"host" | "device", number>>;
  /** The rows as text. */
  table(): string;
  /** A timeline as JSON in the Trace Event format, for Perfetto or chrome://tracing. */
  trace(): string;
}

/** A benchmark launches millions of times. This many per row keeps a trace to a few megabytes. */
const DEFAULT_TRACE_LIMIT = 10_000;

const TYPE_ORDER = ["region", "launch", "copy", "allocation"];

type Tally = { -readonly [K in keyof ProfileRow]: ProfileRow[K] };

function placeOf(activity: Activity): string {
  if (activity.type === "launch") return activity.space;
  return activity.type === "copy" ? `${activity.from} to ${activity.to}` : "";
}

/**
 * Records launches, copies, allocations and regions from its creation until `stop`. Times are the
 * caller's: a launch that a GPU only queues counts the queueing, and is marked `queued`.
 */
export class Profiler implements Disposable {
  readonly #origin = performance.now();
  readonly #tallies = new Map<string, Tally>();
  readonly #starts = new Map<Activity, number>();
  readonly #spans: Span[] = [];
  readonly #samples: Sample[] = [];
  readonly #heldBytes = { host: 0, device: 0 };
  readonly #peakBytes = { host: 0, device: 0 };
  readonly #freesByLabel = new Map<string, number>();
  readonly #traceLimit: number;
  readonly #removeListener: () => void;
  #omitted = 0;

  /** The trace keeps each row's first `traceLimit` calls (10,000). The rows count them all. */
  constructor(options: { traceLimit?: number } = {}) {
    const { traceLimit = DEFAULT_TRACE_LIMIT } = options;
    requireInteger("Profiler", "traceLimit", traceLimit);
    this.#traceLimit = traceLimit;
    this.#removeListener = addProfileListener((event) => this.#record(event));
  }

  /** Stops recording. What is still under way is counted up to now. */
  stop(): Profile {
    this.#removeListener();
    const now = this.#now();
    for (const activity of this.#starts.keys()) this.#close(activity, now, false);
    const rows = [...this.#tallies.values()].sort(
      (a, b) =>
        TYPE_ORDER.indexOf(a.type) - TYPE_ORDER.indexOf(b.type) ||
        b.milliseconds - a.milliseconds ||
        b.bytes - a.bytes,
    );
    return {
      rows,
      peakBytes: this.#peakBytes,
      table: () => formatTable(rows, this.#peakBytes),
      trace: () => formatTrace(this.#spans, this.#samples, this.#omitted),
    };
  }

  [Symbol.dispose](): void {
    this.stop();
  }

  #now(): number {
    return performance.now() - this.#origin;
  }

  #record(event: ProfileEvent): void {
    const time = this.#now();
    if (event.kind === "begin") this.#starts.set(event.activity, time);
    else if (event.kind === "end") this.#close(event.activity, time, event.queued);
    else this.#account({ ...event, time });
  }

  #close(activity: Activity, end: number, queued: boolean): void {
    const start = this.#starts.get(activity);
    // It began before this profiler did.
    if (start === undefined) return;
    this.#starts.delete(activity);
    const tally = this.#count(activity.type, activity.label, placeOf(activity), queued);
    tally.milliseconds += end - start;
    if (activity.type === "copy") tally.bytes += activity.bytes;
    if (this.#admits(tally.calls)) this.#spans.push({ activity, start, end, queued });
  }

  #account(change: Omit<Sample, "heldBytes">): void {
    const { kind, label, memory, bytes } = change;
    this.#heldBytes[memory] += kind === "allocate" ? bytes : -bytes;
    const heldBytes = this.#heldBytes[memory];
    this.#peakBytes[memory] = Math.max(this.#peakBytes[memory], heldBytes);
    let ordinal: number;
    if (kind === "allocate") {
      const tally = this.#count("allocation", label, memory, false);
      tally.bytes += bytes;
      ordinal = tally.calls;
    } else {
      ordinal = (this.#freesByLabel.get(`${memory} ${label}`) ?? 0) + 1;
      this.#freesByLabel.set(`${memory} ${label}`, ordinal);
    }
    if (this.#admits(ordinal)) this.#samples.push({ ...change, heldBytes });
  }

  #count(type: ProfileRow["type"], label: string, where: string, queued: boolean): Tally {
    const key = `${type} ${where} ${queued} ${label}`;
    let tally = this.#tallies.get(key);
    if (!tally) {
      tally = { type, label, where, queued, calls: 0, milliseconds: 0, bytes: 0 };
      this.#tallies.set(key, tally);
    }
    tally.calls++;
    return tally;
  }

  #admits(ordinal: number): boolean {
    if (ordinal > this.#traceLimit) this.#omitted++;
    return ordinal <= this.#traceLimit;
  }
}
