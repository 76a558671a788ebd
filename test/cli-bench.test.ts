import { cpSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { describe, expect, it } from "vitest";
import publicMatrices from "../matrices/manifest.json" with { type: "json" };
import { COMMAND, folder, hasWebgpu, node, save, sitos, sitosJson } from "./cli-process.ts";

const ROOT = dirname(dirname(COMMAND));
const DATA = process.env.SITOS_DATA;
const gpu = hasWebgpu();

save("A.mtx", "coordinate real general", "2 3 3", "1 1 1", "1 3 2", "2 2 3");

describe("sitos bench", () => {
  it("gives one verified result for each input and space", () => {
    const line = "bench A.mtx gallery:laplace2d:20 --space serial,threads --threads 3 --dtype c64";
    const { machine, results } = sitosJson(line);
    expect(results).toMatchObject(
      ["A.mtx", "gallery:laplace2d:20"].flatMap((input) =>
        ["serial", "threads"].map((space) => ({
          input,
          space,
          kernel: "spmv",
          dtype: "c64",
          algorithm: "auto",
          verified: true,
          medianMs: expect.any(Number),
          setupMs: expect.any(Number),
        })),
      ),
    );
    expect(results[0].gflops * results[0].medianMs * 1e6).toBeCloseTo(8 * 3);
    expect(machine.spaces[1]).toMatchObject({
      description: expect.stringMatching(/\b3\b/),
      gbPerSecond: expect.any(Number),
    });
  });

  it("carries on past a bad input, then exits 1", () => {
    save("empty.mtx", "coordinate real general", "0 0 0");
    const { status, stdout, stderr } = sitos("bench absent.mtx empty.mtx --space serial");
    expect(status).toBe(1);
    expect(stderr).toContain("sitos: absent.mtx: cannot be read");
    expect(stdout).toMatch(/time .* GFLOP\/s .* GB\/s .* of memory/);
    expect(stdout).toMatch(/empty\.mtx .* ok /);
  });

  it.skipIf(!gpu)("labels a software adapter's row, and only that", () => {
    const isSoftware = /software/i.test(sitosJson("doctor --space webgpu").spaces[0].description);
    expect(sitos("bench A.mtx --space webgpu").stdout.includes("(software)")).toBe(isSoftware);
  });

  it.skipIf(!DATA || !gpu)("verifies every public matrix on all three spaces", () => {
    const files = publicMatrices.map(({ file }) => resolve(DATA ?? "", "matrices", file));
    expect(sitosJson(["bench", ...files]).results).toMatchObject(
      files.flatMap((input) =>
        ["serial", "threads", "webgpu"].map((space) => ({ input, space, verified: true })),
      ),
    );
  });
});

describe.skipIf(!DATA)("the manifest of public matrices", () => {
  it.each(publicMatrices)("agrees with sitos info on $id", ({ file, rows, cols, nnz }) => {
    const path = resolve(DATA ?? "", "matrices", file);
    expect(sitosJson(["info", path])).toMatchObject({ rows, cols, nnz });
  });
});

describe("sitos doctor", () => {
  const [openBlas] = sitosJson("doctor --space serial").libraries;

  it.skipIf(!openBlas.available)("names the OpenBLAS that the vendor route would use", () => {
    expect(sitos("doctor --space serial").stdout).toMatch(/^openblas +works: OpenBLAS \d/m);
  });
});

describe("an installation without the optional packages", () => {
  const copy = join(folder, "installed");
  mkdirSync(join(copy, "node_modules"), { recursive: true });
  for (const name of ["dist", "package.json"]) {
    cpSync(join(ROOT, name), join(copy, name), { recursive: true });
  }
  for (const name of readdirSync(join(ROOT, "node_modules"))) {
    if (name === "webgpu" || name === "koffi") continue;
    symlinkSync(join(ROOT, "node_modules", name), join(copy, "node_modules", name));
  }
  const installed = (line: string) => node([join(copy, "dist/sitos.js"), ...line.split(" ")]);

  it("benchmarks the other spaces, and says how to get the missing one", () => {
    const { status, stdout } = installed("bench A.mtx");
    expect(status).toBe(0);
    expect(stdout.match(/\| ok /g)).toHaveLength(2);
    expect(stdout).toMatch(/Skipped webgpu\. .*install/i);
  });

  it("fails when asked for that space by name", () => {
    expect(installed("bench A.mtx --space webgpu")).toMatchObject({ status: 1, stdout: "" });
  });

  it("has doctor name what works and what is missing", () => {
    const { status, stdout } = installed("doctor");
    expect(status).toBe(0);
    expect(stdout).toMatch(/^serial +works.*\nthreads +works.*\nwebgpu +missing.*install/im);
    expect(stdout).toMatch(/^openblas +missing.*npm install koffi/m);
  });
});

describe("npm start", () => {
  const start = (...args: string[]) => {
    const command = [join(ROOT, "scripts/start.mjs"), ...args, "--space", "serial", "--json"];
    return JSON.parse(node(command, { env: { INIT_CWD: join(folder, "typed-here") } }).stdout);
  };
  mkdirSync(join(folder, "typed-here"));

  it("benchmarks the bundled matrix when no file is named", () => {
    const input = expect.stringContaining("laplace3d27-16");
    expect(start().results).toMatchObject([{ input, verified: true }]);
  });

  it("finds a file from where the user typed its name", () => {
    expect(start("../A.mtx").results).toMatchObject([{ input: "../A.mtx", verified: true }]);
  });
});
