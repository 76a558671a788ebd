/** Corners of JavaScript in which a compiled kernel could silently mean something else. */
import {
  dual,
  int,
  kernel,
  pack,
  parallelFor,
  parallelReduce,
  range,
  teams,
  View,
} from "@sitos/core";
import { minify_sync } from "terser";
import { describe, expect, it } from "vitest";
import { spaces } from "../spaces.ts";

const X = [1, 2.5, -3, 4, 7, 0, 9, -0.5];
const compile = (source) => new Function(`return ${source}`)();
const sourceOf = (body) => `(i, { x, y, n }, { any, all, slice }) => { ${body} }`;

/** What the JavaScript engine leaves in y. */
function inJavaScript(body) {
  const y = X.map(() => 0);
  const tools = { slice: (view, begin) => view.slice(begin), any: Boolean, all: Boolean };
  for (const i of X.keys()) compile(sourceOf(body))(i, { x: X, y, n: X.length }, tools);
  return y;
}

describe.for(spaces)("on $name", ({ space, available }) => {
  const test = it.skipIf(!available);

  async function compiled(source, dtype = "f32") {
    const x = View.from(X, { dtype, space });
    const y = View.zeros(x.shape, { dtype, space });
    parallelFor(range(x.size), kernel("corner", compile(source)), { x, y, n: int(X.length) });
    return [...(await y.read())];
  }

  test.for([
    `let lo = 0, hi = n - 1;
     while (lo <= hi) { const mid = (lo + hi) >>> 1; if (mid < i - 2) lo = mid + 1; else hi = mid - 1; }
     y[i] = hi;`,
    "y[i] = Math.min(i - 4, 4e9) + Math.max(i - 4, i >>> 0) + ((i - 7) % (n >>> 0));",
    "let s = 0; for (let k = 0; k < n; k++) { let t; if (k === 0) t = 5; s += t || 0; } y[i] = s;",
    "let s = 0; for (let k = 0; k <= 2147483639 + n; k++) { if (k * k > i) break; s++; } y[i] = s;",
    "const a = [0, 3, 0]; let k = i & 1; a[k++] ||= 5; y[i] = a[0] + 10 * a[1] + 100 * k;",
    "const a = [1, 2, 3]; let s = 0; for (const v of a) { s += v; a[2] = i; } y[i] = s + a.map((v) => v)[2];",
    "const j = Math.min(Math.max(Math.floor(x[i]), 0), n - 2); y[i] = x[j] + x[j + 1];",
    "const f = function g(k) { return k > 0 ? k * g(k - 1) : 1; }; y[i] = f(4);",
    "const from = i % 3 ? (i % 2 ? x : slice(x, 2)) : y; y[i] = from[i % 3 ? 1 : i] + from.length;",
  ])("%s", async (body) => {
    expect(await compiled(sourceOf(body))).toEqual(inJavaScript(body));
  });

  test.for([
    "const f = (v, k) => v[k] * v[0] + v.length; y[i] = f(slice(x, i), 0);",
    "const f = function (a) { a[0] += 1; return a[0] * a[1]; }; y[i] = f([x[i], 2]);",
    "const g = (v, k) => { y[i] += v[i] * k; }; g(x, 1); if (i > 2) g(x, 2); else g(y, 2);",
    "var row = x, twice = (v) => v * 2; y[i] = twice(row[i]) + twice(row[0]);",
  ])("after terser: %s", async (body) => {
    const { code } = minify_sync(`globalThis.f = ${sourceOf(body)}`, { module: true });
    expect(await compiled(code.replace(/^globalThis.f=|;$/g, ""))).toEqual(inJavaScript(body));
  });

  test.for([
    "let r = x[i]; while ((r *= 0.5) > 0.3); y[i] = r;",
    "let k = 0; while (k++ < x[i]); y[i] = k;",
    "let r = x[i]; do r -= 2; while (r > 0); y[i] = r;",
    "let r = x[i]; if (r > 0) y[i] = all(r > 0) && !any(r < 0) ? 1 : 2;",
    "let r = x[i]; while (r < 5) { r += 1; if (n > 3) break; } y[i] = r;",
  ])("lane by lane: %s", async (body) => {
    expect(await compiled(sourceOf(body), pack("f32", 4))).toEqual(inJavaScript(body));
  });

  test("a floored NaN or infinity is no valid index", async () => {
    for (const value of ["x[5] / (x[0] - 1)", "1 / x[5]", "x[0] * 2 ** 32"]) {
      await expect(compiled(sourceOf(`y[Math.floor(${value})] = 1;`))).rejects.toThrow(
        /out of bounds/,
      );
    }
  });

  const total = (policy, body, args, reducer) =>
    parallelReduce(policy, kernel("total", body), args, { reducer });

  test("conditions join bit by bit, and ones count in integers", async () => {
    expect(await total(range(4, { space }), (i) => i > 0, {}, "bitXor")).toBe(true);
    const x = View.zeros([1], { dtype: "f32", space });
    expect(await total(range(2 ** 24 + 1), () => 1, { x })).toBe(2 ** 24 + 1);
  });

  test("a team's range may end at the largest index, and what it shares may be floating", async () => {
    const body = (team, { end }) => [
      team.teamVectorReduce(end - 5, end, (j) => j !== 0),
      team.single(() => 100_000) * 100_000,
    ];
    expect(await total(teams(1, { space }), body, { end: int(2 ** 31 - 1) })).toEqual([5, 1e10]);
  });

  test("a dual's zero partial stays zero at an infinite slope", async () => {
    const x = View.zeros([1], { dtype: dual("f32"), space });
    expect((await total(range(1), (i, { x }) => Math.sqrt(x[i]) ** 2, { x })).components).toEqual([
      0, 0,
    ]);
  });
});

describe("what cannot mean the same is refused", () => {
  const args = { x: View.from(X), y: View.zeros([8]), n: int(8) };

  it.for([
    ["const f = () => { if (i > 3) return i; return null; }; y[i] = f() === null;", /no undefined/],
    ["const w = i > 3 ? x[i] : undefined; if (w) y[i] = 1;", /no undefined/],
    ["let best; if (i > 3) best = 5; y[i] = best ?? 7;", /no undefined/],
    ["let row; if (i > 3) row = x; y[i] = row[0];", /Only numbers can be reassigned/],
    ["let row = x; row = y;", /Only numbers can be reassigned/],
    ["y[i] = (i > 3 ? x : 1)[0];", /a view on one path/],
    ["y[i] = x === y;", /Views cannot be compared/],
  ])("%s", ([body, message]) => {
    expect(() => parallelFor(range(8), kernel("k", compile(sourceOf(body))), args)).toThrow(
      message,
    );
  });

  it("as is a reducer that does not fit the term", async () => {
    const pair = kernel("pair", (i) => ({ value: i, index: i, tag: 1 }));
    const reduce = (reducer) => parallelReduce(range(2), pair, {}, { reducer });
    await expect(reduce({ value: "max" })).rejects.toThrow(/name every member/);
    await expect(reduce("minLocation")).rejects.toThrow(/\{ value, index \}/);
  });

  it("as are arguments that could not be passed faithfully", () => {
    const write = kernel("write", (i, { a, b }) => {
      a[i] = b[i];
    });
    const a = new Float64Array(4);
    const launch = (given) => parallelFor(range(2), write, given);
    expect(() => launch({ a, b: a.subarray(2) })).toThrow(/overlaps another/);
    expect(() => launch(new (class Holder {})())).toThrow(/args is a Holder/);
    const reentrant = Object.defineProperty({ a }, "b", {
      enumerable: true,
      get: () => launch({ a, b: a }),
    });
    expect(() => launch(reentrant)).toThrow(/another launch is reading/);
    launch({ a, b: Float64Array.of(1, 2) });
    expect([...a]).toEqual([1, 2, 0, 0]);
  });
});

it("runs each index once even if the kernel overwrites the policy's work", async () => {
  const length = 2_000_000;
  const erase = kernel("erase", (i, { work, counts }) => {
    counts[i] += 1;
    work[i] = 0;
  });
  const offsets = Int32Array.from({ length: length + 1 }, (_, i) => 5 * i);
  const [work, counts] = [View.from(offsets), View.zeros([length], { dtype: "i32" })];
  parallelFor(range(length, { work }), erase, { work, counts });
  expect((await counts.read()).every((count) => count === 1)).toBe(true);
});
