import { View } from "@sitos/core";
import { writeMatrixMarket } from "@sitos/io";
import type { CrsMatrix } from "@sitos/sparse";
import { UsageError } from "./errors.ts";
import type { SharedOptions } from "./options.ts";
import { printJson } from "./terminal/print.ts";
import { clearProgress, progress } from "./terminal/progress.ts";

/** The name that stands for standard output. */
export const STANDARD_OUTPUT = "-";

/** Refuses a destination that cannot work, before any work is done. */
export function checkOutput(out: string, options: SharedOptions): void {
  if (out === STANDARD_OUTPUT && options.json) {
    throw new UsageError("--json and the matrix cannot both go to standard output.");
  }
}

/** Writes a result as Matrix Market. With `--json`, describes what was written. */
export async function writeOutput(
  out: string,
  result: CrsMatrix | View,
  options: SharedOptions,
  comment?: string,
): Promise<void> {
  clearProgress();
  if (out === STANDARD_OUTPUT) {
    const stream = new WritableStream<Uint8Array>({
      write: (chunk) => new Promise((resolve) => process.stdout.write(chunk, () => resolve())),
    });
    return writeMatrixMarket(stream, result, { comment });
  }
  const onProgress = (done: number, total: number) => progress(`Writing ${out}`, done, total);
  await interruptibly((signal) => writeMatrixMarket(out, result, { comment, onProgress, signal }));
  clearProgress();
  if (!options.json) return;
  const [rows, cols = 1] = result instanceof View ? result.shape : [result.rows, result.cols];
  const nnz = result instanceof View ? result.size : result.nnz;
  printJson({ out, rows, cols, nnz, dtype: result.dtype });
}

/** Lets `work` remove its temporary file before Ctrl-C or a kill ends the process. */
async function interruptibly(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const controller = new AbortController();
  const interrupt = (name: NodeJS.Signals) => controller.abort(name);
  process.once("SIGINT", interrupt).once("SIGTERM", interrupt);
  try {
    await work(controller.signal);
  } finally {
    process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
    if (controller.signal.aborted) process.kill(process.pid, controller.signal.reason);
  }
}
