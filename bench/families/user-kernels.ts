import {
  kernel,
  parallelFor,
  parallelReduce,
  parallelScan,
  range,
  serial,
  type Tools,
  type Vector,
  View,
} from "sitos";
import { local, type Work } from "../harness/contender.ts";
import { peers } from "../harness/peer-table.ts";
import { expectNumbers } from "../harness/race.ts";
import { printComparison, type Row, speedUp } from "../harness/report.ts";
import type { Family } from "../harness/session.ts";

/** 128 MiB an array, and one that stays in the second-level cache, where checks would show. */
const LENGTHS = { memory: 2 ** 24, cache: 2 ** 14 };

const [CHECKED, UNCHECKED] = ["Sitos", "Sitos, unchecked"];

type Arrays = Record<"a" | "b" | "c", Vector>;

const triad = (i: number, { a, b, c }: Arrays): void => {
  a[i] = b[i] + 3 * c[i];
};
const dot = (i: number, { b, c }: Arrays): number => b[i] * c[i];
const scan = (i: number, { a, b }: Arrays, { prefix }: Tools): void => {
  a[i] = prefix(b[i]);
};
const gather = (i: number, { a, b }: Arrays): void => {
  a[i] = b[i ^ 5];
};

function workFor(args: Record<keyof Arrays, View>, checked: boolean): Record<string, Work> {
  const policy = range(args.a.size);
  const result = () => args.a.read();
  const [triadKernel, gatherKernel] = [triad, gather].map((body) =>
    kernel(body.name, body, { checked }),
  );
  const dotKernel = kernel("dot", dot, { checked });
  const scanKernel = kernel("scan", scan, { checked });
  const dotCall = () => parallelReduce(policy, dotKernel, args);
  return {
    triad: { call: () => parallelFor(policy, triadKernel, args), result },
    dot: { call: dotCall, result: async () => [await dotCall()] },
    scan: { call: () => parallelScan(policy, scanKernel, args, { into: null }), result },
    gather: { call: () => parallelFor(policy, gatherKernel, args), result },
  };
}

function answers(data: Float64Array): Record<string, ArrayLike<number>> {
  const prefixes = new Float64Array(data.length);
  for (let i = 1; i < data.length; i++) prefixes[i] = prefixes[i - 1] + data[i - 1];
  return {
    triad: data.map((value) => 4 * value),
    dot: [data.reduce((sum, value) => sum + value * value, 0)],
    scan: prefixes,
    gather: data.map((_, i) => data[i ^ 5]),
  };
}

/** Kernels as a user would write them, against the same loops in C. */
export const userKernels: Family = async (session) => {
  const space = serial();
  for (const [where, length] of Object.entries(LENGTHS)) {
    const data = new Float64Array(length).map((_, i) => i % 7);
    session.share({ b: data, c: data });
    using b = View.from(data, { space });
    using c = View.from(data, { space });
    using a = View.zeros([length], { space });
    using otherA = View.zeros([length], { space });
    const [checked, unchecked] = [workFor({ a, b, c }, true), workFor({ a: otherA, b, c }, false)];
    const rows: Row[] = [];
    for (const [input, expected] of Object.entries(answers(data))) {
      const native = input === "gather" ? [] : await session.peers(["loops"], input);
      const contenders = [
        local(CHECKED, checked[input]),
        local(UNCHECKED, unchecked[input]),
        ...native,
      ];
      rows.push({ input, times: await session.race(contenders, expectNumbers(expected)) });
    }
    printComparison({
      title: `Users' kernels, f64, one thread, ${length} elements (in ${where})`,
      note: "Bounds-checked, as by default. Only the gather's check cannot leave its loop.",
      rows,
      times: [CHECKED],
      ratios: {
        "C loop": speedUp(CHECKED, peers.loops.title),
        Unchecked: speedUp(CHECKED, UNCHECKED),
      },
    });
  }
};
