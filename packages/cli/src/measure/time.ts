import type { Space } from "@sitos/core";
import { Bench } from "tinybench";

/** Calls are batched up to this long, so that neither the clock nor a GPU's round trip counts. */
const BATCH_MS = 5;
/** Long enough for V8 to reach its optimising tier, and for workers to start. */
const WARM_UP_MS = 50;
const MEASURE_MS = 150;
const MIN_SAMPLES = 5;

async function medianMs(work: () => Promise<void>, time: number, iterations: number) {
  const bench = new Bench({ time, iterations, warmup: false, throws: true });
  const [{ result }] = await bench.add("work", work, { async: true }).run();
  if (result.state !== "completed") throw new Error("The measurement did not finish.");
  return result.latency.p50;
}

/** Milliseconds for one run of `work`. */
export function timeOnce(work: () => Promise<void>): Promise<number> {
  return medianMs(work, 0, 1);
}

/** The median milliseconds for one call, after warming up, until its work on `space` is done. */
export async function timeCalls(call: () => unknown, space: Space): Promise<number> {
  let calls = 1;
  const batch = async () => {
    for (let i = 0; i < calls; i++) {
      const pending = call();
      if (pending instanceof Promise) await pending;
    }
    await space.fence();
  };
  // Two in a row, so that one slow batch (a pause, a compilation) does not end the search.
  while ((await timeOnce(batch)) < BATCH_MS || (await timeOnce(batch)) < BATCH_MS) calls *= 2;
  await medianMs(batch, WARM_UP_MS, 1);
  return (await medianMs(batch, MEASURE_MS, MIN_SAMPLES)) / calls;
}
