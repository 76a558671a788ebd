import { heapUsage } from "@sitos/core";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import { type ReadOptions, readDenseMatrixMarket, readMatrixMarket } from "../index.ts";

const encode = (text: string) => new TextEncoder().encode(text);
const file = (kind: string, ...lines: string[]) =>
  [`%%MatrixMarket matrix ${kind}`, ...lines, ""].join("\n");
const general = (...lines: string[]) => file("coordinate real general", ...lines);

async function sparse(text: string, options: ReadOptions = {}) {
  using A = await readMatrixMarket(encode(text), { name: "a.mtx", ...options });
  const { rows, cols, rowOffsets, columns, values } = await A.read();
  return { rows, cols, rowOffsets: [...rowOffsets], columns: [...columns], values: [...values] };
}

async function dense(text: string, options: ReadOptions = {}) {
  using view = await readDenseMatrixMarket(encode(text), { name: "a.mtx", ...options });
  return { shape: view.shape, elements: [...(await view.read())] };
}

async function warningsOf(text: string, options: ReadOptions = {}) {
  const warnings: string[] = [];
  await sparse(text, { ...options, onWarning: (message) => warnings.push(message) });
  return warnings;
}

const CLEAN = general("2 3 4", "1 1 1.5", "1 3 -2", "2 1 0", "2 2 0.25");
const EXPECTED = {
  rows: 2,
  cols: 3,
  rowOffsets: [0, 2, 4],
  columns: [0, 2, 0, 1],
  values: [1.5, -2, 0, 0.25],
};

describe.for(spaces)("reading onto $name", ({ space, available }) => {
  it.skipIf(!available)("gives a sparse matrix or a dense view there", async () => {
    using A = await readMatrixMarket(encode(CLEAN), { space });
    expect([A.space, A.dtype]).toEqual([space, "f64"]);
    expect(await sparse(CLEAN, { space })).toEqual(EXPECTED);
    expect(await dense(CLEAN, { space })).toEqual({
      shape: [2, 3],
      elements: [1.5, 0, -2, 0, 0.25, 0],
    });
  });
});

describe("the kinds of matrix", () => {
  it.for<[string, string[], number[]]>([
    ["coordinate integer general", ["2 2 2", "1 2 7", "2 1 -3"], [0, 7, -3, 0]],
    ["coordinate pattern general", ["2 2 2", "1 2", "2 2"], [0, 1, 0, 1]],
    ["coordinate pattern symmetric", ["2 2 2", "2 1", "2 2"], [0, 1, 1, 1]],
    ["coordinate real symmetric", ["2 2 2", "1 1 4", "2 1 5"], [4, 5, 5, 0]],
    ["coordinate real symmetric", ["2 2 2", "1 2 5", "1 1 4"], [4, 5, 5, 0]],
    ["coordinate real hermitian", ["2 2 2", "1 1 4", "2 1 5"], [4, 5, 5, 0]],
    ["coordinate real skew-symmetric", ["2 2 2", "2 1 5", "1 1 0"], [0, -5, 5, 0]],
    ["coordinate complex general", ["1 2 1", "1 2 3 4"], [0, 0, 3, 4]],
    ["coordinate complex symmetric", ["2 2 1", "2 1 3 4"], [0, 0, 3, 4, 3, 4, 0, 0]],
    ["coordinate complex skew-symmetric", ["2 2 1", "2 1 3 4"], [0, 0, -3, -4, 3, 4, 0, 0]],
    ["coordinate complex hermitian", ["2 2 2", "1 2 3 4", "2 2 1 0"], [0, 0, 3, 4, 3, -4, 1, 0]],
    ["array real general", ["2 3", "1", "2", "3", "4", "5", "-0"], [1, 3, 5, 2, 4, -0]],
    ["array integer symmetric", ["2 2", "1", "2", "3"], [1, 2, 2, 3]],
    ["array real skew-symmetric", ["3 3", "1", "2", "3"], [0, -1, -2, 1, 0, -3, 2, 3, 0]],
    ["array complex hermitian", ["2 2", "1 0", "2 3", "4 0"], [1, 0, 2, -3, 2, 3, 4, 0]],
    ["array complex skew-symmetric", ["2 2", "2 3"], [0, 0, -2, -3, 2, 3, 0, 0]],
  ])("reads %s %j alike as sparse and as dense", async ([kind, lines, elements]) => {
    const text = file(kind, ...lines);
    expect((await dense(text)).elements).toEqual(elements);

    const { rows, cols, rowOffsets, columns, values } = await sparse(text);
    const width = kind.includes("complex") ? 2 : 1;
    const expanded = elements.map(() => 0);
    for (let i = 0; i < rows; i++) {
      for (let k = rowOffsets[i]; k < rowOffsets[i + 1]; k++) {
        expanded.splice(
          (i * cols + columns[k]) * width,
          width,
          ...values.slice(k * width, (k + 1) * width),
        );
      }
    }
    expect(expanded).toEqual(elements);
  });

  it.for([
    [0, 0],
    [3, 0],
    [0, 3],
    [0, 2_000_000_000],
  ])("reads the empty shape %i×%i", async ([rows, cols]) => {
    const empty = { rows, cols, rowOffsets: Array(rows + 1).fill(0), columns: [], values: [] };
    for (const text of [
      general(`${rows} ${cols} 0`),
      file("array real general", `${rows} ${cols}`),
    ]) {
      expect(await sparse(text)).toEqual(empty);
      expect(await dense(text)).toEqual({ shape: [rows, cols], elements: [] });
    }
  });

  it("converts to the dtype asked for", async () => {
    const text = general("1 2 2", "1 1 0.1", "1 2 3");
    expect((await sparse(text, { dtype: "f32" })).values).toEqual([Math.fround(0.1), 3]);
    expect((await sparse(text, { dtype: "c128" })).values).toEqual([0.1, 0, 3, 0]);
    const pattern = file("coordinate pattern general", "1 1 1", "1 1");
    expect((await sparse(pattern, { dtype: "c64" })).values).toEqual([1, 0]);
  });

  it("reads more entries than one batch holds", async () => {
    const n = 150_000;
    const lines = Array.from({ length: n }, (_, k) => `${n - k} 1 ${n - k}.5`).join("\n");
    const expected = Array.from({ length: n }, (_, k) => k + 1.5);
    expect((await sparse(general(`${n} 1 ${n}`, lines))).values).toEqual(expected);
  });

  it("reports the header before the entries", async () => {
    const headers: unknown[] = [];
    const text = file("Array Real Symmetric", "% one", "", "%two", "2 2", "oops");
    await expect(sparse(text, { onHeader: (header) => headers.push(header) })).rejects.toThrow(
      "oops",
    );
    expect(headers).toEqual([
      {
        format: "array",
        field: "real",
        symmetry: "symmetric",
        rows: 2,
        cols: 2,
        entries: 3,
        comments: ["one", "two"],
      },
    ]);
  });
});

describe("files as people save them", () => {
  it.for<[string, string]>([
    ["a byte-order mark", `\ufeff${CLEAN}`],
    ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["bare CR", CLEAN.replaceAll("\n", "\r")],
    ["no final newline", CLEAN.trimEnd()],
    ["a final Ctrl-Z", `${CLEAN}\x1a`],
    ["capitals", CLEAN.toUpperCase()],
    ["small letters", CLEAN.toLowerCase()],
    ["tabs", CLEAN.replaceAll(" ", "\t")],
    ["no-break spaces", CLEAN.replaceAll(" ", "\u00a0")],
    ["blanks around every line", CLEAN.replaceAll("\n", " \n\n \t\n  ")],
    ["comment lines anywhere", CLEAN.replaceAll("\n", "\n% note\n# note\n")],
    ["comments after the fields", CLEAN.replaceAll("\n", " % note\n")],
    ["title lines", `Matrix Market export\n\n% MatrixMarket copy of 3 runs\n1 2 3\n${CLEAN}`],
    ["a banner with one %", CLEAN.slice(1)],
    ["Fortran exponents", general("2 3 4", "1 1 1.5D+00", "1 3 -.2d1", "2 1 0.0-100", "2 2 25Q-2")],
    ["bare points and plus signs", general("2 3 4", "+1 1 +1.5", "1 3 -2.", "2 1 0", "2 2 .25")],
    ["decimal commas", CLEAN.replaceAll(".", ",")],
    ["commas beside points", general("2 3 4", "1 1 1,5", "1 3 -2,000", "2 1 0", "2 2 0.25")],
    ["a typographic minus", CLEAN.replace("-", "\u2212")],
    [
      "indices as reals",
      general("2.0 3e0 4", "1.0e+00 1. 1.5", "1 0,3e1 -2", "2 1 0", "2.0 2 .25"),
    ],
    ["entries in any order", general("2 3 4", "2 2 0.25", "1 3 -2", "2 1 0", "1 1 1.5")],
    ["duplicates", general("2 3 6", "1 1 1", "2 1 3", "1 3 -2", "2 2 0.25", "2 1 -3", "1 1 0.5")],
  ])("reads %s as the clean file", async ([, text]) => {
    expect(await sparse(text)).toEqual(EXPECTED);
    expect(await warningsOf(text)).toEqual([]);
  });

  it("reads infinities, NaN, signed zeros, ties and the ends of the range", async () => {
    const cases = Object.entries({
      inf: Infinity,
      "-Infinity": -Infinity,
      "1.#INF": Infinity,
      NaN: Number.NaN,
      "-nan(ind)": Number.NaN,
      "-0.0": -0,
      "9007199254740993.0": 2 ** 53,
      "9007199254740993.00000000000000000001": 2 ** 53 + 2,
      "4.9e-324": Number.MIN_VALUE,
      "1.7976931348623157e308": Number.MAX_VALUE,
    });
    const text = file("array real general", `${cases.length} 1`, ...cases.map(([field]) => field));
    expect((await sparse(text)).values).toEqual(cases.map(([, value]) => value));
  });

  it("counts from 0 when told to", async () => {
    const text = general("2 3 4", "0 0 1.5", "0 2 -2", "1 0 0", "1 1 0.25");
    expect(await sparse(text, { indexBase: 0 })).toEqual(EXPECTED);
    await expect(sparse(CLEAN, { indexBase: 0 })).rejects.toThrow(/:4: .*leave out --index-base 0/);
  });

  it.for<[string, ReadOptions, RegExp]>([
    [general("1 2 2", "1 1 1e999", "1 2 1e999"), {}, /^a.mtx:3: "1e999" overflows f64/],
    [general("1 2 2", "1 1 1", "1 2 1e39"), { dtype: "f32" }, /:4: "1e39" overflows f32/],
    [
      file("array integer general", "2 1", "1", "9007199254740993"),
      {},
      /:4: .* rounded to fit f64/,
    ],
    [file("array integer general", "2 1", "1", "16777217"), { dtype: "f32" }, /:4: .* rounded/],
    [general("1 1 1", "1 1 1", "mean max", "0.5 1"), {}, /:4: ignored the text after the last/],
    [file("array real general Gauß", "0 0"), {}, /:1: ignored the banner's words after "general"/],
    [general("1 1 1", "1 1 1,250"), {}, /:3: "1,250" is read as 1.25/],
    [
      file("coordinate complex hermitian", "2 2 2", "1 1 1 0", "2 2 1 1"),
      {},
      /:4: .*real diagonal/,
    ],
  ])("warns once of what it may have misread (%#)", async ([text, options, warning]) => {
    expect(await warningsOf(text, options)).toEqual([expect.stringMatching(warning)]);
  });
});

describe("files that are refused", () => {
  const symmetric = (...lines: string[]) => file("coordinate real symmetric", ...lines);

  it.for<[string, string, RegExp]>([
    ["nothing", "", /:1: the file is empty/],
    ["another format", "\n<html>\n<body>", /:2: .*starts with a banner.*"<html>"/],
    [
      "a misspelt banner",
      "Title\n%%Matrix Market matrix array real general",
      /:2: .*"%%MatrixMarket"/,
    ],
    ["a short banner", file("coordinate real"), /:1: the banner must have five words/],
    ["an unknown field", file("coordinate junk general"), /:1: unknown field "junk"/],
    ["a pattern array", file("array pattern general", "1 1"), /:1: .*an array needs values/],
    ["no size line", general("% only"), /:2: the file ends without a size line/],
    ["a commented size line", general("% 9 9 1", "2 1"), /:3: the size line is missing.*Line 2/],
    ["a real entry for a size line", general("1 1 0.5"), /:2: the size line is missing/],
    ["a whole entry for a size line", general("1 1 5", "2 1 3"), /:3: .*size line is missing/],
    ["a negative size", general("-1 2 0"), /:2: the size line/],
    ["a rectangle with symmetry", symmetric("2 3 0"), /:2: a symmetric matrix is square/],
    [
      "zero-based indices",
      general("2 2 2", "1 1 1", "1 0 1"),
      /:4: column index 0.*--index-base 0.*indexBase: 0/,
    ],
    [
      "both triangles",
      symmetric("2 2 2", "2 1 1", "1 2 1"),
      /:4: .*stores both.*line 3.*"general"/,
    ],
    [
      "a skew diagonal",
      file("coordinate real skew-symmetric", "2 2 2", "2 1 1", "2 2 3"),
      /:4: entry \(2, 2\) is 3/,
    ],
    ["too few entries", general("2 2 3", "1 1 1"), /:3: too few entries.*after 1.*calls for 3/],
    ["too many entries", general("2 2 1", "1 1 1", "", "2 2 1"), /:5: too many entries/],
    ["an entry in a trailer", general("2 2 1", "1 1 1", "End", "2 2 1"), /:5: too many entries/],
    ["a row out of range", general("2 2 2", "1 1 1", "3 1 1"), /:4: row index 3 is out of range/],
    [
      "an index past 2³²",
      general("2 2 2", "1 1 1", "1 4294967297 1"),
      /:4: column index 4294967297/,
    ],
    ["a fractional index", general("2 2 2", "1 1 1", "1.5 1 1"), /:4: .*whole number.*"1.5"/],
    ["a grouped index", general("2000 2 1", "1,000 1 1"), /:3: .*whole number.*"1,000"/],
    ["text for a number", general("2 2 2", "1 1 1", "2 2 1.5x"), /:4: expected a number.*"1.5x"/],
    ["a missing value", general("2 2 2", "1 1 1", "2 2"), /:4: "2 2" has too few fields/],
    ["a field too many", general("2 2 2", "1 1 1", "2 2 1 0"), /:4: .* has too many fields/],
    ["commas between fields", general("2 2 1", "1,1,1"), /:3: .*separated by blanks/],
    [
      "thousands beside points",
      general("2 2 2", "1 1 1,250", "2 2 0.5"),
      /:3: .*separate thousands/,
    ],
    ["thousands in integers", file("array integer general", "1 1", "1,000"), /:3: .*thousands/],
    ["control characters", general("1 1 1", "1 1 \x1b[2J"), /:3: .*found "\?\[2J"/],
    ["an endless line", general("1 1 1", "1".repeat(17 * 2 ** 20)), /:3: this line is longer/],
    ["10⁸ entries that never come", general("9 9 100000000", "1 1 1"), /:3: too few entries/],
  ])("names the file, line and cause for %s", async ([, text, message]) => {
    const before = heapUsage().usedBytes;
    for (const read of [sparse, dense]) {
      const error = await read(text).catch((thrown) => thrown);
      expect(error.code).toBe("format");
      expect(error.message).toMatch(/^a\.mtx:\d+: /);
      expect(error.message).toMatch(message);
    }
    expect(heapUsage().usedBytes).toBe(before);
  });

  it.for([
    general("9 9 1000000000000"),
    general("1000000000000 9 0"),
    general("9 1000000000000 0"),
    general("2000000000 1 0"),
    general("9 9 400000000"),
    file("array real general", "1000000 1000000"),
    file("array real symmetric", "30000 30000"),
  ])("refuses a size beyond the limits at its size line (%#)", async (text) => {
    const refusal = { code: "memory", message: expect.stringMatching(/^a\.mtx:2: .*limit/) };
    await expect(sparse(text)).rejects.toMatchObject(refusal);
    await expect(dense(text)).rejects.toMatchObject(refusal);
  });

  it("refuses to drop imaginary parts, and options that it does not know", async () => {
    const complex = file("coordinate complex general", "1 1 0");
    await expect(sparse(complex, { dtype: "f32" })).rejects.toThrow(/--dtype c64.*dtype: "c64"/);
    await expect(sparse(CLEAN, { indexBase: 2 as 1 })).rejects.toThrow("indexBase must be one of");
    await expect(sparse(CLEAN, { dtype: "i32" as "f32" })).rejects.toThrow("dtype must be one of");
  });

  it("meets any damage with a matrix or an error of its own", async () => {
    const edit = fc.tuple(fc.nat(CLEAN.length), fc.constantFrom(..."019.,-+eD% \t\r\n\0x", ""));
    await fc.assert(
      fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), async (edits) => {
        const text = edits.reduce((t, [at, c]) => t.slice(0, at) + c + t.slice(at + 1), CLEAN);
        const result = await sparse(text).catch((error) => error);
        if (result instanceof Error) expect(result).toMatchObject({ code: "format" });
        else expect(result.columns.every((j: number) => j >= 0 && j < result.cols)).toBe(true);
      }),
      { seed: 3, numRuns: 1000 },
    );
  });
});
