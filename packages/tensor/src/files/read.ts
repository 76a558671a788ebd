import { MemoryError } from "@sitos/core";
import {
  bytesOf,
  describeBytes,
  fillFromHost,
  type Given,
  HEAP_LIMIT_BYTES,
  MAX_INDEX,
  requireChoice,
} from "@sitos/core/internal";
import type { ReadOptions, Source } from "@sitos/io";
import { openText } from "@sitos/io/internal";
import { DenseTensor } from "../tensors/dense-tensor.ts";
import { withoutDuplicates } from "../tensors/duplicates.ts";
import { SparseTensor } from "../tensors/sparse-tensor.ts";
import {
  describeShape,
  type TensorOptions,
  type TensorType,
  tensorOptions,
} from "../tensors/tensor.ts";
import { type Batch, EntryReader } from "./entries.ts";
import { HeaderReader, type TensorFormat, type TensorHeader } from "./header.ts";

/** How to read a tensor file. */
export interface ReadTensorOptions<T extends TensorType = TensorType>
  extends Pick<ReadOptions, "name" | "onProgress" | "onWarning" | "signal">,
    TensorOptions<T> {
  /** What the file counts from. By default 0 if it has an index 0, and otherwise 1. */
  indexBase?: 0 | 1;
  /** Told what the file turned out to be, once all of it has been read. */
  onFormat?: (found: { format: TensorFormat; indexBase: 0 | 1 }) => void;
}

/**
 * Reads a FROSTT file or the Tensor Toolbox's `sptensor` text as a `SparseTensor`, and its `tensor`
 * text as a `DenseTensor`, in time linear in its length. The format, gzip and UTF-16 are recognised
 * by content. Nonzeros come sorted by coordinates, with duplicates summed and explicit zeros kept.
 *
 * @throws {FormatError} with the file, the line and the cause, if the content is at fault.
 * @throws {MemoryError} if the tensor is beyond the limits.
 * @throws {ArgumentError} if the source cannot be read.
 */
export async function readTensor<T extends TensorType = "f64">(
  source: Source,
  options: ReadTensorOptions<T> = {},
): Promise<SparseTensor<Given<T>> | DenseTensor<Given<T>>> {
  const placement = tensorOptions("readTensor", options);
  const given = options.indexBase;
  if (given !== undefined) requireChoice("readTensor", "indexBase", given, [0, 1]);

  const { scanner, messages, blocks } = openText(source, options);
  const headerReader = new HeaderReader(messages);
  const begin = (header: TensorHeader) => {
    const { count } = header;
    if (count) requireFits(messages.at(count.line), header, count.value, placement.dtype);
    return { header, entries: new EntryReader(messages, header, placement.dtype, given) };
  };
  let body: ReturnType<typeof begin> | undefined;
  for await (const block of blocks) {
    scanner.load(block);
    if (!body) {
      const header = headerReader.read(scanner);
      if (!header) continue;
      body = begin(header);
    }
    body.entries.read(scanner);
    requireFits(messages.at(scanner.line - 1), body.header, body.entries.count, placement.dtype);
  }
  const { header, entries } = body ?? begin(headerReader.finish(Math.max(1, scanner.line - 1)));
  const { batches, indexBase } = entries.finish(scanner);
  options.onFormat?.({ format: header.format, indexBase });

  if (header.format === "tensor" && header.shape) {
    const X = DenseTensor.zeros(header.shape.value, placement);
    fillFromHost(X.values, (values) => concatenate(batches, "values", values));
    return X;
  }
  const order = header.order.value;
  const indices = concatenate(batches, "indices", new Int32Array(entries.count * order));
  const values = concatenate(batches, "values", new Float64Array(entries.count));
  const lengths = rebase(indices, order, indexBase);
  const shape = header.shape?.value ?? lengths;
  return SparseTensor.fromArrays(withoutDuplicates({ shape, indices, values }), placement);
}

/** Refuses lengths, or a number of entries, that could not be held. */
function requireFits(where: string, header: TensorHeader, count: number, dtype: TensorType): void {
  const { format, order, shape } = header;
  if (shape?.value.some((length) => length > MAX_INDEX)) {
    throw new MemoryError(
      `${where}: the tensor is ${describeShape(shape.value)}, but no mode may be longer than ` +
        `${MAX_INDEX}.`,
    );
  }
  const bytes = count * (bytesOf(dtype) + (format === "tensor" ? 0 : order.value * 4));
  if (bytes <= HEAP_LIMIT_BYTES) return;
  throw new MemoryError(
    `${where}: ${count} entries need ${describeBytes(bytes)}, beyond the heap's limit of ` +
      `${describeBytes(HEAP_LIMIT_BYTES)}.`,
  );
}

function concatenate<A extends Batch[keyof Batch]>(batches: Batch[], part: keyof Batch, all: A): A {
  let filled = 0;
  for (const batch of batches) {
    all.set(batch[part], filled);
    filled += batch[part].length;
  }
  return all;
}

/** Makes the indices count from 0, and gives the least shape that holds them. */
function rebase(indices: Int32Array, order: number, base: number): number[] {
  const lengths = new Int32Array(order);
  for (let k = 0; k < indices.length; ) {
    for (let mode = 0; mode < order; mode++, k++) {
      indices[k] -= base;
      lengths[mode] = Math.max(lengths[mode], indices[k] + 1);
    }
  }
  return [...lengths];
}
