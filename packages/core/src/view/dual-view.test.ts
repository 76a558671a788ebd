import {
  addProfileListener,
  DisposedError,
  DualView,
  heapUsage,
  kernel,
  parallelFor,
  range,
  type Vector,
} from "@sitos/core";
import { describe, expect, it, onTestFinished } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import { listed, own } from "./testing.ts";

const increment = kernel("increment", (i, { x }: { x: Vector }) => {
  x[i] += 1;
});

function countCopies(): { count: number } {
  const copies = { count: 0 };
  const stop = addProfileListener((event) => {
    if (event.kind === "begin" && event.activity.type === "copy") copies.count++;
  });
  onTestFinished(stop);
  return copies;
}

describe.for(spaces)("a dual view on $name", ({ space, available }) => {
  const test = it.skipIf(!available);
  const make = () => own(DualView.zeros([3], { dtype: "i32", space }));

  test("shows one side's changes on the other only after a sync", async () => {
    const dual = make();
    dual.modify("host").hostArray().set([1, 2, 3]);
    expect([dual.needsSync("host"), dual.needsSync("device")]).toEqual([false, true]);
    expect(await listed(dual.device)).toEqual([0, 0, 0]);
    dual.sync("device");
    parallelFor(range(3), increment, { x: dual.modify("device") });
    expect(await listed(dual.host)).toEqual([1, 2, 3]);
    expect(await listed(await dual.sync("host"))).toEqual([2, 3, 4]);
    expect([dual.needsSync("host"), dual.needsSync("device")]).toEqual([false, false]);
  });

  test("copies nothing in a redundant sync, which still waits for the data", async () => {
    const dual = make();
    const copies = countCopies();
    await dual.sync("host");
    await dual.sync("device");
    dual.modify("device").fill(7);
    await dual.sync("device");
    expect(copies.count).toBe(0);
    dual.sync("host");
    expect([...(await dual.sync("host")).hostArray()]).toEqual([7, 7, 7]);
    await dual.sync("device");
    expect(copies.count).toBe(1);
  });

  test("refuses changes on both sides, unless one side's are discarded", async () => {
    const dual = make();
    dual.modify("device").fill(1);
    dual.modify("device");
    expect(() => dual.modify("host")).toThrow('both sides of the i32 view "view"');
    dual.modify("host", { discard: true }).fill(2);
    expect(() => dual.modify("device")).toThrow('await sync("device") first');
    expect(await listed(await dual.sync("device"))).toEqual([2, 2, 2]);
  });

  test("lets only the device change while a copy to the host is under way", async () => {
    const dual = make();
    dual.modify("device").fill(1);
    const syncing = dual.sync("host");
    expect(() => dual.modify("host")).toThrow("still being copied");
    dual.modify("device").fill(2);
    expect(await listed(await syncing)).toEqual([1, 1, 1]);
    expect(await listed(await dual.sync("host"))).toEqual([2, 2, 2]);
  });

  test("stays stale after a fault", async () => {
    const dual = make();
    const overrun = async () => {
      parallelFor(range(4), increment, { x: dual.modify("device") });
      await dual.sync("host");
    };
    await expect(overrun).rejects.toMatchObject({ code: "bounds" });
    expect(dual.needsSync("host")).toBe(true);
    dual.modify("device").fill(5);
    expect(await listed(await dual.sync("host"))).toEqual([5, 5, 5]);
  });

  test("has one layout on both sides, and frees both", async () => {
    const before = heapUsage().usedBytes;
    const dual = DualView.zeros([3, 2], { space, layout: "left", padding: 4 });
    expect([dual.host.strides, dual.device.strides]).toEqual([
      [1, 4],
      [1, 4],
    ]);
    expect(() => dual.modify("gpu" as "device")).toThrow('one of "host", "device"');
    dual.dispose();
    expect(heapUsage().usedBytes).toBe(before);
    expect(() => dual.modify("host")).toThrow(DisposedError);
    await expect(dual.sync("device")).rejects.toThrow(DisposedError);
  });
});
