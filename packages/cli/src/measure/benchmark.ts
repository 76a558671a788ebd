import { Scope, type Space } from "@sitos/core";
import type { CrsMatrix } from "@sitos/sparse";
import type { CommandKernel, Trial } from "../kernels/kernel.ts";
import type { SharedOptions } from "../options.ts";
import { timeCalls, timeOnce } from "./time.ts";

/** One kernel's figures on one matrix and space. */
export interface Measurement {
  algorithm: string;
  /** One warm call. A wrong result is not timed, and has `null` here and for its rates. */
  medianMs: number | null;
  /** Making the operands and any plan, and the first call, which compiles. */
  setupMs: number;
  verified: boolean;
  gflops: number | null;
  gbPerSecond: number | null;
  /** How the result differs from the reference. */
  fault?: string;
}

/** Checks a kernel's result for `matrix` on `space`, then times it. */
export async function benchmark(
  kernel: CommandKernel,
  matrix: CrsMatrix,
  space: Space,
  options: SharedOptions,
): Promise<Measurement> {
  using scope = new Scope();
  const A = matrix.space === space ? matrix : scope.use(await matrix.to(space));
  let trial!: Trial;
  const setupMs = await timeOnce(async () => {
    trial = await kernel.prepare(A, scope, options);
    await trial.call();
    await space.fence();
  });
  const fault = await trial.verify();
  const medianMs = fault ? null : await timeCalls(trial.call, space);
  const rate = (amount: number) => (medianMs === null ? null : amount / medianMs / 1e6);
  return {
    algorithm: trial.algorithm,
    medianMs,
    setupMs,
    verified: !fault,
    gflops: rate(trial.flops),
    gbPerSecond: rate(trial.bytes),
    fault,
  };
}
