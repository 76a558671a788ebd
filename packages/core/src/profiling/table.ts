import { describeBytes } from "../validate.ts";

/** The totals of one label in one place. */
export interface ProfileRow {
  readonly type: "region" | "launch" | "copy" | "allocation";
  readonly label: string;
  /** A launch's space, a copy's direction or an allocation's memory; empty for a region. */
  readonly where: string;
  readonly calls: number;
  /** The time of all calls, compilation and anything nested in them included. */
  readonly milliseconds: number;
  /** The bytes copied or allocated by all calls. */
  readonly bytes: number;
  /** Whether the time is only that of handing the work to a GPU. */
  readonly queued: boolean;
}

const HEADINGS = ["Type", "Label", "Where", "Calls", "Total ms", "Mean ms", "Bytes"];
const FIRST_NUMERIC_COLUMN = HEADINGS.indexOf("Calls");

const QUEUED_NOTE =
  "* Time to queue the work, not to run it. The GPU's time falls to the next call that waits.";

function cellsOf({ type, label, where, calls, milliseconds, bytes, queued }: ProfileRow): string[] {
  const time = (value: number): string => (type === "allocation" ? "" : value.toFixed(3));
  return [
    type,
    label,
    queued ? `${where} *` : where,
    String(calls),
    time(milliseconds),
    time(milliseconds / calls),
    type === "copy" || type === "allocation" ? describeBytes(bytes) : "",
  ];
}

/** The rows in aligned columns, with the peak memory below them. */
export function formatTable(
  rows: readonly ProfileRow[],
  peakBytes: Record<"host" | "device", number>,
): string {
  const table = [HEADINGS, ...rows.map(cellsOf)];
  const widths = HEADINGS.map((_, column) =>
    table.reduce((width, cells) => Math.max(width, cells[column].length), 0),
  );
  const pad = (cell: string, column: number): string =>
    column < FIRST_NUMERIC_COLUMN ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  const { host, device } = peakBytes;
  return [
    ...table.map((cells) => cells.map(pad).join("  ").trimEnd()),
    "",
    `Peak in views: ${describeBytes(host)} on the host, ${describeBytes(device)} on devices.`,
    ...(rows.some(({ queued }) => queued) ? [QUEUED_NOTE] : []),
  ].join("\n");
}
