import {
  ArgumentError,
  checkAllKernels,
  DisposedError,
  dual,
  heapUsage,
  helper,
  KernelError,
  type Space,
  serial,
  threads,
  View,
} from "@sitos/core";
import { deviceCounts, type NumberArray } from "@sitos/core/internal";
import fc from "fast-check";
import { beforeEach, describe, expect, it } from "vitest";
import { spaces } from "../../../test/spaces.ts";
import { argsort, type SortOptions, sort } from "./index.ts";
import {
  awkwardKeys,
  difference,
  iota,
  type KeyType,
  keysOf,
  launchesOf,
  mixed,
  stableOrder,
} from "./testing/keys.ts";

const TYPES: KeyType[] = ["i32", "u32", "f32", "f64"];
const ALGORITHMS = ["radix", "bitonic", "bin"] as const;
const AROUND_POWERS = [0, 1, 2, 3, 31, 32, 33, 127, 129, 511, 513, 1_024, 4_095, 4_097, 8_193];

/** Sorts keys with their indices as values, and checks both against the reference. */
async function expectSorted(
  given: NumberArray,
  space: Space | undefined,
  options: SortOptions = {},
) {
  using keys = View.from(given, { space });
  using values = View.from(iota(given.length), { space });
  expect(sort(keys, values, options)).toBeUndefined();
  const [sorted, order] = await Promise.all([keys.read(), values.read()]);
  expect(difference(sorted, given.toSorted())).toBeUndefined();
  if (options.algorithm === "bitonic") {
    expect(difference(order.toSorted(), iota(given.length))).toBeUndefined();
    expect(
      difference(
        Array.from(order, (i) => given[i]),
        sorted,
      ),
    ).toBeUndefined();
  } else {
    expect(difference(order, stableOrder(given))).toBeUndefined();
  }
}

describe.for(spaces)("sort on $name", ({ name, space, available }) => {
  const onDevice = name === "webgpu";
  const test = it.skipIf(!available);
  // Checks would double the time that shaders take to compile; on `threads` the shipped code runs.
  beforeEach(() => checkAllKernels(name === "serial"));

  test("sorts a vector small enough to check by eye", async () => {
    using keys = View.from(Float32Array.of(2, Number.NaN, 0, -0, -Infinity, -1), { space });
    sort(keys);
    expect(await keys.read()).toEqual(Float32Array.of(-Infinity, -1, -0, 0, 2, Number.NaN));
  });

  const cases = ALGORITHMS.flatMap((algorithm) => TYPES.map((dtype) => ({ algorithm, dtype })));
  const isWorthAShader = ({ algorithm, dtype }: (typeof cases)[number]) =>
    dtype === "f64" || algorithm === "radix" || (algorithm === "bin" && dtype !== "u32");
  test.for(onDevice ? cases.filter(isWorthAShader) : cases)(
    "orders awkward $dtype keys with values by $algorithm, at lengths around powers of two",
    async ({ algorithm, dtype }) => {
      for (const length of AROUND_POWERS)
        await expectSorted(awkwardKeys(dtype, length), space, { algorithm });
    },
  );

  test.for(ALGORITHMS)("really runs %s when told to", async (algorithm) => {
    using keys = View.from(awkwardKeys("f64", 5_000), { space });
    using values = View.from(iota(5_000), { space });
    const before = space && onDevice ? deviceCounts(space).dispatches : 0;
    const launches = launchesOf(() => sort(keys, values, { algorithm }));
    expect(launches[0]).toMatch(new RegExp(`^${algorithm}\\.`));
    if (space && onDevice) expect(deviceCounts(space).dispatches).toBeGreaterThan(before);
  });

  test("breaks bitonic ties as serial does", async () => {
    const given = awkwardKeys("f64", 3_000);
    const expected = iota(given.length);
    sort(given.slice(), expected, { algorithm: "bitonic" });
    using keys = View.from(given, { space });
    using order = View.full([given.length], -1, { dtype: "i32", space });
    argsort(keys, order, { algorithm: "bitonic" });
    expect(difference(await order.read(), expected)).toBeUndefined();
  });

  test("gives a stable permutation from argsort, and leaves the keys", async () => {
    const given = awkwardKeys("f32", 5_000);
    using keys = View.from(given, { space });
    using frozen = keys.readOnly();
    using order = View.full([given.length], -1, { dtype: "i32", space });
    argsort(frozen, order);
    expect(difference(await order.read(), stableOrder(given))).toBeUndefined();
    expect(difference(await keys.read(), given)).toBeUndefined();
  });

  test("orders complex keys by a comparator that uses the toolbox", async () => {
    const less = helper("byImaginaryPart", {}, ({ im }, a: number, b: number) => im(a) > im(b));
    const parts = Array.from({ length: 1_500 }, (_, i) => [i, (i * 7) % 1_500]);
    using keys = View.from(parts.flat(), { dtype: "c64", space });
    sort(keys, { less });
    expect(difference(await keys.read(), parts.sort((a, b) => b[1] - a[1]).flat())).toBeUndefined();
  });

  test.for(onDevice ? (["radix"] as const) : ALGORITHMS)(
    "sorts one column of a matrix with another by %s, and leaves the rest",
    async (algorithm) => {
      const rows = Array.from({ length: onDevice ? 300 : 70_000 }, (_, i) => [
        (i * 7_919) % 70_001,
        i,
        -i - 1,
      ]);
      using matrix = View.from(rows.flat(), { shape: [rows.length, 3], dtype: "i32", space });
      using keys = matrix.subview([1, rows.length], 0);
      using values = matrix.subview([1, rows.length], 2);
      sort(keys, values, { algorithm });
      const sorted = [rows[0], ...rows.slice(1).sort((a, b) => a[0] - b[0])];
      const expected = sorted.flatMap(([key, , value], i) => [key, i, value]);
      expect(difference(await matrix.read(), expected)).toBeUndefined();
    },
  );

  test("moves values of a composite type", async () => {
    const given = awkwardKeys("u32", 700);
    using keys = View.from(given, { space });
    using values = View.from(iota(3 * 700), { dtype: dual("f32", 2), space });
    sort(keys, values);
    const expected = [...stableOrder(given)].flatMap((i) => [3 * i, 3 * i + 1, 3 * i + 2]);
    expect(difference(await values.read(), expected)).toBeUndefined();
  });
});

describe.for(spaces.slice(0, 2))("long sorts on $name", ({ name, space }) => {
  beforeEach(() => checkAllKernels(name === "serial"));
  const LENGTH = 140_001;
  const SHAPES: [string, KeyType, (i: number) => number][] = [
    ["random", "u32", mixed],
    ["all equal", "f64", () => 0.1],
    ["of two values", "i32", (i) => -(mixed(i) & 1)],
    ["descending", "f32", (i) => -i],
    ["different in their last bits only", "f64", (i) => -1 - (mixed(i) % 5_000) * Number.EPSILON],
    [
      "in nested clusters",
      "f64",
      (i) => (i < 60 ? 1 + 2 ** (8 - i) : 1 + (i % 3) * Number.EPSILON),
    ],
    ["tied in pairs", "u32", (i) => mixed(i >> 1) ^ (i & 1)],
    [
      "of every magnitude",
      "f64",
      (i) => (mixed(i) - 2 ** 31) * 2 ** ((mixed(i + 1) % 1_900) - 950),
    ],
  ];

  it.for(SHAPES)("orders keys that are %s", async ([, dtype, key]) => {
    await expectSorted(keysOf(dtype, LENGTH, key), space);
    await expectSorted(keysOf(dtype, 2 ** 16, key), space);
  });

  it.for(ALGORITHMS)("orders awkward keys without values by %s", async (algorithm) => {
    const given = awkwardKeys("f64", LENGTH);
    using keys = View.from(given, { space });
    sort(keys, { algorithm });
    expect(difference(await keys.read(), given.sort())).toBeUndefined();
  });

  it("agrees with the reference on drawn keys", async () => {
    const keys = fc.oneof(
      fc.float64Array({ maxLength: 300, size: "max" }),
      fc.float32Array({ maxLength: 300, size: "max" }),
      fc.int32Array({ maxLength: 300, size: "max" }),
    );
    const property = fc.asyncProperty(keys, fc.constantFrom(...ALGORITHMS), (given, algorithm) =>
      expectSorted(given, space, { algorithm }),
    );
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });
});

describe("sort's arguments", () => {
  it("sorts typed arrays in place, alone or beside a view, and keeps no memory", async () => {
    using view = View.from([10, 20, 30], { space: serial() });
    const { usedBytes } = heapUsage();
    const keys = Int32Array.of(9, 3, 1, 2, 0);
    const order = new Int32Array(3);
    argsort(keys.subarray(1, 4), order);
    sort(keys.subarray(1, 4), view);
    expect([...keys, ...order, ...(await view.read())]).toEqual([
      9, 1, 2, 3, 0, 1, 2, 0, 20, 30, 10,
    ]);
    expect(heapUsage().usedBytes).toBe(usedBytes);
  });

  it("takes a plain function as the comparator, and changes nothing if it does not compile", () => {
    const keys = Float64Array.of(1, 3, 2);
    const pivot = keys[0];
    expect(() => sort(keys, { less: (a, b) => a - pivot < b })).toThrow(KernelError);
    expect([...keys]).toEqual([1, 3, 2]);
    sort(keys, { less: (a, b) => a > b });
    expect([...keys]).toEqual([3, 2, 1]);
  });

  const x = View.from([3, 1, 2], { space: threads() });
  const shared = new Int32Array(4);
  const loosely = sort as (...args: unknown[]) => void;
  it.for<[string, () => void]>([
    ["keys must be a View, Int32Array", () => loosely([3, 1, 2])],
    ["values must be a View, Int32Array", () => loosely(x, new Uint8Array(3))],
    ["must have rank 1, but has shape [2, 2]", () => sort(View.zeros([2, 2]))],
    ["keys is read-only", () => sort(x.readOnly())],
    [
      "holds c64. To order other types, pass { less }",
      () => sort(View.zeros([2], { dtype: "c64" })),
    ],
    ["values has 2 elements, but keys has 3", () => sort(x, new Int32Array(2))],
    ["values overlaps keys", () => sort(x, x)],
    ["order overlaps keys", () => argsort(shared.subarray(0, 3), shared.subarray(1))],
    ["order must hold i32, but holds f64", () => argsort(x, View.zeros([3]) as never)],
    ['one of "auto", "radix", "bitonic", "bin"', () => loosely(x, { algorithm: "quick" })],
    ["when less is given", () => sort(x, { algorithm: "radix", less: (a, b) => a > b })],
    ["less must be a function", () => loosely(x, { less: true })],
    [
      "options must be an object, such as { less",
      () => loosely(x, (a: number, b: number) => a - b),
    ],
    ["pass them as the second argument", () => loosely(x, { values: new Int32Array(3) })],
  ])("refuses with: %s", async ([message, call]) => {
    expect(call).toThrow(ArgumentError);
    expect(call).toThrow(message);
    expect([...(await x.read())]).toEqual([3, 1, 2]);
  });

  it("refuses a disposed view", () => {
    const keys = View.zeros([3]);
    keys.dispose();
    expect(() => sort(keys)).toThrow(DisposedError);
  });

  it.skipIf(!spaces[2].available)("refuses to mix memories", () => {
    using keys = View.zeros([3], { space: spaces[2].space });
    expect(() => sort(keys, x)).toThrow("values is on threads, but keys is in another memory");
    expect(() => sort(keys, new Int32Array(3))).toThrow("values must be a View on webgpu");
  });
});
