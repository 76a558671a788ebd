import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";

const SCRIPT = `
  import fs from "node:fs";
  import { syncBuiltinESMExports } from "node:module";
  const sitos = await import(${JSON.stringify(new URL("../dist/index.js", import.meta.url))});
  const counts = { loaded: 0, read: 0 };
  const [{ Module }, { readFileSync }] = [WebAssembly, fs];
  WebAssembly.Module = function (bytes) { counts.loaded++; return new Module(bytes); };
  fs.readFileSync = (path, options) => {
    if (String(path).includes("/dist/kernels/")) counts.read++;
    return readFileSync(path, options);
  };
  syncBuiltinESMExports();
  const A = sitos.gallery("laplace1d", 1000, { space: sitos.serial() });
  const { converged } = await sitos.solve(A, new Float64Array(1000).fill(1));
  console.log(JSON.stringify({ ...counts, converged }));`;

it("solves a small system in a new process without compiling a kernel", () => {
  const env = { ...process.env, SITOS_CHECK: "" };
  const output = execFileSync(process.execPath, ["--input-type=module", "-e", SCRIPT], { env });
  const { loaded, read, converged } = JSON.parse(output);
  expect(converged).toBe(true);
  expect(read).toBeGreaterThan(5);
  expect(loaded).toBe(read);
});
