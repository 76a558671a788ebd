import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { compile, project, ROOT, run } from "./programs.ts";
import { spaces } from "./spaces.ts";

const folder = join(ROOT, "examples");
const examples = readdirSync(folder).filter(
  (file) => file.endsWith(".ts") && file !== "harness.ts",
);
const built = (example: string): string => join(project, `${example}.js`);

beforeAll(() => Promise.all(examples.map((file) => compile(join(folder, file), built(file)))));

describe.for(examples)("examples/%s", (example) => {
  it.for(spaces)("finds its answer right on $name", async ({ name, available }, { skip }) => {
    skip(!available);
    const { status, stdout, stderr } = await run([built(example), "--space", name]);
    expect(status, stdout + stderr).toBe(0);
    expect(stdout).toContain(`on ${name}`);
    expect(stdout).toMatch(/^ok: /m);
  });
});

describe("an example", () => {
  it("exits with status 1 if its answer is wrong", async () => {
    const program = readFileSync(built("heat.ts"), "utf8");
    writeFileSync(built("wrong"), program.replace("neighbours - 4 *", "neighbours - 4.001 *"));
    const { status, stdout } = await run([built("wrong")]);
    expect([status, stdout]).toEqual([1, expect.stringContaining("WRONG: ")]);
  });

  it("lists the spaces when given an unknown one", async () => {
    const { status, stderr } = await run([built("heat.ts"), "--space", "cuda"]);
    expect([status, stderr]).toEqual([2, expect.stringContaining("serial, threads or webgpu")]);
  });
});
