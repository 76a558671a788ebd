import { ArgumentError, type DType, View } from "@sitos/core";
import { componentsOf, type NumberArray, refuse, requireChoice } from "@sitos/core/internal";
import { CrsMatrix } from "@sitos/sparse";
import { fileSystem } from "../bytes/file-system.ts";
import { FLOAT_TYPES } from "../float-types.ts";
import { formatNumber } from "../text/spellings.ts";

const CALLER = "writeMatrixMarket";

/** Few enough that a chunk's strings die young, enough to hide the cost of a write. */
const ENTRIES_PER_CHUNK = 4096;

/** How to write a Matrix Market file. */
export interface WriteOptions {
  /** Text for the header. Each of its lines becomes a comment. */
  comment?: string;
  /** Called as entries are written. */
  onProgress?: (entriesWritten: number, totalEntries: number) => void;
  /** Stops the writing, which then rejects with the signal's reason and leaves no file. */
  signal?: AbortSignal;
}

/** A matrix ready to be listed. `entry` is called with 0, 1, … in turn. */
interface Listing {
  format: "coordinate" | "array";
  sizes: number[];
  count: number;
  entry(k: number): string;
}

/**
 * Writes a sparse matrix as a general coordinate file, or a view of rank 1 or 2 as an array. Each
 * value is the shortest decimal that reads back as exactly the same number.
 *
 * @param destination A path, where the file appears whole or not at all, gzipped if it ends in
 * `.gz`; or a stream, which is closed at the end and aborted on failure.
 * @throws {ArgumentError} if the matrix has no Matrix Market form or the path cannot be written.
 */
export async function writeMatrixMarket(
  destination: string | WritableStream<Uint8Array>,
  matrix: CrsMatrix | View,
  options: WriteOptions = {},
): Promise<void> {
  if (typeof destination !== "string" && typeof destination?.getWriter !== "function") {
    refuse(CALLER, "destination", "a path or a WritableStream", destination);
  }
  if (!(matrix instanceof CrsMatrix || matrix instanceof View)) {
    refuse(CALLER, "matrix", "a CrsMatrix or a View", matrix);
  }
  requireChoice(CALLER, "the matrix's dtype", matrix.dtype, ["i32", "u32", ...FLOAT_TYPES]);
  const { comment = "" } = options;
  if (typeof comment !== "string") refuse(CALLER, "comment", "a string", comment);

  const listing = await (matrix instanceof View ? listArray(matrix) : listCoordinates(matrix));
  const chunks = encode(headerOf(listing, matrix.dtype, comment), listing, options);
  if (typeof destination === "string") {
    await (await fileSystem(destination)).writeFile(destination, chunks);
  } else {
    await writeStream(destination, chunks);
  }
}

async function listCoordinates(A: CrsMatrix): Promise<Listing> {
  const { rows, cols, rowOffsets, columns, values } = await A.read();
  const valueAt = valueFormatter(values, A.dtype);
  let row = 0;
  const entry = (k: number) => {
    while (rowOffsets[row + 1] <= k) row++;
    return `${row + 1} ${columns[k] + 1} ${valueAt(k)}\n`;
  };
  return { format: "coordinate", sizes: [rows, cols, A.nnz], count: A.nnz, entry };
}

async function listArray(view: View): Promise<Listing> {
  if (view.rank !== 1 && view.rank !== 2) {
    throw new ArgumentError(`${CALLER}: a view must have rank 1 or 2, but has rank ${view.rank}.`);
  }
  const [rows, cols = 1] = view.shape;
  const valueAt = valueFormatter(await view.read(), view.dtype);
  const entry = (k: number) => `${valueAt((k % rows) * cols + Math.floor(k / rows))}\n`;
  return { format: "array", sizes: [rows, cols], count: view.size, entry };
}

function valueFormatter(values: NumberArray, dtype: DType): (k: number) => string {
  return componentsOf(dtype) === 2
    ? (k) => `${formatNumber(values[2 * k])} ${formatNumber(values[2 * k + 1])}`
    : (k) => formatNumber(values[k]);
}

function headerOf({ format, sizes }: Listing, dtype: DType, comment: string): string {
  const floatField = componentsOf(dtype) === 2 ? "complex" : "real";
  const field = dtype === "i32" || dtype === "u32" ? "integer" : floatField;
  const comments = comment === "" ? [] : comment.split(/\r\n|\r|\n/);
  return [
    `%%MatrixMarket matrix ${format} ${field} general`,
    ...comments.map((line) => `% ${line}`.trimEnd()),
    `${sizes.join(" ")}\n`,
  ].join("\n");
}

function* encode(header: string, listing: Listing, options: WriteOptions): Iterable<Uint8Array> {
  const { count, entry } = listing;
  const encoder = new TextEncoder();
  options.signal?.throwIfAborted();
  yield encoder.encode(header);
  for (let begin = 0; begin < count; begin += ENTRIES_PER_CHUNK) {
    options.signal?.throwIfAborted();
    const end = Math.min(begin + ENTRIES_PER_CHUNK, count);
    let text = "";
    for (let k = begin; k < end; k++) text += entry(k);
    yield encoder.encode(text);
    options.onProgress?.(end, count);
  }
}

async function writeStream(
  stream: WritableStream<Uint8Array>,
  chunks: Iterable<Uint8Array>,
): Promise<void> {
  const writer = stream.getWriter();
  try {
    for (const chunk of chunks) await writer.write(chunk);
    await writer.close();
  } catch (error) {
    // The first failure is the one to report.
    await writer.abort(error).catch(() => {});
    throw error;
  } finally {
    writer.releaseLock();
  }
}
