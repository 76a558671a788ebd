import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { Reporter, TestModule } from "vitest/node";

const COMMAND = fileURLToPath(new URL("../dist/sitos.js", import.meta.url));

/** What this machine lacks for the whole suite, each with how to get it. */
function remedies(): string[] {
  const doctor = spawnSync(process.execPath, [COMMAND, "doctor", "--json"], { encoding: "utf8" });
  const spaces: { reason?: string }[] = doctor.status === 0 ? JSON.parse(doctor.stdout).spaces : [];
  const found = spaces.flatMap(({ reason }) => reason ?? []);
  if (!process.env.SITOS_DATA) {
    found.push("SITOS_DATA is unset. Point it at the public test files: see matrices/README.md.");
  }
  return found;
}

/**
 * Ends a test run with what was skipped and how to enable it. With `SITOS_FORBID_SKIPS` set, a
 * skipped test fails the run.
 */
export default class SkipReporter implements Reporter {
  onTestRunEnd(modules: readonly TestModule[]): void {
    const skips = modules
      .map((module) => ({
        file: module.relativeModuleId,
        count: [...module.children.allTests("skipped")].length,
      }))
      .filter(({ count }) => count > 0);
    if (skips.length === 0) return;

    console.log("Skipped tests:");
    for (const { file, count } of skips) console.log(`${String(count).padStart(6)} in ${file}`);
    const missing = remedies();
    if (missing.length > 0) console.log("\nTo run them:");
    for (const remedy of missing) console.log(`  - ${remedy}`);
    if (process.env.SITOS_FORBID_SKIPS) {
      console.log("\nFailed: SITOS_FORBID_SKIPS is set, so every test must run.");
      process.exitCode = 1;
    }
  }
}
