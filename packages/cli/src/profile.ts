import { access, constants, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { getSystemErrorMap } from "node:util";
import { Profiler } from "@sitos/core";
import { messageOf, UsageError } from "./errors.ts";
import { say } from "./terminal/progress.ts";

/** A name like this is an input, which took the place of a forgotten file name. */
const MATRIX_NAME = /^gallery:|\.(mtx|mm|tns|tar|tgz|gz)$/i;

async function writeWhole(file: string, text: string): Promise<void> {
  const existing = await stat(file).catch(() => undefined);
  // Renaming onto a device or a pipe would replace it.
  if (existing && !existing.isFile()) return writeFile(file, text);
  const target = existing ? await realpath(file) : file;
  const temporary = `${target}.${process.pid}.tmp`;
  try {
    await writeFile(temporary, text);
    await rename(temporary, target);
  } finally {
    await rm(temporary, { force: true });
  }
}

/**
 * Runs a command's work. With `--profile FILE`, it then saves the trace there and shows the summary
 * on standard error, even if the work failed. `otherFiles` are those that the command uses.
 */
export async function profiled(
  file: string | undefined,
  otherFiles: readonly string[],
  work: () => Promise<void>,
): Promise<void> {
  if (file === undefined) return work();
  const isTaken = otherFiles.some((other) => resolve(other) === resolve(file));
  if (file === "" || file.startsWith("-") || MATRIX_NAME.test(file) || isTaken) {
    throw new UsageError(
      `--profile needs a file of its own, such as trace.json, but got "${file}".`,
    );
  }
  const unwritable = (error: NodeJS.ErrnoException): never => {
    const reason = getSystemErrorMap().get(error.errno ?? 0)?.[1] ?? messageOf(error);
    throw new Error(`${file}: cannot be written: ${reason}.`);
  };
  await access(file, constants.W_OK)
    .catch(() => access(dirname(file), constants.W_OK))
    .catch(unwritable);
  const profiler = new Profiler();
  try {
    await work();
  } finally {
    const profile = profiler.stop();
    say(profile.table());
    await writeWhole(file, profile.trace()).catch(unwritable);
  }
}
