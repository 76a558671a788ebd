import { existsSync, readFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { markdownTable } from "markdown-table";
import type { Times } from "./race.ts";
import { geometricMean } from "./statistics.ts";

const CPU_INFO = "/proc/cpuinfo";

/** One input's race. */
export interface Row {
  input: string;
  times: Times;
  /** False for an input that fits the caches. */
  large?: boolean;
  /** The least that any method must move or compute. */
  work?: { bytes?: number; flops?: number };
}

/** A column of a comparison: how many times faster we are, or nothing where it does not apply. */
export type Ratio<R extends Row> = (row: R) => number | undefined;

/** A time in the unit that suits it, to three figures. */
export function formatTime(ms: number): string {
  const [scale, unit] = ms >= 999.5 ? [1e-3, "s"] : ms >= 0.9995 ? [1, "ms"] : [1e3, "µs"];
  return `${(ms * scale).toPrecision(3)} ${unit}`;
}

/** A ratio, as in `1.25×`. */
export function formatRatio(ratio: number): string {
  return `${ratio.toFixed(ratio < 10 ? 2 : 0)}×`;
}

/** What the figures are measured on. A virtual machine may tell its processor only by number. */
export function describeMachine(): string {
  const details = existsSync(CPU_INFO) ? readFileSync(CPU_INFO, "utf8") : "";
  const family = /cpu family\s*: (\d+)/.exec(details)?.[1];
  const processor = `${cpus()[0]?.model.trim()}${family ? ` (family ${family})` : ""}`;
  return `${availableParallelism()} cores of ${processor}, under Node ${process.versions.node}`;
}

/** A Markdown table, whose first row is its header. */
export function tableOf(rows: string[][]): string {
  return markdownTable(rows, { align: rows[0].map((_, column) => (column === 0 ? "l" : "r")) });
}

/** Prints such a table under a title. */
export function printTable(title: string, note: string, table: string[][]): void {
  if (table.length > 1) console.log(`## ${title}\n\n${note}\n\n${tableOf(table)}\n`);
}

/** The time of the fastest of `rivals` over the time of `ours`. */
export function speedUp(ours: string, ...rivals: string[]): Ratio<Row> {
  return ({ times }) => {
    const present = rivals.flatMap((rival) => times[rival] ?? []);
    return present.length > 0 ? Math.min(...present) / times[ours] : undefined;
  };
}

/** What {@link printComparison} shows. */
export interface Comparison<R extends Row> {
  title: string;
  /** What work is included. */
  note: string;
  rows: R[];
  /** The contenders whose times are shown. */
  times: string[];
  /** Columns by heading. One that applies to no row is left out. */
  ratios: Record<string, Ratio<R>>;
}

/** Prints times and ratios by input, then each ratio's geometric mean and worst. */
export function printComparison<R extends Row>(comparison: Comparison<R>): void {
  const { title, note, rows, times, ratios } = comparison;
  if (rows.length === 0) return;
  const summary = (...cells: string[]) => (rows.length > 1 ? cells : []);
  const columns = [
    ["Input", ...rows.map((row) => row.input), ...summary("geometric mean", "worst")],
  ];
  for (const name of times.filter((name) => name in rows[0].times)) {
    columns.push([name, ...rows.map((row) => formatTime(row.times[name])), ...summary("", "")]);
  }
  for (const [heading, ratioOf] of Object.entries(ratios)) {
    const cells = rows.map(ratioOf);
    const present = cells.filter((ratio) => ratio !== undefined);
    if (present.length === 0) continue;
    columns.push([
      heading,
      ...cells.map((ratio) => (ratio === undefined ? "" : formatRatio(ratio))),
      ...summary(formatRatio(geometricMean(present)), formatRatio(Math.min(...present))),
    ]);
  }
  const table = columns[0].map((_, row) => columns.map((column) => column[row]));
  printTable(title, `${note} Above 1×, Sitos is faster.`, table);
}
