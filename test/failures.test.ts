import {
  checkAllKernels,
  int,
  kernel,
  parallelFor,
  parallelReduce,
  range,
  threads,
  View,
  webgpu,
} from "@sitos/core";
import { chunksRunByWorkers } from "@sitos/core/internal";
import { describe, expect, it } from "vitest";
import { spaces } from "./spaces.ts";

const COUNT = 1_000_000;
const gather = (i, { x, at, y }) => {
  y[i] = x[at[i]];
};
const checked = kernel("gather", gather);
const unchecked = kernel("gather", gather, { checked: false });
const sum = kernel("sum", (i, { x }) => x[i]);

function problem(space, wrongIndex) {
  const at = View.zeros([COUNT], { dtype: "i32", space });
  at.subview(COUNT - 5).fill(wrongIndex);
  return {
    x: View.full([3], 1, { dtype: "f32", space }),
    at,
    y: View.zeros([COUNT], { dtype: "f32", space }),
  };
}

describe.for(spaces)("an index out of bounds on $name", ({ space, available }) => {
  const test = it.skipIf(!available);
  const run = async (body, args) => {
    parallelFor(range(COUNT), body, args);
    return parallelReduce(range(COUNT), sum, { x: args.y });
  };

  test.for([3, -1, 2 ** 31 - 1])(
    "is reported as %i with its source, and the next call works",
    async (index) => {
      const error = await run(checked, problem(space, index)).catch((thrown) => thrown);
      expect(error.code).toBe("bounds");
      expect(error.message).toContain(
        `"gather": index ${index} is out of bounds for x: its indices run from 0 to 2`,
      );
      expect(error.message).toMatch(/y\[i\] = x\[at\[i\]\];\n +\^{8}$/);
      expect(await run(checked, problem(space, 2))).toBe(COUNT);
    },
  );

  test("is caught in a kernel that opted out, once checks are on everywhere", async () => {
    checkAllKernels(true);
    const outcome = run(unchecked, problem(space, 3));
    checkAllKernels(false);
    await expect(outcome).rejects.toThrow(/index 3 is out of bounds/);
  });

  test("is caught when the range is too long, unless a branch guards the index", async () => {
    const x = View.full([4], 1, { dtype: "f32", space });
    const shifted = kernel("shifted", (i, { x, by }) => x[by - i]);
    const guarded = kernel("guarded", (i, { x }) => (i < x.length ? x[i] : 0));
    await expect(parallelReduce(range(5), sum, { x })).rejects.toThrow(/index 4 is out of bounds/);
    await expect(parallelReduce(range(4), shifted, { x, by: int(2) })).rejects.toThrow(
      /index -1 is out/,
    );
    expect(await parallelReduce(range(4), shifted, { x, by: int(3) })).toBe(4);
    expect(await parallelReduce(range(9), guarded, { x })).toBe(4);
  });

  test("is caught at either end of a counted loop, and in a local array", async () => {
    const window = kernel("window", (_, { M, from, to }, { array }) => {
      const row = array(5);
      for (let k = from; k < to; k++) row[k] = M[1][k - 1];
      return row[from & 3];
    });
    const M = View.zeros([2, 6], { dtype: "f32", space });
    const over = (from, to) =>
      parallelReduce(range(1), window, { M, from: int(from), to: int(to) });
    await expect(over(0, 3)).rejects.toThrow(/index -1 is out of bounds for dimension 1 of M/);
    await expect(over(1, 6)).rejects.toThrow(/index 5 is out of bounds for row/);
    expect([await over(1, 5), await over(99, 99)]).toEqual([0, 0]);
  });
});

describe("a fault in a worker", () => {
  it.for([
    ["a failed check", checked, 3, /index 3 is out of bounds/],
    ["a trap", unchecked, 2 ** 29, /went outside the heap/],
  ])("becomes an error in the caller after %s", async ([, body, index, message]) => {
    const space = threads({ count: 2 });
    const [good, bad] = [problem(space, 0), problem(space, index)];
    // The wrong index lies in the worker's half, and the worker is at work by now.
    const before = chunksRunByWorkers(space);
    while (chunksRunByWorkers(space) < before + 200) parallelFor(range(COUNT), body, good);
    for (let round = 0; round < 50; round++)
      expect(() => parallelFor(range(COUNT), body, bad)).toThrow(message);
    good.y.fill(0);
    parallelFor(range(COUNT), body, good);
    expect(await parallelReduce(range(COUNT), sum, { x: good.y })).toBe(COUNT);
  });
});

describe.skipIf(!spaces[2].available)("on a device", () => {
  it("a fault rejects every pending read of its own instance, and no other's", async () => {
    const space = await webgpu();
    const other = space.instance();
    const args = problem(other, 7);
    parallelFor(range(COUNT), checked, args);
    await space.fence();
    const reads = await Promise.allSettled([args.y.read(), args.x.read()]);
    expect(reads.map(({ reason }) => reason?.code)).toEqual(["bounds", "bounds"]);
    await other.fence();
  });

  it("a fault rejects the read of a view that another instance spoiled", async () => {
    const space = await webgpu();
    const args = problem(space, 7);
    parallelFor(range(COUNT, { space: space.instance() }), checked, args);
    await expect(args.y.read()).rejects.toMatchObject({ code: "bounds" });
  });

  it("thousands of empty launches leave it working", async () => {
    const args = problem(await webgpu(), 0);
    await args.y.space.fence();
    for (let k = 0; k < 3000; k++) parallelFor(range(0), checked, args);
    expect(await parallelReduce(range(3), sum, { x: args.x })).toBe(3);
  });

  it("a view beyond its limits is refused at once", async () => {
    const space = await webgpu();
    expect(() => View.zeros([2 ** 31 - 1], { dtype: "c128", space })).toThrow(/holds at most/);
    expect([...(await View.full([1], 4, { space }).read())]).toEqual([4]);
  });

  it("its loss rejects pending and later calls, and webgpu() then gives a new one", async () => {
    const space = await webgpu();
    const args = problem(space, 0);
    parallelFor(range(COUNT), checked, args);
    const pending = args.y.read();
    space.device.destroy();
    const lost = { code: "device", message: expect.stringContaining("lost") };
    await expect(pending).rejects.toMatchObject(lost);
    await expect(space.fence()).rejects.toMatchObject(lost);
    await expect(parallelReduce(range(1), sum, { x: args.x })).rejects.toMatchObject(lost);
    expect(() => View.zeros([1], { space })).toThrow(/was lost/);
    args.y.dispose();

    const fresh = await webgpu();
    expect(fresh).not.toBe(space);
    expect(await parallelReduce(range(3), sum, { x: problem(fresh, 0).x })).toBe(3);
  });
});
