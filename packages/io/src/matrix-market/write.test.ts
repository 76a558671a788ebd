import { lstat, mkdtemp, readdir, readFile, rm, symlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { View } from "@sitos/core";
import { CrsMatrix } from "@sitos/sparse";
import fc from "fast-check";
import { afterEach, beforeEach, describe, expect, it } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import { FLOAT_TYPES } from "../float-types.ts";
import {
  gallery,
  readDenseMatrixMarket,
  readMatrixMarket,
  type WriteOptions,
  writeMatrixMarket,
} from "../index.ts";

async function textOf(matrix: CrsMatrix | View, options?: WriteOptions): Promise<string> {
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
  const [text] = await Promise.all([
    new Response(readable).text(),
    writeMatrixMarket(writable, matrix, options),
  ]);
  return text;
}

const AWKWARD = [
  -0,
  0,
  Infinity,
  -Infinity,
  Number.NaN,
  5e-324,
  Number.MAX_VALUE,
  1e21,
  1e-45,
  0.1,
];
const NUMBERS = [
  ...AWKWARD,
  ...fc.sample(fc.double(), { seed: 1, numRuns: 3000 }),
  ...fc.sample(fc.float(), { seed: 2, numRuns: 2990 }),
];

describe.for(spaces)("writing from $name", ({ space, available }) => {
  it.skipIf(!available).for(FLOAT_TYPES)("keeps every %s value exactly", async (dtype) => {
    const n = NUMBERS.length / (dtype.startsWith("c") ? 2 : 1);
    using view = View.from(NUMBERS, { dtype, space, shape: [n / 3, 3] });
    using viewBack = await readDenseMatrixMarket(new Blob([await textOf(view)]), { dtype });
    expect(viewBack.shape).toEqual(view.shape);
    expect([...(await viewBack.read())]).toEqual([...(await view.read())]);

    const columnIndices = Array.from({ length: n }, (_, k) => k);
    const rowIndices = columnIndices.map((k) => 1 + 2 * (k % 3));
    const triplets = { rows: 8, cols: n, rowIndices, columnIndices, values: NUMBERS };
    using A = CrsMatrix.fromTriplets(triplets, { dtype, space });
    using back = await readMatrixMarket(new Blob([await textOf(A)]), { dtype });
    expect(await back.read()).toEqual(await A.read());
  });
});

describe("the text written", () => {
  it("lists a sparse matrix by rows, counting from 1, under its comment", async () => {
    const arrays = {
      rows: 3,
      cols: 2,
      rowOffsets: [0, 0, 2, 2],
      columns: [0, 1],
      values: [0.5, -0],
    };
    using A = CrsMatrix.fromArrays(arrays);
    expect(await textOf(A, { comment: "one\r2 2 2" })).toBe(
      "%%MatrixMarket matrix coordinate real general\n% one\n% 2 2 2\n3 2 2\n2 1 0.5\n2 2 -0\n",
    );
  });

  it("lists a view by columns, and a vector as one column", async () => {
    using matrix = View.from([1, 2, 3, 4], { shape: [2, 2], dtype: "i32" });
    using vector = View.from([1, 2], { dtype: "c128" });
    using empty = View.zeros([0, 3]);
    expect(await textOf(matrix)).toBe(
      "%%MatrixMarket matrix array integer general\n2 2\n1\n3\n2\n4\n",
    );
    expect(await textOf(vector)).toBe("%%MatrixMarket matrix array complex general\n1 1\n1 2\n");
    expect(await textOf(empty)).toBe("%%MatrixMarket matrix array real general\n0 3\n");
  });

  it("refuses what has no Matrix Market form", async () => {
    using cube = View.zeros([1, 1, 1]);
    await expect(writeMatrixMarket(new WritableStream(), cube)).rejects.toThrow("rank 1 or 2");
    await expect(writeMatrixMarket(new WritableStream(), [1] as never)).rejects.toThrow(
      "a CrsMatrix or a View",
    );
  });
});

describe("files", () => {
  let folder: string;
  beforeEach(async () => {
    folder = await mkdtemp(join(tmpdir(), "sitos-write-"));
  });
  afterEach(() => rm(folder, { recursive: true }));

  it("compresses a name that ends in .gz, and leaves nothing else behind", async () => {
    using A = gallery("laplace2d", 50);
    const reports: unknown[] = [];
    await writeMatrixMarket(join(folder, "a.mtx"), A, {
      onProgress: (...report) => reports.push(report),
    });
    await writeMatrixMarket(join(folder, "a.mtx.gz"), A);
    expect(await readFile(join(folder, "a.mtx"), "utf8")).toBe(await textOf(A));
    expect(String(gunzipSync(await readFile(join(folder, "a.mtx.gz"))))).toBe(await textOf(A));
    expect((await readdir(folder)).sort()).toEqual(["a.mtx", "a.mtx.gz"]);
    expect(reports.at(-1)).toEqual([A.nnz, A.nnz]);
  });

  it("keeps the old file when the writing stops midway", async () => {
    using A = gallery("laplace2d", 50);
    const path = join(folder, "a.mtx");
    await writeFile(path, "old");
    const controller = new AbortController();
    const options = {
      signal: controller.signal,
      onProgress: () => controller.abort(new Error("enough")),
    };
    await expect(writeMatrixMarket(path, A, options)).rejects.toThrow("enough");
    expect(await readFile(path, "utf8")).toBe("old");
    expect(await readdir(folder)).toEqual(["a.mtx"]);
  });

  it("writes through a symbolic link, and keeps the file's permissions", async () => {
    using x = View.from([1]);
    await writeFile(join(folder, "real.mtx"), "old", { mode: 0o600 });
    await symlink("real.mtx", join(folder, "link.mtx"));
    await writeMatrixMarket(join(folder, "link.mtx"), x);
    expect(await readFile(join(folder, "real.mtx"), "utf8")).toBe(await textOf(x));
    expect((await lstat(join(folder, "real.mtx"))).mode & 0o777).toBe(0o600);
  });

  it("names the path that it cannot write", async () => {
    using x = View.from([1]);
    await expect(writeMatrixMarket(join(folder, "none", "x.mtx"), x)).rejects.toThrow(
      /x\.mtx: cannot be written: no such file/,
    );
    await expect(writeMatrixMarket(folder, x)).rejects.toThrow(/cannot be written: .*directory/);
  });
});
