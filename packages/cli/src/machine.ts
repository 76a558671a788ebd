import { availableParallelism, cpus } from "node:os";

/** What a figure was measured on. */
export interface Machine {
  cpu: string;
  cores: number;
  platform: string;
  node: string;
}

/** This machine. */
export function thisMachine(): Machine {
  return {
    cpu: cpus()[0]?.model.trim() ?? "unknown processor",
    cores: availableParallelism(),
    platform: `${process.platform} ${process.arch}`,
    node: process.versions.node,
  };
}

/** A machine, in one line. */
export function formatMachine({ cpu, cores, platform, node }: Machine): string {
  return `${cpu}, ${cores} ${cores === 1 ? "core" : "cores"}, ${platform}, Node ${node}`;
}
