import type { FloatType } from "@sitos/core";
import { bytesOf, componentsOf, fillFromHost, type Given } from "@sitos/core/internal";
import { requireCapacity } from "@sitos/graph/internal";
import type { CrsMatrix } from "@sitos/sparse";
import type { Source } from "../bytes/source.ts";
import { matrixOf } from "../convert/entries.ts";
import { ValueReader } from "../matrix-market/values.ts";
import { chooseDType, type MatrixFileOptions, requireReadOptions } from "../read-options.ts";
import { type FileMessages, quote } from "../text/messages.ts";
import { openText } from "../text/open-text.ts";
import type { Scanner } from "../text/scanner.ts";
import { coordinatesOf } from "./entries.ts";
import { type HarwellBoeingHeader, HeaderReader, type Layout } from "./header.ts";
import { IndexSection, ValueSection } from "./section.ts";

/** Blank lines, comments, Markdown fences, and the Ctrl-Z with which DOS ends a text file. */
const IGNORED = /^\s*([%#]|```|\p{Cc}?$)/u;

/** How to read a Harwell–Boeing or Rutherford–Boeing file. */
export interface HarwellBoeingOptions<T extends FloatType = FloatType>
  extends MatrixFileOptions<T> {
  /** What the file calls its first row and its first entry. The format says 1, the default. */
  indexBase?: 0 | 1;
  /** Called once the header is read, before any entry. */
  onHeader?: (header: HarwellBoeingHeader) => void;
}

/**
 * Reads a Harwell–Boeing or Rutherford–Boeing file as a sparse matrix with sorted rows. Symmetry is
 * expanded, finite elements are assembled, and explicit zeros are kept. Right-hand sides are passed
 * over. Gzip, tar and UTF-16 are recognised by content.
 *
 * @throws {FormatError} with the file, the line and the cause, if the content is at fault.
 * @throws {MemoryError} if the matrix is beyond the limits.
 * @throws {ArgumentError} if the source cannot be read, or `dtype` is real and the file is not.
 */
export async function readHarwellBoeing<T extends FloatType = FloatType>(
  source: Source,
  options: HarwellBoeingOptions<T> = {},
): Promise<CrsMatrix<Given<T>>> {
  requireReadOptions("readHarwellBoeing", options);
  const { name, scanner, messages, blocks } = openText(source, options);
  const headerReader = new HeaderReader(messages);
  const decoder = new TextDecoder();
  let body: BodyReader | undefined;

  for await (const block of blocks) {
    scanner.load(block);
    while (scanner.hasLine) {
      body?.readOrdinaryLines(scanner);
      if (!scanner.hasLine) break;
      // Columns count here, so the line is taken with the leading blanks that the scanner trims.
      const { line, position } = scanner;
      if (IGNORED.test(scanner.readLine())) continue;
      const text = decoder.decode(block.subarray(position, scanner.position)).trimEnd();
      body?.readAsText(line, text);
      const layout = body ? undefined : headerReader.read(line, text);
      if (!layout) continue;
      const dtype = chooseDType(name, layout.header.field === "complex", options.dtype);
      body = new BodyReader(layout, messages, dtype, options.indexBase ?? 1);
      options.onHeader?.(layout.header);
    }
  }
  if (!body) throw headerReader.incomplete(scanner.line - 1);
  return body.finish(scanner.line - 1, options) as CrsMatrix<T>;
}

/** Reads the pointers, the indices and the values in turn. */
class BodyReader {
  readonly #sections: readonly [IndexSection, IndexSection, ValueSection];
  readonly #valueReader: ValueReader;

  constructor(
    readonly layout: Layout,
    readonly messages: FileMessages,
    readonly dtype: FloatType,
    readonly indexBase: 0 | 1,
  ) {
    const { header, groups, valueCount, formats, hasRightHandSides } = layout;
    this.#requireFits(Math.max(header.entries, valueCount));
    const kind = (section: number, count: number, ...names: [string, string]) => {
      return {
        names,
        count,
        format: formats[section] ?? formats[0],
        mayBeRagged: !hasRightHandSides,
      };
    };
    const pointers = kind(0, groups + 1, "pointer", "pointers");
    const indices = kind(1, header.entries, "row index", "row indices");
    const values = kind(2, valueCount * (header.field === "complex" ? 2 : 1), "value", "values");
    this.#valueReader = new ValueReader({ messages, dtype, header });
    this.#sections = [
      new IndexSection(pointers, messages, indexBase, header.entries + 1),
      new IndexSection(indices, messages, indexBase, header.rows),
      new ValueSection(values, messages, this.#valueReader),
    ];
  }

  readOrdinaryLines(scanner: Scanner): void {
    this.#current?.readOrdinaryLines(scanner);
  }

  readAsText(line: number, text: string): void {
    if (this.#current) {
      this.#current.readAsText(line, text);
    } else if (!this.layout.hasRightHandSides) {
      const message = `ignored the text after the matrix, from ${quote(text.trim())} on.`;
      this.messages.warnOnce("trailer", line, message);
    }
  }

  /** The matrix, once the file has ended at `lastLine`. */
  finish(lastLine: number, { space }: MatrixFileOptions): CrsMatrix<FloatType> {
    if (this.#current) throw this.#current.incomplete(lastLine);
    this.#valueReader.finish(false);
    const { layout, messages, dtype, indexBase } = this;
    const { rows, cols, field, symmetry } = layout.header;
    const [{ numbers: pointers }, { numbers: indices }, { numbers: values }] = this.#sections;
    const coordinates = coordinatesOf({
      ...{ layout, pointers, indices, values, indexBase },
      error: (message) => messages.error(layout.sizeLine, message),
      requireFits: (entries) => this.#requireFits(entries),
    });
    const entries = { rows, cols, symmetry, ...coordinates, isComplex: field === "complex" };
    const target = { dtype, space, where: messages.at(layout.sizeLine) };
    if (field !== "pattern") return matrixOf({ ...entries, values }, target);

    const A = matrixOf(entries, target);
    // Elements overlap, and assembly has counted how often.
    if (layout.isElemental) {
      fillFromHost(A.values, (ones) => {
        for (let k = 0; k < ones.length; k += componentsOf(dtype)) ones[k] = 1;
      });
    }
    return A;
  }

  get #current(): IndexSection | ValueSection | undefined {
    return this.#sections.find((section) => !section.isComplete);
  }

  #requireFits(nnz: number): void {
    const { header, sizeLine } = this.layout;
    requireCapacity(this.messages.at(sizeLine), { ...header, nnz }, bytesOf(this.dtype));
  }
}
