import {
  deepCopy,
  heapUsage,
  kernel,
  parallelFor,
  range,
  serial,
  type Vector,
  View,
} from "@sitos/core";
import { deviceCounts } from "@sitos/core/internal";
import { describe, expect, it } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import { counting, LAYOUTS, listed, own } from "./testing.ts";

const shape = [5, 7];
const pairs = spaces.flatMap((from) => spaces.map((to) => ({ from, to })));

describe.for(pairs)("deepCopy from $from.name to $to.name", ({ from, to }) => {
  const test = it.skipIf(!from.available || !to.available);
  const [here, there] = [from, to].map(({ space }) => ({ dtype: "i32", space }) as const);

  test("goes from every layout to every other", async () => {
    for (const [sourceName, sourceLayout] of Object.entries(LAYOUTS)) {
      const source = own(View.from(counting(35), { ...here, ...sourceLayout, shape }));
      for (const [name, layout] of Object.entries(LAYOUTS)) {
        const destination = own(View.zeros(shape, { ...there, ...layout }));
        await deepCopy(source, destination);
        expect(await listed(destination), `${sourceName} to ${name}`).toEqual(counting(35));
      }
    }
  });

  test("writes only its destination, even if both views are disposed at once", async () => {
    const whole = own(View.zeros([3, 2], there));
    const [source, column] = [View.from([1, 2, 3], here), whole.subview("all", 1)];
    const copying = deepCopy(source, column);
    source.dispose();
    column.dispose();
    await copying;
    expect(await listed(whole)).toEqual([0, 1, 0, 2, 0, 3]);
  });

  test("keeps every bit of an f64", async () => {
    const bits = new BigUint64Array([0x7ff8_0000_dead_beefn, 1n << 63n, 1n, 0x7ffn << 52n]);
    const numbers = new Float64Array(bits.buffer);
    const source = own(View.from(numbers, { space: from.space, strides: [2] }));
    const destination = own(View.zeros([4], { space: to.space, strides: [3] }));
    await deepCopy(source, destination);
    expect(new BigUint64Array((await destination.read()).buffer)).toEqual(bits);
  });

  test("refuses other shapes and element types", async () => {
    const source = own(View.from(counting(6), { ...here, shape: [2, 3], label: "a" }));
    const misfits: View[] = [
      View.zeros([3, 2], there),
      View.zeros([6], there),
      View.zeros([2, 3], { ...there, dtype: "u32" }),
    ];
    for (const misfit of misfits.map(own)) {
      const message = 'cannot copy the i32 view "a" of shape [2, 3] into';
      await expect(deepCopy<View["dtype"]>(source, misfit)).rejects.toThrow(message);
      expect(await listed(misfit)).toEqual([0, 0, 0, 0, 0, 0]);
    }
  });
});

describe.for(spaces)("on $name", ({ space, available }) => {
  const test = it.skipIf(!available);
  const i32 = { dtype: "i32", space } as const;

  test("a copy may overlap its source", async () => {
    const line = own(View.from(counting(6), i32)).unmanaged();
    await deepCopy(line, line);
    await deepCopy(line.subview([0, 5]), line.subview([1, 6]));
    expect(await listed(line)).toEqual([1, 1, 2, 3, 4, 5]);
    await deepCopy(line.subview([4, 6]), line.subview([0, 2]));
    expect(await listed(line)).toEqual([4, 5, 2, 3, 4, 5]);
    const square = own(View.from(counting(9), { ...i32, shape: [3, 3] })).unmanaged();
    await deepCopy(square.transposed(), square);
    expect(await listed(square)).toEqual([1, 4, 7, 2, 5, 8, 3, 6, 9]);
  });

  test.for(Object.keys(LAYOUTS))("a %s view has a mirror like it on the host", async (name) => {
    const view = own(View.from(counting(35), { ...i32, ...LAYOUTS[name], shape }));
    const mirror = own(view.mirror());
    expect(mirror.space.name).toBe("threads");
    expect(mirror.strides).toEqual(name === "strided" ? [7, 1] : view.strides);
    expect(await mirror.read()).toEqual(new Int32Array(35));
    await deepCopy(view, mirror);
    view.fill(0);
    expect(await listed(own(await mirror.to(view.space)))).toEqual(counting(35));
  });

  test("a mirror is an alias only if asked, and only within one memory", async () => {
    const view = own(View.zeros([1], i32));
    const mirror = own(view.mirror({ alias: true }));
    view.fill(7);
    expect(await listed(mirror)).toEqual([view.space.name === "webgpu" ? 0 : 7]);
  });

  test("a copy of a narrow block leaves the parent's other columns behind", async () => {
    const block = own(View.zeros([100, 1000], i32))
      .unmanaged()
      .subview("all", [0, 2]);
    const before = heapUsage().usedBytes;
    own(await block.to(serial()));
    expect(heapUsage().usedBytes - before).toBe(100 * 2 * 4);
  });
});

describe("between the host and a device", () => {
  const { space, available } = spaces[2];
  const test = it.skipIf(!available);

  test("a column-major view moves without being transposed", async () => {
    const device = own(View.zeros(shape, { space, layout: "left" }));
    const host = own(View.from(counting(35), { shape, layout: "left" }));
    const before = deviceCounts(device.space)?.dispatches;
    await deepCopy(host, device);
    expect(await listed(own(await device.to(serial())))).toEqual(counting(35));
    expect(deviceCounts(device.space)?.dispatches).toBe(before);
  });

  test("a kernel cannot mix views, nor run where they are not", () => {
    const assign = kernel("assign", (i, { x, y }: { x: Vector; y: Vector }) => {
      y[i] = x[i];
    });
    const [x, y] = [own(View.zeros([1], { space })), own(View.zeros([1]))];
    expect(() => parallelFor(range(1), assign, { x, y })).toThrow("in another memory");
    expect(() => parallelFor(range(1, { space }), assign, { x: y, y })).toThrow(".to(space)");
  });
});
