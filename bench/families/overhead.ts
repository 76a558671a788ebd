import { kernel, parallelFor, range, serial, threads } from "sitos";
import { local } from "../harness/contender.ts";
import { probe } from "../harness/probe.ts";
import { formatTime, printComparison, printTable, speedUp } from "../harness/report.ts";
import { SMALL_MATRIX } from "../harness/scorecard.ts";
import type { Family, Session } from "../harness/session.ts";
import { median } from "../harness/statistics.ts";
import { suite } from "../harness/suite.ts";
import { sitosSpmv, spmvProblem } from "./spmv.ts";

const COLD_STARTS = 9;

const empty = kernel("empty", () => {});

function coldStarts(): string[][] {
  const runs = Array.from({ length: COLD_STARTS }, () => ({
    serial: probe("cold-start.mjs", "serial"),
    threads: probe("cold-start.mjs", "threads"),
  }));
  const typical = (space: "serial" | "threads", figure: string) =>
    formatTime(median(runs.map((run) => run[space][figure])));
  return [
    ['import "sitos"', typical("serial", "importMs")],
    ["first launch, serial", typical("serial", "launchMs")],
    ["first launch, threads", typical("threads", "launchMs")],
  ];
}

async function warmLaunches(session: Session): Promise<string[][]> {
  const contenders = [serial(), threads()].map((space) => {
    const policy = range(1000, { space });
    const call = () => parallelFor(policy, empty, {});
    return local(`warm empty launch, ${space.name}`, { call, result: () => [] });
  });
  const times = await session.race(contenders, () => undefined);
  return Object.entries(times).map(([name, ms]) => [name, formatTime(ms)]);
}

/** The costs that do not grow with the problem. */
export const overhead: Family = async (session) => {
  printTable(
    "Fixed costs",
    `The import and the first launch (an axpy, compiled then) are medians of ${COLD_STARTS} new ` +
      "processes. Launches are of 1000 iterations, which `threads` leaves on the caller.",
    [["Cost", "Time"], ...coldStarts(), ...(await warmLaunches(session))],
  );

  for await (const { name, matrix } of suite(session, (name) => name === SMALL_MATRIX)) {
    const { x, check } = spmvProblem(matrix);
    using onSerial = await sitosSpmv("serial", serial(), matrix, x);
    using onThreads = await sitosSpmv("threads", threads(), matrix, x);
    printComparison({
      title: "The default space on a small matrix",
      note: "SpMV on `threads`, against `serial`.",
      rows: [{ input: name, times: await session.race([onSerial, onThreads], check) }],
      times: ["serial", "threads"],
      ratios: { Ratio: speedUp("threads", "serial") },
    });
  }
};
