import { serial } from "@sitos/core";
import { toDense } from "../dense.ts";
import { UsageError } from "../errors.ts";
import { loadMatrix } from "../input.ts";
import type { SharedOptions } from "../options.ts";
import { checkOutput, STANDARD_OUTPUT, writeOutput } from "../output.ts";

/** `sitos convert`. An array file stays one, and comments are kept, since they hold the credits. */
export async function convert(input: string, out: string, options: SharedOptions): Promise<void> {
  checkOutput(out, options);
  if (out !== STANDARD_OUTPUT && !/\.(mtx|mm)(\.gz)?$/i.test(out)) {
    throw new UsageError(`"${out}" names no known format; end it with .mtx or .mtx.gz.`);
  }
  const { matrix, header } = await loadMatrix(input, serial(), options);
  const result = header?.format === "array" ? await toDense(matrix) : matrix;
  await writeOutput(out, result, options, header?.comments.join("\n") || undefined);
}
