import { kernel, parallelFor, parallelReduce, range, threads, type Vector, View } from "sitos";
import { local } from "./contender.ts";
import { expectNumbers } from "./race.ts";
import { printTable } from "./report.ts";
import { onThreads, type Session } from "./session.ts";

/** 256 MiB an array: several times any cache. */
const LENGTH = 2 ** 25;

const term = kernel("streaming-read", (i, { b }: { b: Vector }) => b[i], { checked: false });
const triad = kernel(
  "triad",
  (i, { a, b, c }: { a: Vector; b: Vector; c: Vector }) => {
    a[i] = b[i] + 3 * c[i];
  },
  { checked: false },
);

const measured = new Map<number, Promise<number>>();

/** The best that our kernels and C loops reach on `count` threads, in GB/s. It is measured once. */
export function measureBandwidth(session: Session, count: number): Promise<number> {
  const rate = measured.get(count) ?? raceStreams(session, count);
  measured.set(count, rate);
  return rate;
}

async function raceStreams(session: Session, count: number): Promise<number> {
  const space = threads({ count });
  const data = new Float64Array(LENGTH).map((_, i) => i % 4);
  session.share({ b: data, c: data });
  using a = View.zeros([LENGTH], { space });
  using b = View.from(data, { space });
  using c = View.from(data, { space });

  let total = 0;
  const loops = {
    "streaming-read": {
      arrays: 1,
      expected: [data.reduce((sum, value) => sum + value)],
      call: async () => {
        total = await parallelReduce(range(LENGTH), term, { b });
      },
      result: () => [total],
    },
    triad: {
      arrays: 3,
      expected: data.map((value) => 4 * value),
      call: () => parallelFor(range(LENGTH), triad, { a, b, c }),
      result: () => a.read(),
    },
  };

  const rates: { label: string; rate: number }[] = [];
  for (const [operation, loop] of Object.entries(loops)) {
    const ours = local(onThreads("Sitos", count), loop);
    const native = await session.peers(["loops"], operation, count);
    const times = await session.race([ours, ...native], expectNumbers(loop.expected), 5);
    for (const [name, ms] of Object.entries(times)) {
      rates.push({ label: `${operation}: ${name}`, rate: (8 * LENGTH * loop.arrays) / ms / 1e6 });
    }
  }
  printTable("Memory bandwidth", "Arrays of 256 MiB. The best figure is taken as the limit.", [
    ["Loop", "GB/s"],
    ...rates.map(({ label, rate }) => [label, rate.toFixed(1)]),
  ]);
  return Math.max(...rates.map(({ rate }) => rate));
}
