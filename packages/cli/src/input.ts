import type { Space, View } from "@sitos/core";
import {
  gallery,
  galleryNames,
  type MatrixMarketHeader,
  readDenseMatrixMarket,
  readMatrixMarket,
} from "@sitos/io";
import type { CrsMatrix } from "@sitos/sparse";
import { toDense } from "./dense.ts";
import { choose, UsageError } from "./errors.ts";
import { parseCount, type SharedOptions } from "./options.ts";
import { progress, say } from "./terminal/progress.ts";

const STANDARD_INPUT = "-";

/** A matrix, with its file's header unless it was generated. */
export interface LoadedMatrix {
  matrix: CrsMatrix;
  header?: MatrixMarketHeader;
}

/** Refuses inputs that no file's content could make right, before any work is done. */
export function checkInputs(inputs: readonly string[]): void {
  inputs.forEach(parseGallery);
  if (inputs.filter((input) => input === STANDARD_INPUT).length > 1) {
    throw new UsageError("standard input (-) can be read only once.");
  }
}

/** Reads or generates an input as a sparse matrix. */
export async function loadMatrix(
  input: string,
  space: Space,
  options: SharedOptions,
): Promise<LoadedMatrix> {
  const generated = parseGallery(input);
  if (generated) {
    progress(`Generating ${input}`);
    return { matrix: gallery(generated.name, generated.size, { dtype: options.dtype, space }) };
  }
  let header: MatrixMarketHeader | undefined;
  const matrix = await readMatrixMarket(sourceOf(input), {
    ...readOptions(input, space, options),
    onHeader: (found) => {
      header = found;
    },
  });
  return { matrix, header };
}

/** Reads or generates an input as a dense matrix. */
export async function loadDense(
  input: string,
  space: Space,
  options: SharedOptions,
): Promise<View> {
  if (!parseGallery(input)) {
    return readDenseMatrixMarket(sourceOf(input), readOptions(input, space, options));
  }
  using matrix = (await loadMatrix(input, space, options)).matrix;
  return await toDense(matrix);
}

function parseGallery(input: string) {
  if (!input.startsWith("gallery:")) return undefined;
  const [, name, size, ...extra] = input.split(":");
  if (size === undefined || extra.length > 0) {
    throw new UsageError(
      `a generated matrix is gallery:NAME:SIZE, not "${input}". ` +
        `The names are ${galleryNames.join(", ")}.`,
    );
  }
  return {
    name: choose("gallery matrix", name, galleryNames),
    size: parseCount(`the size in ${input}`, size, 1),
  };
}

function sourceOf(input: string) {
  if (input !== STANDARD_INPUT) return input;
  if (process.stdin.isTTY) say("Reading a matrix from the terminal. End it with Ctrl-D.");
  return process.stdin;
}

function readOptions(input: string, space: Space, { dtype, indexBase }: SharedOptions) {
  const name = input === STANDARD_INPUT ? "standard input" : input;
  return {
    name,
    space,
    dtype,
    indexBase,
    onProgress: (done: number, total?: number) => progress(`Reading ${name}`, done, total),
    onWarning: (message: string) => say(`sitos: warning: ${message}`),
  };
}
