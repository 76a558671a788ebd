/** What every example needs: the space named on the command line, and a verdict. */
import { parseArgs } from "node:util";
import { type Space, serial, threads, webgpu } from "sitos";

/** The space that `--space serial|threads|webgpu` names; `threads` by default. */
export async function chooseSpace(): Promise<Space> {
  try {
    const { values } = parseArgs({ options: { space: { type: "string", default: "threads" } } });
    if (values.space === "serial") return serial();
    if (values.space === "threads") return threads();
    if (values.space === "webgpu") return await webgpu();
    throw new Error(`--space must be serial, threads or webgpu, but is "${values.space}".`);
  } catch (error) {
    console.error(error instanceof Error ? error.message : error);
    process.exit(2);
  }
}

/** Prints whether a claim holds. If it does not, the program will exit with status 1. */
export function check(claim: string, holds: boolean): void {
  console.log(`${holds ? "ok" : "WRONG"}: ${claim}`);
  if (!holds) process.exitCode = 1;
}

/** The largest difference between an array and its expected values; NaN if any is NaN. */
export function largestError(actual: Iterable<number>, expected: (k: number) => number): number {
  return [...actual].reduce((most, x, k) => Math.max(most, Math.abs(x - expected(k))), 0);
}
