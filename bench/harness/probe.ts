import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/** Runs a script from `bench/probes` in a new, plain Node, and gives the figures that it prints. */
export function probe(script: string, ...args: string[]): Record<string, number> {
  const path = fileURLToPath(new URL(`../probes/${script}`, import.meta.url));
  return JSON.parse(execFileSync(process.execPath, [path, ...args], { encoding: "utf8" }));
}
