import { heapUsage, kernel, parallelFor, range, serial, type Vector, View } from "@sitos/core";
import { describe, expect, it } from "vitest";
import { spaces } from "../../../test/spaces.ts";
import { CrsGraph, type KernelGraph } from "./index.ts";
import { hostPattern, transposedPattern } from "./internal.ts";

/** An unsorted row with a duplicate, an empty row, and an empty last column. */
const PATTERN = { rows: 3, cols: 4, rowOffsets: [0, 3, 3, 5], columns: [2, 0, 2, 1, 2] };
const TRANSPOSED = { rows: 4, cols: 3, rowOffsets: [0, 1, 2, 5, 5], columns: [0, 2, 0, 0, 2] };

/** What a graph's own space holds, as opposed to its copy on the host. */
async function stored(graph: CrsGraph) {
  const rowOffsets = [...(await graph.rowOffsets.read())];
  return {
    rows: graph.rows,
    cols: graph.cols,
    rowOffsets,
    columns: [...(await graph.columns.read())],
  };
}

const degrees = kernel("degrees", (i, { G, out }: { G: KernelGraph; out: Vector }) => {
  out[i] = G.cols * (G.rowOffsets[i + 1] - G.rowOffsets[i]);
});

describe.for(spaces)("CrsGraph on $name", ({ space, available }) => {
  const test = it.skipIf(!available);

  test("holds a copy of its arrays, which nothing can change", async () => {
    const columns = Int32Array.from(PATTERN.columns);
    using graph = CrsGraph.fromArrays({ ...PATTERN, columns }, { space });
    columns.fill(0);
    (await graph.read()).columns.fill(0);
    expect(() => graph.columns.write(columns)).toThrow("read-only");
    expect(() => graph.rowOffsets.fill(0)).toThrow("read-only");
    expect(() => Object.assign(graph, { cols: 1 })).toThrow(TypeError);
    expect([graph.nnz, graph.space]).toEqual([5, space]);
    expect(await stored(graph)).toEqual(PATTERN);
    expect([...hostPattern(graph).columns]).toEqual(PATTERN.columns);
  });

  test("transposes stably, once, and says where each entry came from", async () => {
    using graph = CrsGraph.fromArrays(PATTERN, { space });
    const transposed = transposedPattern(graph);
    expect(await stored(transposed.graph)).toEqual(TRANSPOSED);
    expect([...(await transposed.permutation.read())]).toEqual([1, 3, 0, 2, 4]);
    expect(transposed.graph.space).toBe(space);
    expect(transposedPattern(graph)).toBe(transposed);
  });

  test.for([
    [0, 0],
    [0, 3],
    [3, 0],
    [2, 2],
  ])("transposes an empty %i×%i pattern", async ([rows, cols]) => {
    using graph = CrsGraph.fromArrays(
      { rows, cols, rowOffsets: Array(rows + 1).fill(0), columns: [] },
      { space },
    );
    using transposed = await graph.transpose();
    expect(await stored(transposed)).toEqual({
      rows: cols,
      cols: rows,
      rowOffsets: Array(cols + 1).fill(0),
      columns: [],
    });
  });

  test("is outlived by its copies and transposes, and all give their memory back", async () => {
    const before = heapUsage().usedBytes;
    const source = CrsGraph.fromArrays(PATTERN, { space: serial() });
    const moved = await source.to(space);
    const back = await moved.to(serial());
    (await moved.transpose()).dispose();
    const transposed = await moved.transpose();
    source.dispose();
    expect(await stored(moved)).toEqual(PATTERN);
    moved.dispose();
    moved.dispose();
    expect([await stored(back), await stored(transposed)]).toEqual([PATTERN, TRANSPOSED]);
    back.dispose();
    transposed.dispose();
    expect(heapUsage().usedBytes).toBe(before);
  });

  test("is a kernel's argument until it is disposed", async () => {
    const G = CrsGraph.fromArrays(PATTERN, { space });
    using out = View.zeros([3], { dtype: "i32", space });
    parallelFor(range(3), degrees, { G, out });
    expect([...(await out.read())]).toEqual([12, 0, 8]);

    G.dispose();
    const disposed = expect.objectContaining({ code: "disposed" });
    expect(() => parallelFor(range(3), degrees, { G, out })).toThrow(disposed);
    expect(() => G.columns).toThrow(disposed);
    await expect(G.read()).rejects.toEqual(disposed);
    await expect(G.transpose()).rejects.toEqual(disposed);
  });
});

describe("CrsGraph.fromArrays", () => {
  it.for<[object, string]>([
    [{ rows: -1 }, "rows must be a whole number ≥ 0, but is -1"],
    [{ cols: "4" }, 'cols must be a whole number ≥ 0, but is "4"'],
    [{ rowOffsets: undefined }, "rowOffsets must be an array"],
    [{ rowOffsets: [0, 3, 5] }, "rowOffsets must have length 4 (rows + 1), but has length 3"],
    [{ rowOffsets: [1, 3, 3, 5] }, "rowOffsets[0] must be 0, but is 1"],
    [{ rowOffsets: [0, 3, 2, 5] }, "rowOffsets[2] must be a whole number ≥ rowOffsets[1] = 3"],
    [{ rowOffsets: [0, 3, 3.5, 5] }, "but is 3.5"],
    [{ rowOffsets: [0, 3, 3, 4] }, "columns must have length 4 (the last row offset)"],
    [{ columns: [2, 0, 2, 1, 4] }, "columns[4] must be a 0-based index below cols = 4, but is 4"],
    [{ columns: [2, 0, -1, 1, 2] }, "columns[2]"],
    [{ columns: [2, Number.NaN, 2, 1, 2] }, "columns[1]"],
    [{ columns: [2 ** 32, 0, 2, 1, 2] }, "columns[0]"],
    [{ columns: new BigInt64Array(5) }, "but is 0n"],
  ])("refuses %o", ([change, message]) => {
    const refusal = { code: "argument", message: expect.stringContaining(message) };
    expect(() => CrsGraph.fromArrays({ ...PATTERN, ...change })).toThrow(
      expect.objectContaining(refusal),
    );
  });

  it.for([
    { rows: 2 ** 31 },
    { cols: 2 ** 31 },
    { rows: 2 ** 30 },
    { columns: { length: 2 ** 31 } },
  ])("refuses %o before allocating", (change) => {
    expect(() => CrsGraph.fromArrays({ ...PATTERN, ...change })).toThrow(
      expect.objectContaining({ code: "memory" }),
    );
  });

  it("leaks nothing when the space is not one", () => {
    const before = heapUsage().usedBytes;
    expect(() => CrsGraph.fromArrays(PATTERN, { space: "gpu" as never })).toThrow("space must be");
    expect(heapUsage().usedBytes).toBe(before);
  });
});
