import { FormatError } from "@sitos/core";

/** Enough of a line to recognise it by. */
const MAX_QUOTED_CHARACTERS = 60;

/** Errors and warnings about one file, each starting with its name and a line number. */
export class FileMessages {
  readonly #name: string;
  readonly #onWarning: (message: string) => void;
  readonly #warned = new Set<string>();

  constructor(name: string, onWarning: (message: string) => void) {
    this.#name = name;
    this.#onWarning = onWarning;
  }

  /** A place in the file, as editors and terminals understand it. */
  at(line: number): string {
    return `${this.#name}:${line}`;
  }

  /** The error to throw for a fault in the content. */
  error(line: number, message: string): FormatError {
    return new FormatError(`${this.at(line)}: ${message}`);
  }

  /** Gives a warning, unless one of its kind has been given. */
  warnOnce(kind: string, line: number, message: string): void {
    if (this.#warned.has(kind)) return;
    this.#warned.add(kind);
    this.#onWarning(`${this.at(line)}: ${message}`);
  }
}

/** Text from a file, in quotes: shortened, and with nothing that a terminal would act on. */
export function quote(text: string): string {
  const shown = text.slice(0, MAX_QUOTED_CHARACTERS).replace(/\t/g, " ").replace(/\p{C}/gu, "?");
  return `"${shown}${text.length > MAX_QUOTED_CHARACTERS ? "…" : ""}"`;
}

/** A count with its noun: "1 entry", "3 entries". */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${count} ${count === 1 ? singular : plural}`;
}

/** What a caught error says. */
export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
