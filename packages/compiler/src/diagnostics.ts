import type { FunctionDefinition } from "./signature.ts";

/** A stretch of one function's source. */
export interface Location {
  readonly owner: FunctionDefinition;
  readonly start: number;
  readonly end: number;
}

/** Minified sources are one long line, so quote only this many characters on either side. */
const QUOTE_RADIUS = 48;

/** The line at `location`, with carets under it. */
export function quote({ owner: { source }, start, end }: Location): string {
  const lineStart = source.lastIndexOf("\n", start - 1) + 1;
  const lineEnd = `${source}\n`.indexOf("\n", start);
  const from = Math.max(lineStart, start - QUOTE_RADIUS);
  const to = Math.min(lineEnd, Math.min(end, start + QUOTE_RADIUS) + QUOTE_RADIUS);
  const before = (from > lineStart ? "…" : "") + source.slice(from, start).trimStart();
  const line = before + source.slice(start, to) + (to < lineEnd ? "…" : "");
  const carets = "^".repeat(Math.max(1, Math.min(end, to) - start));
  return `  ${line}\n  ${" ".repeat(before.length)}${carets}`;
}

/** Something that the kernel language does not allow. `location` is the innermost cause. */
export class CompileError extends Error {
  override readonly name = "CompileError";

  constructor(
    message: string,
    public location?: Location,
  ) {
    super(message);
  }

  /** The whole message: which kernel, what is wrong, and where. */
  describe(kernel: FunctionDefinition): string {
    const { location, message } = this;
    const inHelper = location && location.owner !== kernel ? `, in "${location.owner.name}"` : "";
    const source = location ? `\n${quote(location)}` : "";
    return `Kernel "${kernel.name}"${inHelper}: ${message}${source}`;
  }
}

/** Stops compilation. Without a location, the construct being compiled supplies its own. */
export function fail(message: string, location?: Location): never {
  throw new CompileError(message, location);
}
