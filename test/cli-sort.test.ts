import { describe, expect, it } from "vitest";
import { hasWebgpu, numbersIn, save, sitos, sitosJson } from "./cli-process.ts";

save("X.mtx", "array real general", "3 2", "2", "nan", "-1", "0", "7", "-0");
save("row.mtx", "array real general", "1 3", "3", "1", "2");
save("z.mtx", "array complex general", "1 1", "1 2");

function sorted(line: string): number[] {
  const { status, stdout, stderr } = sitos(`run sort ${line} --out -`);
  expect(status, stderr).toBe(0);
  return numbersIn(stdout).flat();
}

describe("sort in the command", () => {
  const gpu = hasWebgpu();
  it.for([
    ["serial", "bin"],
    ["threads", "bitonic"],
    ["webgpu", "radix"],
  ])("sorts every column on %s by %s", ([space, algorithm], { skip }) => {
    skip(space === "webgpu" && !gpu, "no WebGPU adapter");
    const line = `X.mtx --space ${space} --algorithm ${algorithm}`;
    expect(sorted(line)).toEqual([3, 2, -1, 2, Number.NaN, -0, 0, 7]);
  });

  it("sorts a single row along its length", () => {
    expect(sorted("row.mtx --dtype f32")).toEqual([1, 3, 1, 2, 3]);
  });

  it("refuses complex numbers", () => {
    const { status, stderr } = sitos("run sort z.mtx --out -");
    expect([status, stderr]).toEqual([1, expect.stringContaining("x (z.mtx) is complex")]);
  });

  it("checks and times a sort of a matrix's values", () => {
    const { results } = sitosJson("bench gallery:random:200 --kernel sort --space serial");
    expect(results).toMatchObject([{ kernel: "sort", verified: true, algorithm: "auto" }]);
  });
});
