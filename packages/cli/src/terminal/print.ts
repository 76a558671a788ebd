import { clearProgress } from "./progress.ts";

/** Writes a result to standard output. */
export function print(text: string): void {
  clearProgress();
  process.stdout.write(`${text}\n`);
}

/** Writes a result to standard output as JSON. */
export function printJson(value: object): void {
  print(JSON.stringify(value, undefined, 2));
}

/** Labelled values, one a line and aligned. */
export function formatFields(fields: readonly (readonly [string, string])[]): string {
  const width = Math.max(...fields.map(([label]) => label.length));
  return fields.map(([label, value]) => `${label.padEnd(width)}  ${value}`).join("\n");
}

/** A number to three significant figures, with no exponent. */
export function formatFigure(value: number): string {
  return value.toLocaleString("en-US", {
    minimumSignificantDigits: 3,
    maximumSignificantDigits: 3,
  });
}

/** A whole number, with its thousands separated. */
export function formatCount(count: number): string {
  return count.toLocaleString("en-US");
}

/** A time in the unit that suits it. */
export function formatTime(ms: number): string {
  if (ms >= 1000) return `${formatFigure(ms / 1000)} s`;
  return ms >= 1 ? `${formatFigure(ms)} ms` : `${formatFigure(ms * 1000)} µs`;
}

/** A size in the unit that suits it. */
export function formatBytes(bytes: number): string {
  if (bytes < 1e3) return `${bytes} bytes`;
  return bytes < 1e6 ? `${formatFigure(bytes / 1e3)} kB` : `${formatFigure(bytes / 1e6)} MB`;
}
