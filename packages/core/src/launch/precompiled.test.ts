import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { compileForHost, numberType } from "@sitos/compiler";
import { afterAll, describe, expect, it } from "vitest";
import { Shelf } from "./precompiled.ts";

const x = {
  kind: "view",
  element: numberType("f64"),
  extents: [null],
  strides: [1],
  access: "read-write",
  allocation: 0,
};

function signatureOf({ value = 0, helper = "(v) => v + 1", checked = false } = {}) {
  const uses = { f: { name: "f", source: helper } };
  return {
    kernel: { name: "k", source: "(i, { x, c }, { f }) => f(x[i]) * c", uses },
    arguments: { kind: "struct", fields: { x, c: { kind: "constant", value } } },
    policy: { kind: "range" },
    pattern: { kind: "reduce", reducer: { kind: "constant", value: "sum" } },
    checked,
  };
}

describe("a shelf of compiled kernels", () => {
  const root = mkdtempSync(join(tmpdir(), "sitos-shelf-"));
  afterAll(() => rmSync(root, { recursive: true }));

  /** A shelf whose programs all have the cost −1, which no compiled one has. */
  function marked(signature) {
    const folder = mkdtempSync(join(root, "kernels-"));
    const url = pathToFileURL(`${folder}/`);
    new Shelf(url, true).programFor(signature);
    for (const path of readdirSync(folder).map((file) => join(folder, file))) {
      writeFileSync(path, JSON.stringify({ ...JSON.parse(readFileSync(path, "utf8")), cost: -1 }));
    }
    return new Shelf(url);
  }

  it("gives back the very program that the compiler made", () => {
    const { print, ...stored } = marked(signatureOf()).programFor(signatureOf());
    const { print: expectedPrint, ...compiled } = compileForHost(signatureOf());
    expect(stored).toEqual({ ...compiled, cost: -1 });
    expect(print()).toBe(expectedPrint());
  });

  it.each([
    [{ value: 0 }, { value: -0 }],
    [{ value: Number.NaN }, { value: Number.POSITIVE_INFINITY }],
    [{}, { helper: "(v) => v + 2" }],
    [{}, { checked: true }],
    [{ checked: true }, { checked: true }],
  ])("compiles afresh when it was filled with %o and is asked for %o", (filled, asked) => {
    expect(marked(signatureOf(filled)).programFor(signatureOf(asked)).cost).toBeGreaterThan(0);
  });

  it("compiles when its folder is missing", () => {
    const shelf = new Shelf(pathToFileURL(join(root, "missing/")));
    expect(shelf.programFor(signatureOf()).bytes).toEqual(compileForHost(signatureOf()).bytes);
  });
});
