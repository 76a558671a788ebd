import {
  generatedCode,
  int,
  KernelError,
  kernel,
  parallelFor,
  range,
  threads,
  View,
} from "@sitos/core";
import { describe, expect, it } from "vitest";
import { spaces } from "../spaces.ts";

describe.for(spaces)("reshaped on $name", ({ space, available }) => {
  const copy = kernel("copy", (i, { from, to, m, n }, { reshaped, slice, transposed }) => {
    const M = transposed(reshaped(slice(from, 1), [m, n]));
    for (let j = 0; j < M.shape[1]; j++) to[i * m + j] = M[i][j];
  });
  const run = async (m, n) => {
    const numbers = Array.from({ length: 14 }, (_, k) => k);
    const from = View.from(numbers, { dtype: "f32", space }).subview([0, 14, 2]);
    const to = View.zeros([8], { dtype: "f32", space });
    parallelFor(range(n), copy, { from, to, m: int(m), n: int(n) });
    return [...(await to.read())];
  };

  it.skipIf(!available)("reads a strided vector as a matrix of a run-time shape", async () => {
    expect(await run(2, 3)).toEqual([2, 8, 4, 10, 6, 12, 0, 0]);
  });

  it.skipIf(!available)("refuses a shape beyond the vector", async () => {
    await expect(run(2, 4)).rejects.toThrow(/size of the reshaped/);
  });
});

describe.for(spaces)("prefetch on $name", ({ space, available }) => {
  const gather = kernel("gather", (i, { x, places, y }, { array, prefetch }) => {
    prefetch(x, places[i]);
    prefetch(array(2), 1);
    y[i] = x[i];
  });
  const operands = (places) => ({
    x: View.from([1, 2, 3], { dtype: "f32", space }),
    places: View.from(places, { dtype: "i32", space }),
    y: View.zeros([3], { dtype: "f32", space }),
  });

  it.skipIf(!available)("changes no result, and stays in a CPU's code", async () => {
    const args = operands([2, 0, 1]);
    parallelFor(range(3), gather, args);
    expect([...(await args.y.read())]).toEqual([1, 2, 3]);
    expect(generatedCode(range(3), gather, args, { language: "ir" })).toContain("prefetch");
  });

  it.skipIf(!available)("has its index checked", async () => {
    const args = operands([2, 3, 1]);
    const run = async () => {
      parallelFor(range(3), gather, args);
      await args.y.read();
    };
    await expect(run()).rejects.toThrow("index 3 is out of bounds for x");
  });
});

describe("workerIndex", () => {
  const tally = kernel("tally", (i, { counts }, { workerIndex }) => {
    counts[workerIndex()][i & 3]++;
  });

  it("gives each thread a row that no other touches", async () => {
    const counts = View.zeros([4, 4], { dtype: "i32", space: threads({ count: 4 }) });
    for (let round = 0; round < 100; round++) parallelFor(range(500_000), tally, { counts });
    expect((await counts.read()).reduce((a, b) => a + b)).toBe(50_000_000);
  });

  it("does not compile for a GPU", () => {
    const args = { counts: View.zeros([1, 4], { dtype: "i32" }) };
    expect(() => generatedCode(range(1), tally, args, { language: "wgsl" })).toThrow(KernelError);
  });
});
