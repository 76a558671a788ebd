import {
  DeviceError,
  deepCopy,
  heapUsage,
  kernel,
  parallelFor,
  range,
  serial,
  type Vector,
  View,
  webgpu,
} from "@sitos/core";
import { versionOf } from "@sitos/core/internal";
import { describe, expect, it } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import { requestDevice } from "../spaces/webgpu/adapter.ts";
import { MAP_READ, Usage, VIEW_USAGE } from "../spaces/webgpu/flags.ts";
import { counting, listed, own } from "./testing.ts";

const negate = kernel("negate", (i, { x, y }: { x: Vector; y: Vector }) => {
  y[i] = -x[i];
});

describe("an unmanaged view", () => {
  it("neither keeps its storage nor frees it", async () => {
    const before = heapUsage().usedBytes;
    const owner = View.from([1, 2, 3]);
    owner.unmanaged().dispose();
    const part = owner.unmanaged().subview([1, 3]);
    expect(await listed(part)).toEqual([2, 3]);
    owner.dispose();
    expect(heapUsage().usedBytes).toBe(before);
    expect(() => part.fill(0)).toThrow("is unmanaged, and its owner has been disposed");
  });
});

describe("hostArray", () => {
  it("is the storage itself, also after the heap has grown", async () => {
    const x = own(View.zeros([4]));
    const array = own(x.subview([1, 3])).hostArray();
    own(View.uninitialized([2 ** 24]));
    array.set([1, 2]);
    parallelFor(range(4), negate, { x, y: x });
    expect([...array]).toEqual([-1, -2]);
  });

  it("lists a column-major view by columns", () => {
    const view = own(View.from(counting(6), { shape: [2, 3], layout: "left", dtype: "u32" }));
    expect(view.hostArray()).toEqual(new Uint32Array([1, 4, 2, 5, 3, 6]));
  });

  it("makes every copy of the view count as stale from then on", () => {
    const view = own(View.zeros([1]));
    expect(versionOf(view)).toBe(versionOf(view));
    const array = view.hostArray();
    const version = versionOf(view);
    array[0] = 1;
    expect(versionOf(view)).toBeGreaterThan(version);
  });

  it("is refused for gaps, tiles and read-only views", () => {
    const view = own(View.zeros([4, 4])).unmanaged();
    expect(() => view.subview("all", 0).hostArray()).toThrow("has gaps or tiles");
    expect(() => own(View.zeros([4, 4], { tile: [2, 2] })).hostArray()).toThrow("gaps or tiles");
    expect(() => view.readOnly().hostArray()).toThrow("is read-only");
  });
});

describe.skipIf(!spaces[2].available)("a view of the user's own buffer", () => {
  let device: GPUDevice;

  async function setUp(data: number[]) {
    device ??= await requestDevice();
    const buffer = device.createBuffer({ size: 4 * data.length, usage: VIEW_USAGE });
    device.queue.writeBuffer(buffer, 0, new Float32Array(data));
    return { buffer, f32: { dtype: "f32", space: await webgpu({ device }) } as const };
  }

  async function contents(buffer: GPUBuffer): Promise<number[]> {
    const { size } = buffer;
    const staging = device.createBuffer({ size, usage: Usage.mapRead | Usage.copyTarget });
    const encoder = device.createCommandEncoder();
    encoder.copyBufferToBuffer(buffer, 0, staging, 0, size);
    device.queue.submit([encoder.finish()]);
    await staging.mapAsync(MAP_READ);
    return [...new Float32Array(staging.getMappedRange())];
  }

  it("is worked on in place, and leaves the buffer alive", async () => {
    const { buffer, f32 } = await setUp(counting(7));
    const x = View.wrap(buffer, [3], { ...f32, offset: 1, strides: [2] });
    const y = View.wrap(buffer, [3], { ...f32, offset: 2, strides: [2] });
    expect(await listed(x)).toEqual([2, 4, 6]);
    expect(() => x.hostArray()).toThrow("is on webgpu");
    parallelFor(range(3), negate, { x, y });
    x.dispose();
    y.dispose();
    f32.space.submit();
    expect(await contents(buffer)).toEqual([1, 2, -2, 4, -4, 6, -6]);
    expect(await listed(own(View.wrap(buffer, [2], f32)))).toEqual([1, 2]);
  });

  it("is known to overlap another view of that buffer", async () => {
    const { buffer, f32 } = await setUp(counting(4));
    const [from, to] = [0, 1].map((offset) => own(View.wrap(buffer, [3], { ...f32, offset })));
    await deepCopy(from, to);
    f32.space.submit();
    expect(await contents(buffer)).toEqual([1, 1, 2, 3]);
  });

  it("shares a kernel with a view of another element type", async () => {
    const { buffer, f32 } = await setUp([5, 0]);
    const x = own(View.wrap(buffer, [1], f32));
    const y = own(View.wrap(buffer, [1], { ...f32, dtype: "i32", offset: 1 }));
    const truncate = kernel("truncate", (i, { x, y }: { x: Vector; y: Vector }) => {
      y[i] = x[i] | 0;
    });
    parallelFor(range(1), truncate, { x, y });
    expect(await listed(y)).toEqual([5]);
  });

  it("may be a single number", async () => {
    const { buffer, f32 } = await setUp([3]);
    const x = own(View.wrap(buffer, [], f32));
    parallelFor(range(1), negate, { x, y: x });
    expect(await listed(x)).toEqual([-3]);
  });

  it("is refused if the buffer cannot hold it", async () => {
    const { buffer, f32 } = await setUp(counting(6));
    const other = (descriptor: Partial<GPUBufferDescriptor>) => () =>
      View.wrap(device.createBuffer({ size: 16, usage: VIEW_USAGE, ...descriptor }), [1], f32);
    expect(() => View.wrap(buffer, [7], f32)).toThrow("reach byte 28, but the buffer has 24");
    expect(() => View.wrap(buffer, [6], { ...f32, offset: 1 })).toThrow("reach byte 28");
    expect(() => View.wrap(buffer, [3], { ...f32, strides: [3] })).toThrow("reach byte 28");
    expect(() => View.wrap(buffer, [1], { ...f32, offset: -1 })).toThrow("offset must be");
    expect(() => View.wrap(buffer, [2, 2], { ...f32, strides: [1, 1] })).toThrow("overlap");
    expect(() => View.wrap(buffer, [1], { space: serial() })).toThrow("webgpu({ device })");
    expect(() => View.wrap([] as never, [1], f32)).toThrow("buffer must be a GPUBuffer");
    expect(other({ usage: Usage.storage })).toThrow(/lacks .*COPY_SRC \| .*COPY_DST/);
    expect(other({ mappedAtCreation: true })).toThrow("is mapped");
    expect(other({ size: 18 })).toThrow("size must be a multiple of 4");
  });

  it("fails at the next read if the buffer is another device's", async () => {
    const { buffer, f32 } = await setUp([1]);
    const space = await webgpu();
    const x = own(View.wrap(buffer, [1], { ...f32, space }));
    await expect(x.read()).rejects.toThrow(DeviceError);
    expect(await listed(own(View.from([4], { space })))).toEqual([4]);
  });
});
