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

/** What a listener is told. Every space sends the same events for the same calls. */
export type ProfileEvent =
  | { readonly kind: "begin" | "end"; readonly activity: Activity }
  | {
      readonly kind: "allocate" | "free";
      readonly label: string;
      readonly memory: "host" | "device";
      readonly bytes: number;
    };

/** Called in the thread that made the call, before that call returns. */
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

/** Tells every listener. */
export function emit(event: ProfileEvent): void {
  for (const { listener } of listeners) listener(event);
}

/** Runs `work` between an activity's two events; if it returns a promise, until that settles. */
export function during<T>(activity: Activity, work: () => T): T {
  if (!profiling.active) return work();
  const end = (): void => emit({ kind: "end", activity });
  emit({ kind: "begin", activity });
  let result: T | undefined;
  try {
    result = work();
    return result;
  } finally {
    if (result instanceof Promise) result.then(end, end);
    else end();
  }
}

/** Runs `work`, which may be asynchronous, as a named region of the profile. */
export function region<T>(label: string, work: () => T): T {
  return during({ type: "region", label }, work);
}
