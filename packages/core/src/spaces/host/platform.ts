/** All that the CPU spaces need from Node. Browsers get platform.browser.ts instead. */
import { createRequire } from "node:module";
import { availableParallelism, cpus } from "node:os";
import type { Piscina } from "piscina";
import type { Summons } from "./board.ts";

/** A thread that serves when it is summoned. The promise rejects if it cannot, or has gone. */
export interface WorkerThread {
  summon(summons: Summons): Promise<unknown>;
  dismiss(): void;
  /** Present while the thread is starting, if that needs its parent to yield. Never rejects. */
  readonly arrival?: Promise<void>;
}

/** Whether a worker makes no progress in starting while its parent is busy. */
export const WORKERS_NEED_A_YIELD: boolean = false;

/** Why there can be no workers here, and the remedy; undefined if there can. */
export const obstacleToThreads = (): string | undefined => undefined;

export const coreCount = (): number => availableParallelism();

export const processorName = (): string => cpus()[0]?.model.trim() || "CPU";

/**
 * Node 20 can abort the process if a thread is ended while it `require`s a module, as piscina first
 * tries to. With this flag that fails at once, and piscina imports it instead.
 */
const IMPORT_ONLY = "--no-experimental-require-module";

/** Starts a worker without yielding to the event loop, which a solver's loop may never do. */
export function startWorker(): WorkerThread {
  const require = createRequire(import.meta.url);
  const Pool: typeof Piscina = require("piscina").Piscina;
  // One pool per thread, or two summonses could queue up on one worker.
  const pool = new Pool({
    filename: require.resolve("#worker"),
    minThreads: 1,
    maxThreads: 1,
    // A caller that never yields never sees a task end, so they all count as running.
    concurrentTasksPerWorker: 2 ** 30,
    atomics: "disabled",
    recordTiming: false,
    execArgv: process.allowedNodeEnvironmentFlags.has(IMPORT_ONLY) ? [IMPORT_ONLY] : [],
  });
  // Failures also reject the summons, which is where they are dealt with.
  pool.on("error", () => {});
  let isGone = false;
  // Destroying a pool twice over would make it start another thread.
  const dismiss = () => {
    if (isGone) return;
    isGone = true;
    queueMicrotask(() => void pool.destroy().catch(() => {}));
  };
  // The pool would replace its thread, and lose a summons if that one is ended as it starts.
  pool.on("workerDestroy", dismiss);
  return {
    summon: (summons) =>
      isGone ? Promise.reject(new Error("The worker has gone.")) : pool.run(summons),
    dismiss,
  };
}
