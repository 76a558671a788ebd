import { inspect } from "node:util";
import {
  ArgumentError,
  complex,
  DisposedError,
  deepCopy,
  type Indexed,
  kernel,
  type Matrix,
  mdRange,
  pack,
  parallelFor,
  range,
  type Vector,
  View,
} from "@sitos/core";
import { describe, expect, it } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import { counting, LAYOUTS, listed, own } from "./testing.ts";

const addIndices = kernel("addIndices", ([i, j]: [number, number], { a }: { a: Matrix }) => {
  a[i][j] += 100 * (i * a.shape[1] + j + 1);
});

const double = kernel("double", (i, { x, y }: { x: Vector; y: Vector }) => {
  y[i] = 2 * x[i];
});

describe.for(spaces)("a view on $name", ({ space, available }) => {
  const test = it.skipIf(!available);
  const i32 = { dtype: "i32", space } as const;

  test.for([0, 1, 2, 3, 4, 5, 6, 7, 8])("of rank %i keeps its elements' order", async (rank) => {
    const shape = [3, 2, 1, 2, 3, 2, 2, 2].slice(0, rank);
    const size = shape.reduce((a, b) => a * b, 1);
    const view = own(View.zeros(shape, { ...i32, layout: "left" }));
    expect([view.rank, view.size, view.shape]).toEqual([rank, size, shape]);
    expect(await view.read()).toEqual(new Int32Array(size));
    view.write(counting(size));
    expect(await listed(view)).toEqual(counting(size));
    const corner = own(view.subview(...shape.map((extent) => extent - 1)));
    expect(await listed(corner)).toEqual([size]);
  });

  test("of rank 0 and of rank 8 is indexed in a kernel", async () => {
    type Rank8 = Indexed<Indexed<Indexed<Indexed<Indexed<Indexed<Matrix>>>>>>;
    const pick = kernel("pick", (_, { from, to }: { from: Rank8; to: Vector }) => {
      to[0] = from[1][0][1][1][0][0][1][0];
    });
    const from = own(View.from(counting(256), { ...i32, shape: new Array(8).fill(2) }));
    const to = own(View.zeros([], i32));
    parallelFor(range(1), pick, { from, to });
    expect(await listed(to)).toEqual([0b10110010 + 1]);
  });

  test.for(Object.keys(LAYOUTS))("in the %s layout is indexed as on the host", async (name) => {
    const a = own(View.from(counting(35), { ...i32, ...LAYOUTS[name], shape: [5, 7] }));
    parallelFor(mdRange([5, 7]), addIndices, { a });
    const expected = counting(35).map((x) => 101 * x);
    expect(await listed(a)).toEqual(expected);

    // Rows 2 and 3 of columns 4 and 5, which straddle tiles.
    const block = a.unmanaged().subview([1, 5], [1, 7]).subview([1, 3], [3, 5]);
    block.fill(-1);
    parallelFor(mdRange([2, 2]), addIndices, { a: block });
    for (const [k, at] of [18, 19, 25, 26].entries()) expected[at] = 100 * (k + 1) - 1;
    expect(await listed(a)).toEqual(expected);
    expect(await listed(block.transposed())).toEqual([99, 299, 199, 399]);
  });

  test("of wide elements is strided by whole elements", async () => {
    for (const dtype of ["c64", pack("f32", 2)] as const) {
      const view = own(View.from(counting(12), { dtype, space, shape: [2, 3], layout: "left" }));
      expect(await listed(own(view.subview(1, [1, 3])))).toEqual([9, 10, 11, 12]);
    }
    const z = own(View.full([2], complex(1, -2), { dtype: "c64", space }));
    expect(await listed(z)).toEqual([1, -2, 1, -2]);
  });

  test("may be empty", async () => {
    const parent = own(View.from(counting(6), { ...i32, shape: [2, 3] }));
    const empties = [
      View.zeros([0, 3], i32),
      View.zeros([0, 3], { ...i32, layout: "left", padding: 4 }),
      View.zeros([0, 3], { ...i32, tile: [2, 3] }),
      parent.subview([2, 2]),
    ];
    for (const view of empties.map(own)) {
      view.fill(9);
      view.write([]);
      parallelFor(mdRange([0, 3]), addIndices, { a: view });
      await deepCopy(empties[0], view);
      expect(await listed(view)).toEqual([]);
      expect(await listed(own(view.resized([1, 2])))).toEqual([0, 0]);
      expect(() => view.subview(0)).toThrow("that dimension is empty");
    }
    expect(await listed(parent)).toEqual(counting(6));
  });

  test("starts as zeros where another has been", async () => {
    View.full([1001], -1, i32).dispose();
    expect(await own(View.zeros([1001], i32)).read()).toEqual(new Int32Array(1001));
  });

  test.for(Object.keys(LAYOUTS))("in the %s layout is resized into new storage", async (name) => {
    const view = own(View.from(counting(35), { ...i32, ...LAYOUTS[name], shape: [5, 7] }));
    const resized = own(view.resized([6, 2]));
    expect(await listed(resized)).toEqual([1, 2, 8, 9, 15, 16, 22, 23, 29, 30, 0, 0]);
    expect(resized.layout).toBe(name === "strided" ? "right" : view.layout);
    resized.fill(0);
    expect(await listed(view)).toEqual(counting(35));
    expect(() => view.resized([35])).toThrow("of the same rank as [5, 7]");
  });

  test("keeps its padding when resized", () => {
    const view = own(View.zeros([2, 8], { ...i32, padding: 8 }));
    expect(own(view.resized([2, 9])).strides).toEqual([16, 1]);
  });

  test("that is read-only refuses every write, and sees the writes of others", async () => {
    const [x, y] = [own(View.from([1, 2], i32)), own(View.zeros([2], i32))];
    const frozen = own(x.readOnly());
    const writes = [
      () => frozen.fill(0),
      () => frozen.write([0, 0]),
      () => frozen.atomic(),
      () => frozen.unmanaged().subview(0).fill(0),
      () => own(frozen.mirror({ space, alias: true })).fill(0),
      () => parallelFor(range(2), double, { x: y, y: frozen }),
    ];
    for (const write of writes) expect(write).toThrow("read-only");
    await expect(deepCopy(y, frozen)).rejects.toThrow("read-only");
    parallelFor(range(2), double, { x: frozen, y });
    parallelFor(range(2), double, { x: frozen, y: x });
    expect([await listed(y), await listed(frozen)]).toEqual([
      [2, 4],
      [2, 4],
    ]);
  });

  test.for(["i32", "f32"] as const)("that is atomic loses no %s update", async (dtype) => {
    const count = kernel("count", (i, { bins }: { bins: Vector }) => {
      bins[i % 2] += 1;
    });
    const bins = own(View.zeros([2], { dtype, space }))
      .unmanaged()
      .atomic();
    bins.fill(5);
    const updates = space?.name === "webgpu" ? 20_000 : 4_000_000;
    parallelFor(range(updates), count, { bins });
    expect(await listed(bins)).toEqual([5 + updates / 2, 5 + updates / 2]);
  });

  test("refuses data that does not fit, and stays as it was", async () => {
    const view = own(View.from([1, 2], i32));
    expect(() => view.write([1, 2, 3])).toThrow("data has 3 numbers, but the i32 view");
    expect(() => view.write([7, 0.5])).toThrow("data[1] must be a whole number that fits i32");
    expect(() => view.fill(2 ** 31)).toThrow(ArgumentError);
    expect(() => View.full([1], complex(0, 1), { space })).toThrow("View.full: value must be");
    expect(await listed(view)).toEqual([1, 2]);
  });

  test("is outlived by its subviews", async () => {
    const parent = View.from(counting(6), i32);
    const part = own(parent.subview([2, 5]));
    parent.dispose();
    parent.dispose();
    own(View.full([6], -1, i32));
    expect(await listed(part)).toEqual([3, 4, 5]);
  });

  test.for(["disposed", "unmanaged"])("refuses every use once %s and dead", async (kind) => {
    const [owner, other] = [View.zeros([2], i32), own(View.zeros([2], i32))];
    const view = kind === "unmanaged" ? owner.unmanaged().subview("all") : owner;
    parallelFor(range(2), double, { x: view, y: other });
    owner.dispose();
    const uses = [
      () => view.read(),
      () => view.write([1, 2]),
      () => view.fill(1),
      () => view.subview(0),
      () => view.transposed(),
      () => view.readOnly(),
      () => view.atomic(),
      () => view.unmanaged(),
      () => view.hostArray(),
      () => view.mirror(),
      () => view.resized([3]),
      () => view.to(other.space),
      () => deepCopy(view, other),
      () => deepCopy(other, view),
      () => parallelFor(range(2), double, { x: view, y: other }),
    ];
    for (const use of uses) await expect(async () => use()).rejects.toThrow(DisposedError);
    other.fill(3);
    expect(await listed(other)).toEqual([3, 3]);
  });

  test("may be disposed while work on it is queued", async () => {
    const [x, between] = [View.from(counting(100), i32), View.zeros([100], i32)];
    const y = View.zeros([100], i32);
    parallelFor(range(100), double, { x, y: between });
    parallelFor(range(100), double, { x: between, y });
    x.dispose();
    between.dispose();
    own(View.full([100], -1, i32));
    const reading = listed(y);
    y.dispose();
    expect(await reading).toEqual(counting(100).map((value) => 4 * value));
  });

  test("is worked on in order by an instance, and then by another after a fence", async () => {
    const x = own(View.full([1000], 1, i32));
    const [first, second] = [x.space.instance(), x.space.instance()];
    for (let k = 0; k < 10; k++) parallelFor(range(1000, { space: first }), double, { x, y: x });
    await first.fence();
    parallelFor(range(1000, { space: second }), double, { x, y: x });
    await second.fence();
    expect(await x.read()).toEqual(new Int32Array(1000).fill(2048));
  });

  test("reports a fault to its own instance alone", async () => {
    const good = own(View.full([4], 1, i32));
    const bad = own(View.full([4], 1, { ...i32, space: good.space.instance() }));
    const overrun = async () => {
      parallelFor(range(5), double, { x: bad, y: bad });
      await good.space.fence().catch(() => expect.unreachable());
      await bad.space.fence();
    };
    await expect(overrun).rejects.toMatchObject({ code: "bounds" });
    await bad.space.fence();
    expect(await listed(good)).toEqual([1, 1, 1, 1]);
  });

  test("is printed in one line", () => {
    const view = own(View.zeros([2, 3], { ...i32, label: "grid" }));
    expect(inspect(view)).toBe(`View "grid" i32[2, 3] on ${view.space.name}`);
  });
});
