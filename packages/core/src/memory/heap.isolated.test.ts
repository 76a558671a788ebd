import { setTimeout } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import {
  deepCopy,
  heapUsage,
  kernel,
  MemoryError,
  parallelFor,
  parallelReduce,
  parallelScan,
  range,
  type Vector,
  View,
} from "@sitos/core";
import { chunksRunByWorkers } from "@sitos/core/internal";
import { describe, expect, it, vi } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import { HANDLE } from "../keys.ts";
import { listed, own } from "../view/testing.ts";

const GIB = 2 ** 30;

/** Takes up address space without touching it. */
const ballast = (bytes: number): View => View.uninitialized([bytes / 8], { label: "ballast" });

const addressOf = (view: View): number => view[HANDLE].storage.address;

describe("the heap", () => {
  it("is as it was after 100,000 views have come and gone", () => {
    const whereLargeLands = (): number => {
      using probe = ballast(GIB / 4);
      return addressOf(probe);
    };
    const before = [heapUsage().usedBytes, whereLargeLands()];
    const views = Array.from({ length: 100_000 }, (_, k) => View.zeros([k % 97]));
    expect(heapUsage().usedBytes).toBeGreaterThan(30_000_000);
    for (let k = 0; k < views.length; k++) views[(k * 7_919) % views.length].dispose();
    expect([heapUsage().usedBytes, whereLargeLands()]).toEqual(before);
  });

  it("keeps nothing of a view that was refused", () => {
    const before = heapUsage().usedBytes;
    expect(() => View.from([1, 2, 3], { shape: [2, 2] })).toThrow("data has 3 numbers");
    expect(() => View.full([4], 0.5, { dtype: "i32" })).toThrow("a whole number");
    expect(heapUsage().usedBytes).toBe(before);
  });

  it("says when it is exhausted, and works again once there is room", async () => {
    const large = own(ballast(3 * GIB));
    const more = () => own(View.uninitialized([GIB / 4], { label: "more" }));
    expect(more).toThrow(MemoryError);
    expect(more).toThrow("Cannot allocate 2 GiB for more: the heap has no gap that large (3");
    await expect(large.to(large.space)).rejects.toThrow(MemoryError);
    expect(await listed(own(View.full([2], 7)))).toEqual([7, 7]);
    large.dispose();
    expect(more().size).toBe(GIB / 4);
  });

  it("does not blame other views for a request that it could never hold", () => {
    expect(() => ballast(6 * GIB)).toThrow(/6 GiB for ballast: the whole heap has 4 GiB\. Make/);
  });

  it("is not split by what the library allocates while a large view lives", async () => {
    const large = ballast(2 * GIB);
    const one = kernel("one", () => 1);
    expect(await parallelReduce(range(2 ** 20), one, {})).toBe(2 ** 20);
    large.dispose();
    expect(own(ballast(3.75 * GIB)).size).toBe((3.75 * GIB) / 8);
  });

  it("takes back what the finalizer finds, and nothing still in reach", async () => {
    setFlagsFromString("--expose-gc");
    const collect: () => void = runInNewContext("gc");
    const before = heapUsage().usedBytes;
    const dropViews = () => {
      for (let k = 0; k < 100; k++) View.zeros([1000]).subview([0, 10]);
      const kept = () => View.from([1, 2]);
      // Once its owner is disposed, an unmanaged view does not keep a dropped subview's storage.
      using owner = View.zeros([1000]);
      owner.subview(0);
      const orphan = owner.unmanaged();
      return [kept().subview(1), kept().unmanaged(), kept().hostArray(), orphan] as const;
    };
    const [part, unmanaged, array, orphan] = dropViews();
    await vi.waitFor(async () => {
      collect();
      await setTimeout();
      expect(heapUsage().usedBytes - before).toBe(3 * 16);
    }, 30_000);
    expect(() => orphan.fill(1)).toThrow("is unmanaged, and its owner has been disposed");
    for (let k = 0; k < 10; k++) own(View.full([2], -1));
    expect([await listed(part), await listed(unmanaged), [...array]]).toEqual([
      [2],
      [1, 2],
      [1, 2],
    ]);
  });
});

describe.for(spaces.slice(0, 2))("on $name", ({ space }) => {
  const ramp = kernel("ramp", (i, { x }: { x: Vector }) => {
    x[i] = i;
  });
  const offsets = kernel("offsets", (i, { x }: { x: Vector }, { prefix }) => {
    x[i] = prefix(1);
  });
  const total = kernel("total", (i, { x }: { x: Vector }) => x[i]);
  const n = 2 ** 20;

  it.each([
    ["across", 2 * GIB - 4 * n],
    ["above", 3.5 * GIB],
  ])("views %s the 2 GiB address work", async (_, address) => {
    const low = own(ballast(GIB / 4));
    own(ballast(address - addressOf(low) - GIB / 4));
    const x = own(View.zeros([n], { space }));
    const work = own(View.zeros([n + 1], { space, dtype: "i32" }));
    expect(addressOf(x)).toBe(address);
    await parallelScan(range(n + 1), offsets, { x: work });

    const before = chunksRunByWorkers(x.space);
    do {
      x.fill(-1);
      parallelFor(range(n, { work }), ramp, { x });
      expect(await parallelReduce(range(n), total, { x })).toBe((n * (n - 1)) / 2);
    } while (x.space.name === "threads" && chunksRunByWorkers(x.space) < before + 10);

    const tail = x.unmanaged().subview([n - 6, n]);
    await deepCopy(tail.subview([0, 6, 2]), tail.subview([3, 6]));
    expect(await listed(tail)).toEqual([6, 5, 4, 6, 4, 2].map((back) => n - back));
    expect(x.hostArray()[n - 1]).toBe(n - 2);
    expect(() => parallelFor(range(n + 1), ramp, { x })).toThrow(`${n}`);
  });
});

describe.skipIf(!spaces[2].available)("a device", () => {
  it("refuses a view beyond its largest buffer, and works afterwards", async () => {
    const { space } = spaces[2];
    expect(() => View.zeros([2 ** 31 - 1], { space, dtype: "c128" })).toThrow(MemoryError);
    expect(await listed(own(View.from([1, 2], { space })))).toEqual([1, 2]);
  });
});
