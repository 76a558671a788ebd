import { Bench } from "tinybench";

/** One implementation of the work being compared, ready to run. */
export interface Contender {
  readonly name: string;
  /** Whether it runs in this process. */
  readonly isLocal?: boolean;
  /** Times `samples` batches of `calls` calls, and gives each batch's milliseconds. */
  time(calls: number, samples: number): Promise<number[]>;
  /** The last call's answer, as a flat list of numbers. */
  result(): Promise<ArrayLike<number>>;
}

/** Work done in this process. A call has finished when it returns, or its promise settles. */
export interface Work {
  call(): unknown;
  /** For work in place: restores the input before each call, off the clock. */
  refresh?(): void;
  result(): ArrayLike<number> | Promise<ArrayLike<number>>;
}

/** A contender that runs in this process. */
export function local(name: string, { call, refresh, result }: Work): Contender {
  return {
    name,
    isLocal: true,
    result: async () => result(),
    async time(calls, samples) {
      let pausedMs = 0;
      const now = () => performance.now() - pausedMs;
      const batch = async () => {
        for (let i = 0; i < calls; i++) {
          if (refresh) {
            const paused = performance.now();
            refresh();
            pausedMs += performance.now() - paused;
          }
          const pending = call();
          if (pending instanceof Promise) await pending;
        }
      };
      const options = { time: 0, iterations: samples, warmup: false, now };
      const bench = new Bench({ ...options, retainSamples: true, throws: true });
      const [task] = await bench.add(name, batch).run();
      if (task.result.state !== "completed") throw new Error(`${name} did not finish.`);
      return task.result.latency.samples ?? [];
    },
  };
}
