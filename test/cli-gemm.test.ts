import { describe, expect, it } from "vitest";
import { hasWebgpu, numbersIn, save, sitos, sitosJson } from "./cli-process.ts";

// ⎡1 · 2⎤
// ⎣· 3 ·⎦
save("A.mtx", "coordinate real general", "2 3 3", "1 1 1", "1 3 2", "2 2 3");
save("B.mtx", "array real general", "3 2", "1", "10", "100", "-1", "-2", "-3");
save("z.mtx", "array complex general", "3 1", "0 1", "1 0", "2 2");

function product(line: string): number[] {
  const { status, stdout, stderr } = sitos(`run gemm ${line} --out -`);
  expect(status, stderr).toBe(0);
  return numbersIn(stdout).flat();
}

describe("sitos run gemm", () => {
  const gpu = hasWebgpu();
  it.for(["serial", "webgpu"])("multiplies two files on %s", (space, { skip }) => {
    skip(space === "webgpu" && !gpu, "no WebGPU adapter");
    expect(product(`A.mtx B.mtx --space ${space} --dtype f32`)).toEqual([2, 2, 201, 30, -7, -6]);
  });

  it("treats both inputs as complex if one is", () => {
    expect(product("A.mtx z.mtx --algorithm dot")).toEqual([2, 1, 4, 5, 3, 0]);
  });

  it("names the input that does not fit", () => {
    const { status, stderr } = sitos("run gemm A.mtx A.mtx --out -");
    expect(status).toBe(1);
    expect(stderr).toContain("B (A.mtx) is 2×3, but must have 3 rows");
  });
});

describe("sitos bench --kernel gemm", () => {
  it("verifies square and rectangular matrices, and names the algorithm", () => {
    const { results } = sitosJson("bench gallery:dense:37 A.mtx --kernel gemm --space serial");
    const verified = { kernel: "gemm", algorithm: "packed", verified: true };
    expect(results).toMatchObject([verified, verified]);
  });
});
