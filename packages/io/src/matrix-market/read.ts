import { type FloatType, MemoryError, type Space, serial, View } from "@sitos/core";
import {
  bytesOf,
  componentsOf,
  describeBytes,
  fillFromHost,
  type Given,
  HEAP_LIMIT_BYTES,
  hostArray,
  type NumberArray,
} from "@sitos/core/internal";
import { hostPattern, requireCapacity } from "@sitos/graph/internal";
import type { CrsMatrix } from "@sitos/sparse";
import { assemble, buildMatrix, type TripletBatch } from "@sitos/sparse/internal";
import type { Source } from "../bytes/source.ts";
import { chooseDType, type MatrixFileOptions, requireReadOptions } from "../read-options.ts";
import { chooseRows, type RowRangeOption } from "../row-range.ts";
import { openText } from "../text/open-text.ts";
import { arrayRowLength, fillRowsFromArray, placeArray } from "./array.ts";
import { EntryReader } from "./entries.ts";
import { type FileContext, HeaderReader, type MatrixMarketHeader } from "./header.ts";
import { headerOfRows, rowFilter } from "./row-filter.ts";

/** How to read a Matrix Market file. */
export interface ReadOptions<T extends FloatType = FloatType> extends MatrixFileOptions<T> {
  /** What the file calls its first row and column. The format says 1, the default. */
  indexBase?: 0 | 1;
  /** Keeps only these rows, with all their columns. The whole file is still read and checked. */
  rowRange?: RowRangeOption;
  /** Called once the header is read, before any entry. */
  onHeader?: (header: MatrixMarketHeader) => void;
}

interface ParsedFile extends FileContext {
  readonly batches: readonly TripletBatch[];
}

/** Refuses a file whose result could not fit. `where` is its name and size line. */
type SizeCheck = (where: string, header: MatrixMarketHeader, dtype: FloatType) => void;

/**
 * Reads a Matrix Market file as a sparse matrix with sorted rows, in time linear in its length.
 * Symmetry is expanded, duplicates are summed and explicit zeros are kept; so are the zeros of an
 * array. Gzip, tar and UTF-16 are recognised by content.
 *
 * @throws {FormatError} with the file, the line and the cause, if the content is at fault.
 * @throws {MemoryError} if the matrix is beyond the limits.
 * @throws {ArgumentError} if the source cannot be read, or `dtype` is real and the file is not.
 */
export async function readMatrixMarket<T extends FloatType = FloatType>(
  source: Source,
  options: ReadOptions<T> = {},
): Promise<CrsMatrix<Given<T>>> {
  const file = await parse("readMatrixMarket", source, options, requireSparseFits);
  return toSparse(file, options.space) as CrsMatrix<T>;
}

/**
 * Reads a Matrix Market file as a view of shape [rows, cols]. The elements that a coordinate file
 * does not list are zero. It accepts, and throws, what `readMatrixMarket` does.
 */
export async function readDenseMatrixMarket<T extends FloatType = FloatType>(
  source: Source,
  options: ReadOptions<T> = {},
): Promise<View<Given<T>>> {
  const file = await parse("readDenseMatrixMarket", source, options, requireDenseFits);
  const { header, dtype } = file;
  const view = View.zeros([header.rows, header.cols], { dtype, space: options.space });
  try {
    fillFromHost(view, (elements) => fillDense(file, elements));
    return view as View<T>;
  } catch (error) {
    view.dispose();
    throw error;
  }
}

async function parse(
  caller: string,
  source: Source,
  options: ReadOptions,
  requireFits: SizeCheck,
): Promise<ParsedFile> {
  requireReadOptions(caller, options);
  const { indexBase = 1 } = options;

  const { name, scanner, messages, blocks } = openText(source, options);
  const headerReader = new HeaderReader(messages);
  let body: { file: FileContext; entries: EntryReader; kept: MatrixMarketHeader } | undefined;

  for await (const block of blocks) {
    scanner.load(block);
    if (!body) {
      const header = headerReader.read(scanner);
      if (!header) continue;
      const { sizeLine } = headerReader;
      const dtype = chooseDType(name, header.field === "complex", options.dtype);
      const range = options.rowRange && chooseRows(caller, options.rowRange, header.rows);
      const kept = range ? headerOfRows(header, range) : header;
      requireFits(messages.at(sizeLine), kept, dtype);
      options.onHeader?.(header);
      const file = { messages, header, sizeLine, dtype, indexBase };
      const filter = range && rowFilter(header, range, componentsOf(dtype));
      body = { file, entries: new EntryReader(file, filter), kept };
    }
    body.entries.read(scanner);
  }
  if (!body) throw headerReader.incomplete(scanner.line - 1);
  return { ...body.file, header: body.kept, batches: body.entries.finish(scanner) };
}

const requireSparseFits: SizeCheck = (where, header, dtype) => {
  const { rows, cols, format, entries } = header;
  const nnz = format === "array" ? rows * arrayRowLength(header) : entries;
  requireCapacity(where, { rows, cols, nnz }, bytesOf(dtype));
};

const requireDenseFits: SizeCheck = (where, header, dtype) => {
  const { rows, cols, format } = header;
  const bytes = rows * cols * bytesOf(dtype);
  if (bytes > HEAP_LIMIT_BYTES) {
    throw new MemoryError(
      `${where}: a dense ${rows}×${cols} matrix needs ${describeBytes(bytes)}, beyond the ` +
        `heap's limit of ${describeBytes(HEAP_LIMIT_BYTES)}.`,
    );
  }
  if (format === "coordinate") requireSparseFits(where, header, dtype);
  else requireCapacity(where, { rows, cols, nnz: 0 });
};

function toSparse(file: ParsedFile, space?: Space): CrsMatrix<FloatType> {
  const { header, dtype, batches } = file;
  const { rows, cols, symmetry } = header;
  const where = file.messages.at(file.sizeLine);
  if (header.format === "coordinate") {
    return assemble({ rows, cols, dtype, symmetry, batches }, space, where);
  }
  return buildMatrix(
    { rows, cols, nnz: rows * arrayRowLength(header), dtype },
    (storage) => fillRowsFromArray(header, batches, componentsOf(dtype), storage),
    space,
    where,
  );
}

/** Writes the file's entries into row-major `elements`, which start as zeros. */
function fillDense(file: ParsedFile, elements: NumberArray): void {
  const { header, batches } = file;
  const components = componentsOf(file.dtype);
  if (header.format === "array") {
    placeArray(header, batches, components, elements, (row, col) => row * header.cols + col);
    return;
  }
  if (batches.length === 0) return;
  const A = toSparse(file, serial());
  const { rowOffsets, columns } = hostPattern(A.graph);
  const values = hostArray(A.values, "read");
  for (let row = 0; row < A.rows; row++) {
    for (let k = rowOffsets[row]; k < rowOffsets[row + 1]; k++) {
      const position = (row * A.cols + columns[k]) * components;
      for (let c = 0; c < components; c++) elements[position + c] = values[k * components + c];
    }
  }
  A.dispose();
}
