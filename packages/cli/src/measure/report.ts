import type { Space } from "@sitos/core";
import { markdownTable } from "markdown-table";
import { formatMachine, type Machine } from "../machine.ts";
import type { MissingSpace } from "../spaces.ts";
import { formatFields, formatFigure, formatTime } from "../terminal/print.ts";
import type { Measurement } from "./benchmark.ts";

/** A space that was benchmarked. */
export interface MeasuredSpace {
  name: Space["name"];
  description: string;
  /** Whether it imitates a GPU on the CPU. Such a space's bandwidth is not measured. */
  software: boolean;
  gbPerSecond: number | null;
}

/** One row of the report. */
export interface Result extends Measurement {
  input: string;
  kernel: string;
  space: Space["name"];
  dtype: string;
}

/** Everything that `sitos bench` found, as its JSON has it. */
export interface Report {
  machine: Machine & { spaces: MeasuredSpace[] };
  results: Result[];
  skipped: MissingSpace[];
}

const LABELS = ["input", "kernel", "space", "dtype", "check"];
const FIGURES = ["time", "GFLOP/s", "GB/s", "of memory", "first call"];

function bandwidthShare(result: Result, space?: MeasuredSpace): number | null {
  return result.gbPerSecond !== null && space?.gbPerSecond
    ? result.gbPerSecond / space.gbPerSecond
    : null;
}

function formatRow(result: Result, space?: MeasuredSpace): string[] {
  const shown = (value: number | null, format: (value: number) => string) =>
    value === null ? "" : format(value);
  return [
    result.input,
    result.kernel,
    space?.software ? `${result.space} (software)` : result.space,
    result.dtype,
    result.verified ? "ok" : "WRONG",
    shown(result.medianMs, formatTime),
    shown(result.gflops, formatFigure),
    shown(result.gbPerSecond, formatFigure),
    shown(bandwidthShare(result, space), (share) => `${Math.round(100 * share)}%`),
    formatTime(result.setupMs),
  ];
}

function describeSpace({ description, gbPerSecond }: MeasuredSpace): string {
  return gbPerSecond ? `${description}; memory ${formatFigure(gbPerSecond)} GB/s` : description;
}

/** The report for a reader: the machine, a table, and what was skipped. */
export function formatReport({ machine, results, skipped }: Report): string {
  const spaceOf = (result: Result) => machine.spaces.find(({ name }) => name === result.space);
  const rows = results.map((result) => formatRow(result, spaceOf(result)));
  const align = [...LABELS.map(() => "l"), ...FIGURES.map(() => "r")];
  const isCached = results.some((result) => (bandwidthShare(result, spaceOf(result)) ?? 0) > 1);
  return [
    formatFields([
      ["machine", formatMachine(machine)],
      ...machine.spaces.map((space) => [space.name, describeSpace(space)] as const),
    ]),
    markdownTable([[...LABELS, ...FIGURES], ...rows], { align }),
    ...(isCached ? ["Above 100% of memory bandwidth, the data is served from the caches."] : []),
    ...skipped.map(({ space, reason }) => `Skipped ${space}. ${reason}`),
  ].join("\n\n");
}
