import { region, type Space, serial } from "@sitos/core";
import { messageOf } from "../errors.ts";
import { checkInputs, loadMatrix } from "../input.ts";
import type { CommandKernel } from "../kernels/kernel.ts";
import { loadKernel } from "../kernels/table.ts";
import { thisMachine } from "../machine.ts";
import { measureBandwidth } from "../measure/bandwidth.ts";
import { benchmark } from "../measure/benchmark.ts";
import { formatReport, type MeasuredSpace, type Result } from "../measure/report.ts";
import type { SharedOptions } from "../options.ts";
import { profiled } from "../profile.ts";
import { isSoftwareAdapter, openAllSpaces, openSpace } from "../spaces.ts";
import { print, printJson } from "../terminal/print.ts";
import { progress } from "../terminal/progress.ts";

interface BenchOptions extends SharedOptions {
  kernel?: string[];
  profile?: string;
}

/** Spaces that were asked for must exist. Otherwise, missing ones are skipped. */
async function chooseSpaces(options: BenchOptions) {
  if (!options.space) return openAllSpaces(options);
  const spaces = await Promise.all(options.space.map((name) => openSpace(name, options)));
  return { spaces, missing: [] };
}

async function measureSpace(space: Space): Promise<MeasuredSpace> {
  const { name, description } = space;
  const software = isSoftwareAdapter(space);
  progress(`Measuring memory bandwidth on ${name}`);
  return {
    name,
    description,
    software,
    gbPerSecond: software
      ? null
      : await region(`bandwidth of ${name}`, () => measureBandwidth(space)),
  };
}

/** `sitos bench`. */
export function bench(inputs: string[], options: BenchOptions): Promise<void> {
  return profiled(options.profile, inputs, () => measureAll(inputs, options));
}

/** A failure on one input or space spares the others, and is reported last. */
async function measureAll(inputs: string[], options: BenchOptions): Promise<void> {
  checkInputs(inputs);
  const kernels = new Map<string, CommandKernel>();
  for (const name of options.kernel ?? ["spmv"]) {
    kernels.set(name, await loadKernel(name, options.algorithm));
  }
  const { spaces, missing } = await chooseSpaces(options);
  const home = spaces.find((space) => space.name !== "webgpu") ?? serial();

  const results: Result[] = [];
  const failures: string[] = [];
  for (const input of inputs) {
    const loaded = await loadMatrix(input, home, options).catch((error) => {
      failures.push(messageOf(error));
    });
    if (!loaded) continue;
    using A = loaded.matrix;
    for (const [name, kernel] of kernels) {
      for (const space of spaces) {
        const task = `${name} of ${input} on ${space.name}`;
        progress(`Timing ${task}`);
        try {
          const measure = () => benchmark(kernel, A, space, options);
          const measured = await region(task, measure, { fence: space });
          results.push({
            input,
            kernel: name,
            space: space.name,
            dtype: `${A.dtype}`,
            ...measured,
          });
          if (measured.fault) failures.push(`${task} is wrong: ${measured.fault}.`);
        } catch (error) {
          failures.push(`${task} failed: ${messageOf(error)}`);
        }
      }
    }
  }

  if (results.length > 0) {
    const measuredSpaces = [];
    for (const space of spaces) {
      const hasResult = results.some((result) => result.space === space.name);
      if (hasResult) measuredSpaces.push(await measureSpace(space));
    }
    const machine = { ...thisMachine(), spaces: measuredSpaces };
    const report = { machine, results, skipped: missing };
    if (options.json) printJson(report);
    else print(formatReport(report));
  }
  if (failures.length > 0) throw new Error(failures.join("\nsitos: "));
}
