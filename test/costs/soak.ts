/**
 * Runs mixed kernels on 8 threads and changing sizes, ending workers between launches, for ten
 * minutes or for as many as the argument says. It fails on a result that differs from `serial`'s by
 * a bit, on a hang, and on memory that keeps growing.
 */
import assert from "node:assert/strict";
import { Worker } from "node:worker_threads";
import { heapUsage, type Space, serial, threads } from "sitos";
import { Operands, workloads } from "./workloads.ts";

const minutes = Number(process.argv[2] ?? 10);
assert(minutes > 0, "The argument must be a number of minutes.");

/** Some plans compile a grid's sides in, and code is never freed, so the sizes come from a list. */
const SIDES = [2, 3, 7, 16, 33, 64, 101, 180, 256, 333];
const CALLS = 5;
const HANG_MS = 120_000;

/** The engine's own memory drifts by some megabytes, as it optimises and collects. */
const ALLOWED_GROWTH = 1.1;

// A hang in a launch blocks this thread, so another one watches it.
const rounds = new Int32Array(new SharedArrayBuffer(4));
const WATCH = `
  const rounds = require("node:worker_threads").workerData;
  while (Atomics.wait(rounds, 0, Atomics.load(rounds, 0), ${HANG_MS}) !== "timed-out");
  require("node:fs").writeSync(2, "Round " + rounds[0] + " has hung.\\n");
  process.kill(process.pid, "SIGKILL");`;
const watchdog = new Worker(WATCH, { eval: true, workerData: rounds, execArgv: [] });
watchdog.unref();

const workers: Worker[] = [];
process.on("worker", (worker) => worker !== watchdog && workers.push(worker));

let state = Number(process.env.SITOS_SEED ?? 1);
function below(bound: number): number {
  state = (state * 48_271) % 2_147_483_647;
  return state % bound;
}

let ended = 0;
async function endSomeWorkers(): Promise<void> {
  await new Promise(setImmediate);
  const chosen = workers.splice(0, 1 + below(8));
  await Promise.all(chosen.map((worker) => worker.terminate()));
  ended += chosen.length;
}

async function resultOn(space: Space, name: string, side: number) {
  const operands = new Operands(space, "f64", side);
  const call = await workloads[name].prepare(operands);
  for (let turn = 1; turn < CALLS; turn++) {
    await call();
    if (space.name === "threads" && below(40) === 0) await endSomeWorkers();
  }
  const result = await (await call()).read();
  operands.scope.dispose();
  return result;
}

const names = Object.keys(workloads);
const start = performance.now();
const elapsed = (): number => (performance.now() - start) / (60_000 * minutes);
/** By quarter of the run: the least memory seen between two rounds, and the workers ended. */
const quarters = [0, 1, 2, 3].map(() => ({ rss: Infinity, views: Infinity, ended: 0 }));

while (elapsed() < 1) {
  const quarter = quarters[Math.floor(4 * elapsed())];
  const [name, side] = [names[below(names.length)], SIDES[below(SIDES.length)]];
  const endedBefore = ended;
  const actual = await resultOn(threads({ count: 8 }), name, side);
  const expected = await resultOn(serial(), name, side);
  assert.deepEqual(actual, expected, `Round ${rounds[0]}: ${name} differs at side ${side}.`);
  quarter.ended += ended - endedBefore;
  quarter.rss = Math.min(quarter.rss, process.memoryUsage.rss());
  quarter.views = Math.min(quarter.views, heapUsage().usedBytes);
  Atomics.add(rounds, 0, 1);
  Atomics.notify(rounds, 0);
}

console.log(`${rounds[0]} rounds agreed, and ${ended} workers were ended.`);
console.table(quarters);
assert(quarters[3].ended >= quarters[1].ended / 4, "Workers are no longer being replaced.");
assert(quarters[3].ended > 0, "No worker was ended in the last quarter: run for longer.");
assert(quarters[3].views <= quarters[1].views, "Views are leaking.");
assert(quarters[3].rss <= ALLOWED_GROWTH * quarters[2].rss, "The process keeps growing.");
