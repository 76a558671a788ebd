import { executorOf, type Space } from "../spaces/space.ts";
import { refuse } from "../validate.ts";

/** Something that takes time. It is announced by a `begin` event and closed by an `end` event. */
export type Activity =
  | {
      readonly type: "launch";
      readonly label: string;
      readonly space: string;
      readonly pattern: "for" | "reduce" | "scan";
      readonly iterations: number;
    }
  | {
      readonly type: "copy";
      readonly label: string;
      readonly from: "host" | "device";
      readonly to: "host" | "device";
      readonly bytes: number;
    }
  | { readonly type: "region"; readonly label: string };

/** What a listener is told. Every space sends the same sequence of events for the same calls. */
export type ProfileEvent =
  | { readonly kind: "begin"; readonly activity: Activity }
  | {
      readonly kind: "end";
      /** The very object that the `begin` event had. */
      readonly activity: Activity;
      /** Whether the work has only been handed to a GPU, and may be yet to run. */
      readonly queued: boolean;
    }
  | {
      readonly kind: "allocate" | "free";
      readonly label: string;
      readonly memory: "host" | "device";
      readonly bytes: number;
    };

/** Called in the midst of the call that it hears of, so it must not call the library itself. */
export type ProfileListener = (event: ProfileEvent) => void;

/** Hot paths test `active` before they build an event, so that unused hooks cost one load. */
export const profiling = { active: false };

let listeners: readonly { listener: ProfileListener }[] = [];

/** Sends every launch, allocation, copy and region to `listener`. Returns its removal. */
export function addProfileListener(listener: ProfileListener): () => void {
  if (typeof listener !== "function") {
    refuse("addProfileListener", "listener", "a function", listener);
  }
  const entry = { listener };
  listeners = [...listeners, entry];
  profiling.active = true;
  return () => {
    listeners = listeners.filter((other) => other !== entry);
    profiling.active = listeners.length > 0;
  };
}

/** Tells every listener. What one throws is an uncaught error, and leaves the call unharmed. */
export function emit(event: ProfileEvent): void {
  for (const { listener } of listeners) {
    try {
      listener(event);
    } catch (error) {
      queueMicrotask(() => {
        throw error;
      });
    }
  }
}

function isOnDevice(activity: Activity): boolean {
  if (activity.type === "launch") return activity.space === "webgpu";
  return activity.type === "copy" && activity.to === "device";
}

/** Runs `work` between an activity's two events; if it returns a promise, until that settles. */
export function during<T>(activity: Activity, work: () => T): T {
  if (!profiling.active) return work();
  emit({ kind: "begin", activity });
  let result: T | undefined;
  try {
    result = work();
    if (!(result instanceof Promise)) return result;
    return result.finally(() => emit({ kind: "end", activity, queued: false })) as T;
  } finally {
    if (!(result instanceof Promise)) emit({ kind: "end", activity, queued: isOnDevice(activity) });
  }
}

/** Runs `work` without telling the listeners of what it does before it returns. */
export function unobserved<T>(work: () => T): T {
  const { active } = profiling;
  profiling.active = false;
  try {
    return work();
  } finally {
    profiling.active = active;
  }
}

async function fencedRegion<T>(label: string, work: () => T, space: Space): Promise<T> {
  if (!profiling.active) return work();
  await space.fence();
  return during({ type: "region", label }, async () => {
    const result = await work();
    await space.fence();
    return result;
  });
}

/**
 * Runs `work`, which may be asynchronous, as a named region of the profile. With `fence`, a
 * profiled region starts and ends with that space idle, so its time is that of its own GPU work.
 */
export function region<T>(label: string, work: () => T): T;
export function region<T>(
  label: string,
  work: () => T,
  options: { fence: Space },
): Promise<Awaited<T>>;
export function region(label: string, work: () => unknown, options?: { fence: Space }): unknown {
  if (typeof label !== "string") refuse("region", "label", "a string", label);
  if (typeof work !== "function") refuse("region", "work", "a function", work);
  if (options) return fencedRegion(label, work, executorOf(options.fence, "region"));
  return during({ type: "region", label }, work);
}
