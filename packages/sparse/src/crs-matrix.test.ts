import { heapUsage, kernel, parallelFor, range, serial, type Vector, View } from "@sitos/core";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { spaces } from "../../../test/spaces.ts";
import { CrsMatrix, type KernelMatrix } from "./index.ts";

/**
 *     ⎡ 2  ·  1+3  · ⎤
 *     ⎢ ·  ·   ·   · ⎥   with the first row unsorted
 *     ⎣ ·  4   5   · ⎦
 */
const ARRAYS = {
  rows: 3,
  cols: 4,
  rowOffsets: [0, 3, 3, 5],
  columns: [2, 0, 2, 1, 2],
  values: [1, 2, 3, 4, 5],
};
const TRANSPOSED = {
  rows: 4,
  cols: 3,
  rowOffsets: [0, 1, 2, 5, 5],
  columns: [0, 2, 0, 0, 2],
  values: [2, 4, 1, 3, 5],
};
const TRIPLETS = {
  rows: 3,
  cols: 4,
  rowIndices: [2, 0, 0, 2, 0],
  columnIndices: [2, 2, 0, 1, 2],
  values: [5, 1, 2, -0, 3],
};

async function plain(A: CrsMatrix) {
  const { rowOffsets, columns, values, ...shape } = await A.read();
  return { ...shape, rowOffsets: [...rowOffsets], columns: [...columns], values: [...values] };
}

const refusal = (code: string, message = "") =>
  expect.objectContaining({ code, message: expect.stringContaining(message) });

const rowSums = kernel("rowSums", (i, { A, out }: { A: KernelMatrix; out: Vector }) => {
  for (let k = A.rowOffsets[i]; k < A.rowOffsets[i + 1]; k++) out[i] += A.values[k];
});

describe.for(spaces)("CrsMatrix on $name", ({ space, available }) => {
  const test = it.skipIf(!available);

  test("keeps arrays as they are given", async () => {
    using A = CrsMatrix.fromArrays(ARRAYS, { space });
    expect([A.nnz, A.dtype, A.space, A.values.space, A.graph.space]).toEqual([
      5,
      "f64",
      space,
      space,
      space,
    ]);
    expect(await plain(A)).toEqual(ARRAYS);
  });

  test("sorts triplets, sums their duplicates and keeps their zeros", async () => {
    using A = CrsMatrix.fromTriplets(TRIPLETS, { space });
    const expected = { rowOffsets: [0, 2, 2, 4], columns: [0, 2, 1, 2], values: [2, 4, -0, 5] };
    expect(await plain(A)).toEqual({ rows: 3, cols: 4, ...expected });
    expect([...(await A.graph.columns.read())]).toEqual(expected.columns);
  });

  test.for(["i32", "f32", "f64"] as const)("transposes %s, conjugated or not", async (dtype) => {
    using A = CrsMatrix.fromArrays(ARRAYS, { dtype, space });
    for (const conjugate of [false, true]) {
      using T = await A.transpose({ conjugate });
      expect([T.dtype, T.space, await plain(T)]).toEqual([dtype, space, TRANSPOSED]);
    }
  });

  test.for(["c64", "c128"] as const)("transposes %s, and conjugates when asked", async (dtype) => {
    const withImaginary = (values: number[], factor: number) =>
      values.flatMap((x) => [x, factor * x]);
    using A = CrsMatrix.fromArrays(
      { ...ARRAYS, values: withImaginary(ARRAYS.values, 10) },
      { dtype, space },
    );
    using T = await A.transpose();
    using H = await A.transpose({ conjugate: true });
    expect((await plain(T)).values).toEqual(withImaginary(TRANSPOSED.values, 10));
    expect((await plain(H)).values).toEqual(withImaginary(TRANSPOSED.values, -10));
  });

  test.for([
    [0, 0],
    [0, 3],
    [3, 0],
  ])("builds and transposes the shape %i×%i", async ([rows, cols]) => {
    using A = CrsMatrix.fromTriplets(
      { rows, cols, rowIndices: [], columnIndices: [], values: [] },
      { space },
    );
    using T = await A.transpose();
    expect(await plain(T)).toEqual({
      rows: cols,
      cols: rows,
      rowOffsets: Array(cols + 1).fill(0),
      columns: [],
      values: [],
    });
  });

  test("shares its very graph, and the values it is given, with withValues", async () => {
    using A = CrsMatrix.fromArrays(ARRAYS, { space });
    using values = View.zeros([5], { dtype: "f32", space });
    using B = A.withValues(values);
    values.write([5, 4, 3, 2, 1]);
    expect(B.graph).toBe(A.graph);
    expect([B.dtype, await plain(B)]).toEqual(["f32", { ...ARRAYS, values: [5, 4, 3, 2, 1] }]);
  });

  test("is outlived by all that was made from it, and all give their memory back", async () => {
    const before = heapUsage().usedBytes;
    const A = CrsMatrix.fromArrays(ARRAYS, { space });
    const twin = A.withValues(A.values);
    const T = await A.transpose();
    const moving = A.to(serial());
    A.graph.dispose();
    T.graph.dispose();
    A.dispose();
    A.dispose();
    const moved = await moving;
    expect(await plain(twin)).toEqual(ARRAYS);
    twin.dispose();
    expect([await plain(moved), await plain(T)]).toEqual([ARRAYS, TRANSPOSED]);
    moved.dispose();
    T.dispose();
    expect(heapUsage().usedBytes).toBe(before);
  });

  test("copies its values when it moves", async () => {
    using A = CrsMatrix.fromArrays(ARRAYS, { space: serial() });
    using B = await A.to(space);
    A.values.write([0, 0, 0, 0, 0]);
    expect([B.space, await plain(B)]).toEqual([space, ARRAYS]);
  });

  test("is a kernel's argument until it is disposed", async () => {
    const A = CrsMatrix.fromArrays(ARRAYS, { dtype: "f32", space });
    using out = View.zeros([3], { dtype: "f32", space });
    parallelFor(range(3), rowSums, { A, out });
    expect([...(await out.read())]).toEqual([6, 0, 9]);

    A.dispose();
    expect(() => parallelFor(range(3), rowSums, { A, out })).toThrow(refusal("disposed"));
    expect(() => A.values).toThrow(refusal("disposed", "the 3×4 matrix has been disposed"));
    await expect(A.read()).rejects.toEqual(refusal("disposed"));
    await expect(A.transpose()).rejects.toEqual(refusal("disposed"));
  });

  test("takes values only of its own size and memory", () => {
    using A = CrsMatrix.fromArrays(ARRAYS, { space });
    using short = View.zeros([4], { space });
    using onHost = View.zeros([5], { space: serial() });
    expect(() => A.withValues(short)).toThrow(
      refusal("argument", "shape [5], one per entry, but has shape [4]"),
    );
    const adopt = () => A.withValues(onHost).dispose();
    if (space?.name === "webgpu") expect(adopt).toThrow(refusal("argument", "values is on serial"));
    else expect(adopt).not.toThrow();
  });
});

describe("CrsMatrix.fromTriplets", () => {
  it("matches summing in input order, for any row length and share of duplicates", async () => {
    const cases = fc.constantFrom(3, 100, 2 ** 31 - 1).chain((cols) => {
      const part = fc.double({ min: -1e3, max: 1e3, noNaN: true });
      const entry = fc.tuple(fc.nat(3), fc.nat(cols - 1), part, part);
      return fc.tuple(fc.constant(cols), fc.array(entry, { maxLength: 400, size: "max" }));
    });
    await fc.assert(
      fc.asyncProperty(cases, async ([cols, entries]) => {
        const sums: typeof entries = [];
        for (const [i, j, re, im] of entries.toSorted((a, b) => a[0] - b[0] || a[1] - b[1])) {
          const last = sums.at(-1);
          if (last?.[0] === i && last[1] === j) last.splice(2, 2, last[2] + re, last[3] + im);
          else sums.push([i, j, re, im]);
        }
        const rowIndices = entries.map(([i]) => i);
        const columnIndices = entries.map(([, j]) => j);
        const values = entries.flatMap((entry) => entry.slice(2));
        using A = CrsMatrix.fromTriplets(
          { rows: 5, cols, rowIndices, columnIndices, values },
          { dtype: "c128" },
        );
        expect(await plain(A)).toEqual({
          rows: 5,
          cols,
          rowOffsets: [0, 1, 2, 3, 4, 5].map((row) => sums.filter(([i]) => i < row).length),
          columns: sums.map(([, j]) => j),
          values: sums.flatMap((entry) => entry.slice(2)),
        });
      }),
      { seed: 1, numRuns: 200 },
    );
  });

  it("sums f32 duplicates in f64, and keeps no room for them", async () => {
    const before = heapUsage().usedBytes;
    const values = Float32Array.of(2 ** 24, 1, 1, -(2 ** 24));
    const zeros = [0, 0, 0, 0];
    using A = CrsMatrix.fromTriplets({
      rows: 1,
      cols: 1,
      rowIndices: zeros,
      columnIndices: zeros,
      values,
    });
    expect(await A.values.read()).toEqual(Float32Array.of(2));
    expect(heapUsage().usedBytes - before).toBe(4 * 4);
  });

  it.for<[object, string, string]>([
    [
      { rowIndices: [2, 0, 0, 3, 0] },
      "argument",
      "rowIndices[3] must be a 0-based index below rows = 3",
    ],
    [{ columnIndices: [2, 2, 0.5, 1, 2] }, "argument", "columnIndices[2]"],
    [{ columnIndices: [2] }, "argument", "columnIndices must have length 5"],
    [{ values: [1] }, "argument", "values must have length 5 (one per entry), but has length 1"],
    [{ values: [1, 2, "3", 4, 5] }, "argument", 'values[2] must be a number, but is "3"'],
    [{ rows: 1e12 }, "memory", "1000000000000 rows are beyond the limit"],
    [{ rowIndices: { length: 4e8 } }, "memory", "beyond the heap's limit"],
  ])("refuses %o", ([change, code, message]) => {
    expect(() => CrsMatrix.fromTriplets({ ...TRIPLETS, ...change })).toThrow(
      refusal(code, message),
    );
  });
});

describe("CrsMatrix.fromArrays", () => {
  it("refuses a bad pattern, values that do not suit the dtype, and an unknown dtype", () => {
    const build = (change: object, dtype: string) => () =>
      CrsMatrix.fromArrays({ ...ARRAYS, ...change }, { dtype: dtype as "f64" });
    expect(build({ cols: 2 }, "f64")).toThrow("CrsMatrix.fromArrays: columns[0] must be");
    expect(build({}, "c128")).toThrow("values must have length 10 (2 per c128 entry)");
    expect(build({ values: [1, 2, 3, 4, 0.5] }, "i32")).toThrow("values[4] must be a whole number");
    expect(build({}, "f16")).toThrow(/dtype must be .* but is "f16"/);
  });
});
