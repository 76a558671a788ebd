import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { readMatrixMarket } from "../index.ts";

const data = process.env.SITOS_DATA ?? "";
const filesIn = (folder: string) =>
  data ? readdirSync(join(data, folder)).map((name) => join(folder, name)) : [folder];

/** The plainest reader of a well-formed file: its shape, and each "row,col" with its numbers. */
function referenceRead(path: string) {
  const bytes = readFileSync(path);
  const lines = String(path.endsWith(".gz") ? gunzipSync(bytes) : bytes)
    .toLowerCase()
    .split("\n");
  const [, , format, field, symmetry] = lines[0].trim().split(/\s+/);
  const [[rows, cols], ...records] = lines
    .map((line) => line.trim())
    .filter((line) => line !== "" && !line.startsWith("%"))
    .map((line) => line.replace("inf", "Infinity").split(/\s+/).map(Number));

  if (format === "array") {
    let k = 0;
    for (let j = 1; j <= cols; j++) {
      const first = symmetry === "general" ? 1 : symmetry === "skew-symmetric" ? j + 1 : j;
      for (let i = first; i <= rows; i++) records[k++].unshift(i, j);
    }
  }
  const entries = new Map<string, number[]>();
  const add = (key: string, value: number[]) =>
    entries.set(key, entries.get(key)?.map((old, c) => old + value[c]) ?? value);
  for (const [i, j, ...numbers] of records) {
    const value = field === "pattern" ? [1] : numbers;
    add(`${i},${j}`, value);
    if (symmetry === "general" || i === j) continue;
    const flips = (c: number) =>
      symmetry === "skew-symmetric" || (symmetry === "hermitian" && c === 1);
    add(
      `${j},${i}`,
      value.map((x, c) => (flips(c) ? -x : x)),
    );
  }
  return { rows, cols, entries };
}

describe.skipIf(!data)("the public files in SITOS_DATA", () => {
  it.for([...filesIn("formats/valid"), ...filesIn("matrices")])(
    "reads %s exactly",
    async (name) => {
      const expected = referenceRead(join(data, name));
      using A = await readMatrixMarket(join(data, name));
      expect([A.rows, A.cols, A.nnz]).toEqual([
        expected.rows,
        expected.cols,
        expected.entries.size,
      ]);

      const { rowOffsets, columns, values } = await A.read();
      const width = values.length / A.nnz;
      const wrong: string[] = [];
      for (let i = 0; i < A.rows; i++) {
        for (let k = rowOffsets[i]; k < rowOffsets[i + 1]; k++) {
          const key = `${i + 1},${columns[k] + 1}`;
          const isRight = expected.entries
            .get(key)
            ?.every((x, c) => Object.is(x, values[k * width + c]));
          if (!isRight || (k > rowOffsets[i] && columns[k - 1] >= columns[k])) wrong.push(key);
        }
      }
      expect(wrong).toEqual([]);
    },
  );

  it.for<[string, RegExp]>([
    ["cholmod_fullcrud2.mtx", /:3: expected a number, but found "garbled"/],
    ["cholmod_mangle3.mtx", /:1: unknown field "junk"/],
    ["fmm_bad_banner_2.mtx", /:1: the banner must start with "%%MatrixMarket"/],
    ["fmm_indices_out_of_range_1.mtx", /:5: row index 5000 is out of range/],
    ["fmm_matrix_coord_too_long.mtx", /:7: too many entries/],
    ["fmm_skew_with_diagonal.mtx", /:6: entry \(3, 3\) is 30/],
    ["fmm_truncated_line_1.mtx", /:5: "5 2" has too few fields/],
    ["netrepo_ca-Erdos992.mtx", /:4: the size line is missing.*Line 3 .* commented out/],
    ["paru_s32_zero_based.mtx", /:10: row index 0.*--index-base 0/],
  ])("refuses %s with its cause", async ([name, cause]) => {
    const error = await readMatrixMarket(join(data, "formats/invalid", name)).catch(
      (thrown) => thrown,
    );
    expect(error).toMatchObject({ code: "format", message: expect.stringMatching(cause) });
    expect(error.message).toContain(name);
  });

  it("recovers the file with a one-% banner, and warns of the table after it", async () => {
    const warnings: string[] = [];
    using A = await readMatrixMarket(join(data, "formats/invalid/netrepo_soc-wiki-Vote.mtx"), {
      onWarning: (message) => warnings.push(message),
    });
    expect([A.rows, A.nnz]).toEqual([889, 2 * 2914]);
    expect(warnings).toEqual([expect.stringContaining(":2917: ignored the text")]);
  });

  it("recovers the zero-based file when told its base", async () => {
    using A = await readMatrixMarket(join(data, "formats/invalid/paru_s32_zero_based.mtx"), {
      indexBase: 0,
    });
    expect([...(await A.values.read())]).toEqual([-1.1, 1.2, 4.1, 2.2, 9.1, 3.2]);
  });
});
