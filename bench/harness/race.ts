import type { Contender } from "./contender.ts";
import { median } from "./statistics.ts";

/** Calls are batched up to this long, so that reading the clock does not count. */
const BATCH_MS = 2;
/** Long enough for V8 to reach its optimising tier, and for thread pools to start. */
const WARM_UP_MS = 100;
/** The JavaScript around a short kernel runs once a call, and V8 optimises it after thousands. */
const FIRST_WARM_UP = { calls: 5_000, ms: 2_000 };
/** A call this long refills the caches by itself, so its turn needs no lead-in or repeats. */
const LONG_CALL_MS = 50;
/** Untimed work before a turn: the caches refill, its threads wake, and the last one's go quiet. */
const LEAD_IN_MS = 12;
const SAMPLES_PER_TURN = 3;

/** Describes what is wrong with a result, or gives `undefined` if it is right. */
export type Check = (result: ArrayLike<number>, contender: string) => string | undefined;

/** Milliseconds per call, by contender. A peer that was skipped has no entry. */
export type Times = Record<string, number>;

/** Brings a short call's JavaScript to its final speed, which it then keeps on other inputs. */
export async function warmThoroughly(contender: Contender): Promise<void> {
  const { calls, ms } = FIRST_WARM_UP;
  const callMs = await warmUp(contender);
  if (callMs * calls < 10 * ms) await contender.time(Math.min(calls, Math.ceil(ms / callMs)), 1);
}

/** Warms a contender up, and gives the milliseconds that a call then takes. */
async function warmUp(contender: Contender): Promise<number> {
  let [callMs] = await contender.time(1, 1);
  // A short first call may have been mostly compilation, so it does not count as warming.
  for (let spentMs = callMs > 10 * WARM_UP_MS ? callMs : 0; spentMs < WARM_UP_MS; ) {
    const calls = callsPerBatch(callMs);
    const [batchMs] = await contender.time(calls, 1);
    callMs = batchMs / calls;
    spentMs += batchMs;
  }
  return callMs;
}

function callsPerBatch(callMs: number): number {
  const shortestCallMs = 1e-6;
  return Math.ceil(BATCH_MS / Math.max(callMs, shortestCallMs));
}

async function takeTurn(contender: Contender, callMs: number): Promise<number[]> {
  if (callMs > LONG_CALL_MS) return contender.time(1, 1);
  const calls = callsPerBatch(callMs);
  await contender.time(Math.ceil(LEAD_IN_MS / callMs), 1);
  const batches = await contender.time(calls, SAMPLES_PER_TURN);
  return batches.map((batchMs) => batchMs / calls);
}

/**
 * Times contenders on one problem. After warming up they take turns, so that a disturbance falls
 * on all alike, and each gets the median of its samples. Throws if a result fails `check`.
 */
export async function race(contenders: Contender[], check: Check, rounds: number): Promise<Times> {
  const lanes = [];
  for (const contender of contenders) {
    lanes.push({ contender, callMs: await warmUp(contender), samples: [] as number[] });
  }
  for (let round = 0; round < rounds; round++) {
    for (const lane of round % 2 === 0 ? lanes : lanes.toReversed()) {
      lane.samples.push(...(await takeTurn(lane.contender, lane.callMs)));
    }
  }
  for (const contender of contenders) {
    const fault = check(await contender.result(), contender.name);
    if (fault) throw new Error(`${contender.name} gave a wrong result: ${fault}.`);
  }
  return Object.fromEntries(lanes.map((lane) => [lane.contender.name, median(lane.samples)]));
}

/** A check that every number is as expected, exactly or within its own tolerance. */
export function expectNumbers(expected: ArrayLike<number>, tolerances?: ArrayLike<number>): Check {
  return (result) => {
    if (result.length !== expected.length) {
      return `${result.length} numbers instead of ${expected.length}`;
    }
    for (let i = 0; i < expected.length; i++) {
      if (Math.abs(result[i] - expected[i]) <= (tolerances?.[i] ?? 0)) continue;
      return `number ${i} is ${result[i]} instead of ${expected[i]}`;
    }
    return undefined;
  };
}
