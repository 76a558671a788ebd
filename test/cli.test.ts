import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import manifest from "../package.json" with { type: "json" };
import { commandLine, numbersIn } from "./cli-call.ts";

const { contentOf, folder, save, sitos, sitosJson, findsWebgpu } = commandLine();
const hasWebgpu = await findsWebgpu();

// ⎡1 · 2⎤
// ⎣· 3 ·⎦
save("A.mtx", "coordinate real general", "% by A. Author", "2 3 3", "1 1 1", "1 3 2", "2 2 3");
// ⎡1+2i  · ⎤
// ⎣ 3i   4 ⎦
save("C.mtx", "coordinate complex general", "2 2 3", "1 1 1 2", "2 1 0 3", "2 2 4 0");
save("x2.mtx", "array real general", "2 1", "1", "10");
save("X3.mtx", "array real general", "3 2", "1", "10", "100", "-1", "-2", "-3");
save("z2.mtx", "array complex general", "2 1", "0 1", "1 0");
save("broken.mtx", "coordinate real general", "2 2 2", "1 1 1", "2 2 many");
save("zero-based.mtx", "coordinate real general", "2 2 1", "0 1 5");

describe("sitos", () => {
  it("lists its commands under --help", async () => {
    const { status, stdout } = await sitos("--help");
    expect(status).toBe(0);
    for (const name of ["info", "convert", "bench", "run", "doctor"]) {
      expect(stdout).toMatch(new RegExp(`^  ${name} `, "m"));
    }
  });

  it("prints the package's version", async () => {
    expect((await sitos("--version")).stdout).toBe(`${manifest.version}\n`);
  });

  it.each([
    ["inf A.mtx", "Did you mean info?"],
    ["info", "missing required argument"],
    ["info A.mtx --fast", "unknown option '--fast'"],
    ["info A.mtx --dtype f16", 'unknown dtype "f16"; expected f32, f64, c64, c128'],
    ["info A.mtx --index-base 2", 'unknown index base "2"'],
    ["info gallery:hilbert:4", "laplace3d"],
    ["info gallery:laplace3d", "gallery:NAME:SIZE"],
    ["info gallery:laplace3d:big", "whole number"],
    ["convert A.mtx A.xlsx", "end it with .mtx"],
    ["convert A.mtx - --json", "cannot both go to standard output"],
    ["bench A.mtx --space cuda", 'unknown space "cuda"'],
    ["bench A.mtx --threads 0", "at least 1"],
    ["bench A.mtx --kernel fft", 'unknown kernel "fft"'],
    ["bench A.mtx --algorithm magic", 'unknown spmv algorithm "magic"'],
    ["run spmv A.mtx X3.mtx", "--out"],
    ["run spmv A.mtx --out y.mtx", "takes 2 inputs (A, x), but got 1"],
    ["run spmv absent.mtx X3.mtx --out y.npz", ".npz is for sparse ones"],
    ["run spmv - - --out y.mtx", "only once"],
    ["run spmv A.mtx X3.mtx --out y.mtx --mode Q", "N, T, C, H"],
    ["run spmv A.mtx X3.mtx --out y.mtx --space serial,threads", "one --space"],
  ])("exits 2 for `%s`", async (line, message) => {
    const { status, stdout, stderr } = await sitos(line);
    expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
    expect(stderr).toMatch(/^sitos: /);
    expect(stderr).toContain(message);
  });

  it.each([
    ["info absent.mtx", "absent.mtx: cannot be read"],
    ["info .", "cannot be read"],
    ["info broken.mtx", "broken.mtx:4: "],
    ["info zero-based.mtx", "--index-base 0"],
    ["info gallery:laplace3d:100000", "laplace3d"],
    ["convert A.mtx absent/B.mtx", "absent/B.mtx: cannot be written"],
    ["run spmv A.mtx x2.mtx --out y.mtx", "is 2×1, but must have 3 rows"],
  ])("exits 1 with one plain line for `%s`", async (line, message) => {
    const { status, stdout, stderr } = await sitos(line);
    expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
    expect(stderr).toMatch(/^sitos: .*\n$/m);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect(stderr).toContain(message);
  });
});

describe("sitos info", () => {
  it("counts entries after expanding symmetry and summing duplicates", async () => {
    save("S.mtx", "coordinate real symmetric", "4 4 4", "1 1 0", "3 1 2", "3 1 5", "2 2 inf");
    expect(await sitosJson("info S.mtx")).toMatchObject({
      rows: 4,
      cols: 4,
      nnz: 4,
      dtype: "f64",
      rowEntries: { min: 0, mean: 1, max: 2 },
      emptyRows: 1,
      diagonalEntries: 2,
      explicitZeros: 1,
      nonFinite: 1,
      bandwidth: { lower: 2, upper: 2 },
      symmetric: true,
      header: { symmetry: "symmetric", entries: 4 },
    });
  });

  it.each([
    ["yes", ["1 2 1", "2 1 1", "3 3 1"]],
    ["in pattern only", ["1 2 1", "2 1 -1", "3 3 1"]],
    ["no", ["1 2 1", "2 3 1", "3 1 1"]],
  ])("judges symmetry by the entries: %s", async (verdict, entries) => {
    save("G.mtx", "coordinate real general", "3 3 3", ...entries);
    expect((await sitos("info G.mtx")).stdout).toMatch(new RegExp(`^symmetric +${verdict}$`, "m"));
  });

  it("reads gzip from standard input", async () => {
    const input = gzipSync(contentOf("C.mtx"));
    expect(await sitosJson("info -", { input })).toMatchObject({ nnz: 3, dtype: "c128" });
  });

  it("describes a generated matrix", async () => {
    expect(await sitosJson("info gallery:laplace3d:3")).toMatchObject({
      rows: 27,
      nnz: 27 + 6 * 18,
    });
  });

  it("counts from 0 when told to", async () => {
    const { bandwidth } = await sitosJson("info zero-based.mtx --index-base 0");
    expect(bandwidth).toEqual({ lower: 0, upper: 1 });
  });
});

describe("sitos convert", () => {
  it("keeps every value exactly, and the comments", async () => {
    const values = [0.1 + 0.2, Number.MIN_VALUE, -Number.MAX_VALUE, 1 / 3];
    const entries = values.map((value, j) => `1 ${j + 1} ${value}`);
    save("exact.mtx", "coordinate real general", "% by A. Author", "1 4 4", ...entries);
    expect(await sitos("convert exact.mtx exact.mtx.gz")).toMatchObject({ status: 0, stdout: "" });
    const written = gunzipSync(contentOf("exact.mtx.gz")).toString();
    expect(written).toContain("by A. Author");
    expect(numbersIn(written)).toEqual([[1, 4, 4], ...values.map((value, j) => [1, j + 1, value])]);
  });

  it("keeps an array an array, with its signed zeros", async () => {
    save("D.mtx", "array real general", "2 2", "1", "-0", "0", "4");
    expect(numbersIn((await sitos("convert D.mtx -")).stdout)).toEqual([
      [2, 2],
      [1],
      [-0],
      [0],
      [4],
    ]);
  });

  it("leaves an existing file alone when the input is bad", async () => {
    const before = [contentOf("A.mtx"), readdirSync(folder)];
    expect((await sitos("convert broken.mtx A.mtx")).status).toBe(1);
    expect([contentOf("A.mtx"), readdirSync(folder)]).toEqual(before);
  });
});

describe("sitos run spmv", () => {
  const product = async (line: string) => {
    const { status, stdout, stderr } = await sitos(`run spmv ${line} --out -`);
    expect(status, stderr).toBe(0);
    return numbersIn(stdout).flat();
  };

  it.for(["serial", "threads", "webgpu"])(
    "multiplies every column on %s",
    async (space, { skip }) => {
      skip(space === "webgpu" && !hasWebgpu, "no WebGPU adapter");
      expect(await product(`A.mtx X3.mtx --space ${space}`)).toEqual([2, 2, 201, 30, -7, -6]);
    },
  );

  it.each([
    ["N", [1, 2, 40, 3]],
    ["T", [1, 32, 40, 0]],
    ["C", [1, -2, 40, -3]],
    ["H", [1, -32, 40, 0]],
  ])("applies mode %s of a complex matrix to a real vector", async (mode, expected) => {
    expect(await product(`C.mtx x2.mtx --mode ${mode}`)).toEqual([2, 1, ...expected]);
  });

  it("applies a rectangular real transpose to a complex vector", async () => {
    expect(await product("A.mtx z2.mtx --mode T")).toEqual([3, 1, 0, 1, 3, 0, 0, 2]);
  });

  it("takes a generated matrix as x", async () => {
    const line = "gallery:laplace1d:2 gallery:laplace1d:2 --dtype f32";
    expect(await product(line)).toEqual([2, 2, 5, -4, -4, 5]);
  });

  it("writes its file only when it succeeds", async () => {
    expect((await sitos("run spmv A.mtx broken.mtx --out Y.mtx")).status).toBe(1);
    expect(existsSync(join(folder, "Y.mtx"))).toBe(false);
    expect(await sitosJson("run spmv A.mtx X3.mtx --out Y.mtx")).toMatchObject({
      rows: 2,
      cols: 2,
    });
    expect(numbersIn(contentOf("Y.mtx").toString()).flat()).toEqual([2, 2, 201, 30, -7, -6]);
  });
});
