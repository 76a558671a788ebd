import { describe, expect, it } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import {
  complex,
  helper,
  int,
  kernel,
  mdRange,
  parallelFor,
  parallelReduce,
  parallelScan,
  range,
  serial,
  threads,
  View,
} from "../index.ts";
import { chunksRunByWorkers, deviceCounts } from "../internal.ts";

/** Around the SIMD, chunk and workgroup widths. */
const LENGTHS = [0, 1, 3, 7, 8, 9, 255, 256, 257, 2047, 2048, 2049, 70_001];

const tabulate = (length, at) => Array.from({ length }, (_, i) => at(i));
const sum = (values) => values.reduce((a, b) => a + b, 0);

const visit = kernel("visit", (i, { counts, shift }) => {
  counts[i + shift] += 1;
});
const element = kernel("element", (i, { x }) => x[i]);
const located = kernel("located", (i, { x }) => ({ value: x[i], index: i }));
const exclusive = kernel("exclusive", (i, { x }, { prefix }) => {
  x[i] = prefix(x[i]);
});

describe.for(spaces)("on $name", ({ name, space, available }) => {
  const test = it.skipIf(!available);
  const vector = (values, dtype = "i32") => View.from(values, { dtype, space });
  const reduce = (values, reducer, dtype) =>
    parallelReduce(range(values.length), element, { x: vector(values, dtype) }, { reducer });

  describe("parallelFor", () => {
    test.for(["static", "dynamic"])(
      "visits each index once with a %s schedule",
      async (schedule) => {
        for (const length of LENGTHS) {
          const counts = View.zeros([length + 4], { dtype: "i32", space });
          parallelFor(range(-3, length - 3, { schedule }), visit, { counts, shift: int(5) });
          const expected = tabulate(length + 4, (i) => Number(i >= 2 && i < length + 2));
          expect(await counts.read()).toEqual(Int32Array.from(expected));
        }
      },
    );

    test("visits each index once when chunks are balanced by uneven work", async () => {
      const offsets = tabulate(5001, (i) => (i > 700 ? 900_000 + 3 * i : i));
      const counts = View.zeros([5000], { dtype: "i32", space });
      parallelFor(range(10, 5000, { work: vector(offsets) }), visit, { counts, shift: int(0) });
      expect(await counts.read()).toEqual(Int32Array.from(tabulate(5000, (i) => Number(i >= 10))));
    });

    test("runs more indices than one dimension of workgroups reaches", async () => {
      const length = 65_535 * 256 + 1000;
      const counts = View.zeros([length], { dtype: "i32", space });
      parallelFor(range(length), visit, { counts, shift: int(0) });
      expect((await counts.read()).every((count) => count === 1)).toBe(true);
    });

    const visitBox = kernel("visitBox", (index, { counts, extents }) => {
      counts[index.reduce((flat, i, d) => flat * extents[d] + i, 0)] += 1;
    });

    test.for([
      { box: [5, 70], tile: undefined, order: "right" },
      { box: [[1, 4], 3, [2, 9]], tile: [2, 2, 3], order: "left" },
      { box: [37, 41], tile: [30, 30], order: "right" },
      { box: [2, 3, 2, 3], tile: undefined, order: "left" },
      { box: [2, 3, 0, 3, 2], tile: undefined, order: "right" },
      { box: [3, 2, [1, 3], 2, 3, 5], tile: [2, 1, 2, 1, 2, 4], order: "right" },
    ])("visits each tuple of $box once", async ({ box, tile, order }) => {
      const bounds = box.map((each) => (Array.isArray(each) ? each : [0, each]));
      const extents = bounds.map(([, end]) => end);
      let expected = [1];
      for (const [begin, end] of bounds) {
        expected = expected.flatMap((inside) => tabulate(end, (i) => inside * Number(i >= begin)));
      }
      const counts = View.zeros([expected.length], { dtype: "i32", space });
      parallelFor(mdRange(box, { tile, order }), visitBox, { counts, extents: extents.map(int) });
      expect(await counts.read()).toEqual(Int32Array.from(expected));
    });

    test("runs dependent launches in order without a fence, on their own space", async () => {
      const counts = View.zeros([300], { dtype: "i32", space });
      const before = deviceCounts(space);
      for (let k = 0; k < 2000; k++) parallelFor(range(300), visit, { counts, shift: int(0) });
      expect(await counts.read()).toEqual(new Int32Array(300).fill(2000));
      if (name !== "webgpu") return;
      const after = deviceCounts(space);
      expect(after.dispatches - before.dispatches).toBe(2000);
      expect(after.submissions - before.submissions).toBeLessThan(5);
    });
  });

  describe("parallelReduce", () => {
    test("sums exactly at every length", async () => {
      for (const length of LENGTHS) {
        const values = tabulate(length, (i) => (i % 13) - 5);
        expect(await reduce(values, "sum", "f32")).toBe(sum(values));
      }
    });

    test.for([
      ["product", "f32", [2, -3, 0.5, 4], -12, 1],
      ["max", "f32", tabulate(300, (i) => -1 - ((i * 7 + 3) % 300)), -1, -Infinity],
      ["min", "f64", [3, 1e-320, 7], 1e-320, Infinity],
      ["max", "i32", [-7, -2, -9], -2, -(2 ** 31)],
      ["min", "u32", [4e9, 3e9, 2 ** 32 - 2], 3e9, 2 ** 32 - 1],
      ["and", "i32", [...tabulate(20, () => 4), 0], false, true],
      ["or", "i32", [...tabulate(20, () => 0), 2], true, false],
      ["bitAnd", "u32", [0xf000000f, 0xff00000e], 0xf000000e, 2 ** 32 - 1],
      ["bitOr", "i32", tabulate(31, (i) => 1 << i), 2 ** 31 - 1, 0],
      ["bitXor", "i32", [5, 3, 9], 15, 0],
    ])(
      "takes the %s of %s, and its identity if empty",
      async ([reducer, dtype, values, total, identity]) => {
        expect(await reduce(values, reducer, dtype)).toBe(total);
        expect(await reduce([], reducer, dtype)).toBe(identity);
      },
    );

    test("locates the first extreme, passes over NaN, and gives −1 for nothing", async () => {
      const values = tabulate(
        5000,
        (i) => ({ 0: Number.NaN, 77: -9, 4000: -9, 300: 8, 301: 8 })[i] ?? 1,
      );
      const locate = (length, reducer) =>
        parallelReduce(range(length), located, { x: vector(values, "f32") }, { reducer });
      expect(await locate(5000, "minLocation")).toEqual({ value: -9, index: 77 });
      expect(await locate(5000, "maxLocation")).toEqual({ value: 8, index: 300 });
      expect(await locate(1, "minLocation")).toEqual({ value: Infinity, index: -1 });
    });

    test("does several reductions and an array's at once, for the host or into views", async () => {
      const summary = kernel("summary", (i, { x }, { array }) => {
        const residues = array(3);
        residues[x[i] % 3] = x[i];
        return { largest: x[i], odd: x[i] % 2 === 1, residues };
      });
      const args = { x: vector(tabulate(1000, (i) => i)) };
      const reducer = { largest: "max", odd: "sum", residues: "sum" };
      const residues = [0, 1, 2].map((r) => sum(tabulate(1000, (i) => (i % 3 === r ? i : 0))));
      const total = await parallelReduce(range(1000), summary, args, { reducer });
      expect(total).toEqual({ largest: 999, odd: 500, residues });

      const into = {
        largest: View.zeros([], { dtype: "f32", space }),
        residues: vector([9, 9, 9]),
      };
      expect(parallelReduce(range(1000), summary, args, { reducer, into })).toBeUndefined();
      expect([...(await into.largest.read()), ...(await into.residues.read())]).toEqual([
        999,
        ...residues,
      ]);
      expect(() => parallelReduce(range(9), element, args, { into: into.residues })).toThrow(
        /total's shape/,
      );
    });

    test("takes a user's init, join and final, as functions or helpers", async () => {
      const moments = kernel("moments", (i, { x }) => ({ total: x[i], least: x[i], count: 1 }));
      const reducer = {
        init: helper("init", {}, ({ highest }, model) => ({
          total: 0,
          least: highest(model.least),
          count: 0,
        })),
        join: (a, b) => ({
          count: a.count + b.count,
          total: a.total + b.total,
          least: Math.min(a.least, b.least),
        }),
        final: ({ total, least, count }) => total / count - least,
      };
      const x = vector(
        tabulate(1024, (i) => 3 + (i % 4)),
        "f32",
      );
      expect(await parallelReduce(range(1024), moments, { x }, { reducer })).toBe(1.5);
    });

    test("sums complex numbers, and over a multi-dimensional range", async () => {
      const x = vector(
        tabulate(60, (i) => i),
        "c64",
      );
      expect(await parallelReduce(range(30), element, { x })).toEqual(complex(870, 900));
      const table = kernel("table", ([i, j]) => i * j);
      expect(await parallelReduce(mdRange([100, [1, 71]], { space }), table, {})).toBe(4950 * 2485);
    });
  });

  describe("parallelScan", () => {
    test("scans 1…5 in place, exclusively and inclusively", async () => {
      const inclusive = kernel("inclusive", (i, { x }, { prefix }) => {
        x[i] += prefix(x[i]);
      });
      const [a, b] = [vector([1, 2, 3, 4, 5], "f64"), vector([1, 2, 3, 4, 5], "f32")];
      expect(await parallelScan(range(5), exclusive, { x: a })).toBe(15);
      expect(parallelScan(range(5), inclusive, { x: b }, { into: null })).toBeUndefined();
      expect([...(await a.read())]).toEqual([0, 1, 3, 6, 10]);
      expect([...(await b.read())]).toEqual([1, 3, 6, 10, 15]);
    });

    test("is exact at every length", async () => {
      for (const length of [...LENGTHS, 1_000_003]) {
        const values = tabulate(length, (i) => i % 7);
        const x = vector(values);
        let total = 0;
        const expected = Int32Array.from(values, (value) => {
          total += value;
          return total - value;
        });
        expect(await parallelScan(range(length), exclusive, { x })).toBe(total);
        expect(Buffer.from((await x.read()).buffer).equals(Buffer.from(expected.buffer))).toBe(
          true,
        );
      }
    });

    test("compacts with a prefix under a branch", async () => {
      const compact = kernel("compact", (i, { kept }, { prefix }) => {
        if (i % 3 !== 0) return;
        kept[prefix(1)] = i;
      });
      const kept = View.zeros([3000], { dtype: "i32", space });
      expect(await parallelScan(range(3, 9003), compact, { kept })).toBe(3000);
      expect(await kept.read()).toEqual(Int32Array.from(tabulate(3000, (k) => 3 * k + 3)));
    });

    test("keeps the order of a join that does not commute", async () => {
      const lastSet = { init: () => 0, join: (a, b) => (b === 0 ? a : b) };
      const x = vector(tabulate(9000, (i) => (i % 1000 === 999 ? i : 0)));
      expect(await parallelScan(range(9000), exclusive, { x }, { reducer: lastSet })).toBe(8999);
      const expected = tabulate(9000, (i) => Math.max(0, Math.floor(i / 1000) * 1000 - 1));
      expect(await x.read()).toEqual(Int32Array.from(expected));
    });
  });

  test("repeats floating-point reductions and scans bit for bit", async () => {
    const values = tabulate(50_000, (i) => Math.sin(i) * 1e3);
    const once = async () => {
      const x = vector(values, "f32");
      return [
        await reduce(values, "sum", "f32"),
        await parallelScan(range(50_000), exclusive, { x }),
      ];
    };
    const first = await once();
    expect(await once()).toEqual(first);
    for (const total of first) expect(total).toBeCloseTo(sum(values), -1);
  });
});

describe("threads", () => {
  const values = Float64Array.from({ length: 2_000_003 }, (_, i) => Math.sin(i) * 2 ** (i % 40));
  const results = async (space, schedule) => {
    const x = View.from(values, { space });
    const policy = range(x.size, { schedule });
    const totals = [
      await parallelReduce(policy, element, { x }),
      await parallelScan(policy, exclusive, { x }),
    ];
    const prefixes = Buffer.from((await x.read()).buffer);
    x.dispose();
    return { totals, prefixes };
  };

  it.for([
    [2, "static"],
    [3, "dynamic"],
    [16, "static"],
  ])(
    "gives serial's bits with %i threads that really share the work",
    async ([count, schedule]) => {
      const space = threads({ count });
      const expected = await results(serial(), schedule);
      const before = chunksRunByWorkers(space);
      for (let round = 0; round < 5 || chunksRunByWorkers(space) === before; round++) {
        const { totals, prefixes } = await results(space, schedule);
        expect(totals).toEqual(expected.totals);
        expect(prefixes.equals(expected.prefixes)).toBe(true);
      }
    },
  );
});

describe("arguments", () => {
  it("copies typed arrays in, and back if they were written", () => {
    const axpy = kernel("axpy", (i, { a, x, y }) => {
      y[i] += a * x[i];
    });
    const y = Float32Array.of(1, 2, 3);
    parallelFor(range(3), axpy, { a: 2, x: Float32Array.of(10, 20, 30), y });
    parallelFor(range(3), axpy, { a: 1, x: y, y });
    expect([...y]).toEqual([42, 84, 126]);
  });

  it.for([
    [() => range(-1), /range: end must be a whole number from 0/],
    [() => range(2.5), /but is 2.5/],
    [() => range(5, { schedule: "guided" }), /one of "static", "dynamic"/],
    [() => range(5, { work: View.zeros([5], { dtype: "i32" }) }), /work must be a contiguous i32/],
    [() => mdRange([4, 4], { tile: [2] }), /tile must be 2 extents/],
    [() => parallelFor(5, visit, {}), /policy must be made by range/],
    [() => parallelFor(range(1), () => {}, {}), /kernel must be made by kernel\(\)/],
    [() => parallelFor(range(1), visit, { a: { b: null } }), /the argument a.b is null/],
    [() => parallelFor(range(1), visit, { x: Promise.resolve() }), /is an await missing/],
    [() => parallelFor(range(1), visit, { x: new Uint8Array(1) }), /is an? Uint8Array/],
    [() => parallelScan(mdRange([2, 2]), exclusive, {}, { into: null }), /over a range/],
  ])("refuses a bad call with its cause: %#", ([call, message]) => {
    expect(call).toThrow(message);
    expect(call).toThrow(expect.objectContaining({ code: "argument" }));
  });

  it.skipIf(!spaces[2].available)("refuses views in different memories", () => {
    const { space } = spaces[2];
    const [here, there] = [View.zeros([1]), View.zeros([1], { space })];
    expect(() => parallelFor(range(1), visit, { here, there })).toThrow(
      /another memory, on webgpu/,
    );
    expect(() => parallelFor(range(1, { space }), visit, { here })).toThrow(
      /policy asks for webgpu/,
    );
  });
});
