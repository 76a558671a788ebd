import { dual, heapUsage, pack, serial, threads, View } from "@sitos/core";
import { describe, expect, it } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import { dot, dotu, iamax, nrm1, nrm2, nrm2w, nrminf, sum } from "../index.ts";
import {
  bar,
  Fixture,
  FLOAT_TYPES,
  NOT_A_NUMBER,
  numbersIn,
  PLACINGS,
  times,
  total,
} from "../operands/testing.ts";

describe.for(spaces)("reductions on $name", ({ name, space, available }) => {
  const test = it.skipIf(!available);
  const onDevice = name === "webgpu";

  describe.for(onDevice ? (["f32", "c64"] as const) : FLOAT_TYPES)("%s", (dtype) => {
    const f = new Fixture(dtype, space);
    const [xs, ys] = [f.entries(1), f.entries(2)];
    const epsilon = f.real === "f32" ? 2 ** -23 : 2 ** -52;

    test("gives the inner product of vectors of any length", async () => {
      for (const n of [0, 1, 7, 8, 9, 17, 129, 2048, 2049, 30_000]) {
        const result = await dot(f.view([n], xs), f.view([n], ys));
        const parts = typeof result === "number" ? [result, 0] : [result.re, result.im];
        expect(parts).toEqual(total(n, (i) => times(bar(xs(i, 0)), ys(i, 0))));
      }
    });

    test("reduces each column of a multivector in any layout", async () => {
      const [n, k] = [4_501, 3];
      const size = (i: number, j: number) => Math.hypot(...xs(i, j));
      const peaks = [0, 2_048, 4_499];
      const spiked = (i: number, j: number) =>
        i >= peaks[j] && i % 2 === peaks[j] % 2 ? ([-9, 0] as const) : xs(i, j);
      for (const placing of name === "serial" && dtype === "f64"
        ? PLACINGS
        : PLACINGS.slice(0, 1)) {
        const [X, Y, Z] = [xs, ys, spiked].map((entries) => f.view([n, k], entries, placing));
        const into = f.view([k], NOT_A_NUMBER, "strided");
        dotu(X, Y, { into });
        expect(await numbersIn(into)).toEqual(
          f.list([k], (j) => total(n, (i) => times(xs(i, j), ys(i, j)))),
        );
        sum(X, { into });
        expect(await numbersIn(into)).toEqual(f.list([k], (j) => total(n, (i) => xs(i, j))));

        const norms = View.full([k], Number.NaN, { dtype: f.real, space });
        for (const [power, norm] of [
          [1, nrm1],
          [2, nrm2],
        ] as const) {
          norm(X, { into: norms });
          for (const [j, actual] of (await numbersIn(norms)).entries()) {
            const expected = total(n, (i) => [size(i, j) ** power, 0])[0] ** (1 / power);
            expect(Math.abs(actual / expected - 1)).toBeLessThan(200 * epsilon);
          }
        }
        nrminf(Z, { into: norms });
        expect(await numbersIn(norms)).toEqual([9, 9, 9]);
        const indices = View.zeros([k], { dtype: "i32", space });
        iamax(Z, { into: indices });
        expect(await numbersIn(indices)).toEqual(peaks);
      }
    });
  });

  describe.for(["f32", "f64"] as const)("extreme %s values", (dtype) => {
    const vector = (data: ArrayLike<number>) => View.from(data, { dtype, space });
    const [least, most] = dtype === "f32" ? [onDevice ? -120 : -149, 120] : [-1074, 1016];

    test("do not overflow or underflow in the 2-norm", async () => {
      const step = Math.ceil((most - least) / (onDevice ? 20 : 150));
      for (let exponent = least; exponent <= most + step; exponent += step) {
        const unit = 2 ** Math.min(exponent, most);
        const long = new Float64Array(5_000);
        [long[3], long[2_500], long[4_999]] = [3 * unit, -4 * unit, 12 * unit];
        expect((await nrm2(vector(long))) / unit).toBeCloseTo(13, dtype === "f32" ? 5 : 14);
      }
    });

    test("count on both sides of the limits at which the 2-norm rescales", async () => {
      for (const limit of dtype === "f32" ? [-40, 48] : [-450, 450]) {
        const long = new Float64Array(5_000);
        [long[0], long[3_000]] = [0.9 * 2 ** limit, 1.2 * 2 ** limit];
        expect((await nrm2(vector(long))) / 2 ** limit).toBeCloseTo(1.5, dtype === "f32" ? 5 : 14);
      }
    });

    test("leave the 2-norm right when they meet in one vector", async () => {
      const long = new Float64Array(7_000).fill(2 ** least);
      long[2_500] = 3;
      expect(await nrm2(vector(long))).toBeCloseTo(3, 6);
      long[5_000] = 2 ** most;
      expect((await nrm2(vector(long))) / 2 ** most).toBeCloseTo(1, 6);
      long[5_000] = -Infinity;
      expect(await nrm2(vector(long))).toBe(Infinity);
      long[0] = Number.NaN;
      expect(await nrm2(vector(long))).toBeNaN();
      expect(await nrm2(vector(long.fill(0)))).toBe(0);
    });

    test("rank NaN above infinity, and the first of equals first", async () => {
      const long = new Float64Array(5_000);
      expect(await iamax(vector(long))).toBe(0);
      [long[10], long[3_000]] = [-Infinity, Infinity];
      expect([await iamax(vector(long)), await nrminf(vector(long))]).toEqual([10, Infinity]);
      [long[2_100], long[4_200]] = [Number.NaN, Number.NaN];
      expect([await iamax(vector(long)), await nrminf(vector(long))]).toEqual([2_100, Number.NaN]);
    });
  });

  test("gives 0 for the norms of nothing, and −1 for its largest element", async () => {
    const x = View.zeros([0], { dtype: "f32", space });
    expect(await Promise.all([nrm1(x), nrm2(x), nrminf(x), iamax(x)])).toEqual([0, 0, 0, -1]);
    const into = View.full([2], Number.NaN, { dtype: "f32", space });
    sum(View.zeros([0, 2], { dtype: "f32", space }), { into });
    expect(await numbersIn(into)).toEqual([0, 0]);
    sum(View.zeros([3_000, 0], { dtype: "f32", space }), { into: x });
  });

  test("divides by the weights in the weighted norm", async () => {
    const [x, w] = [
      [6, -2],
      [2, 0.5],
    ].map((data) => View.from(data, { dtype: "f32", space }));
    expect(await nrm2w(x, w)).toBeCloseTo(5, 6);
  });

  test("works lane by lane on packs, and carries the derivatives of duals", async () => {
    const near = (...values: number[]) => values.map((value) => expect.closeTo(value, 6));
    const huge = 2 ** 100;
    const packs = View.from([3, 3 * huge, -4, 4 * huge], { dtype: pack("f32", 2), space });
    const [plain, scaled] = (await nrm2(packs)).components;
    expect([plain, scaled / huge]).toEqual(near(5, 5));
    expect((await nrminf(packs)).components).toEqual([4, 4 * huge]);
    await expect(iamax(packs)).rejects.toThrow(/lanes/);
    const duals = View.from([3, 1, -4, 0], { dtype: dual("f32"), space });
    expect((await nrm2(duals)).components).toEqual(near(5, 0.6));
    expect((await dot(duals, duals)).components).toEqual([25, 6]);
    expect(await iamax(duals)).toBe(1);
  });
});

describe("reductions", () => {
  it("give the same bits on serial and threads", async () => {
    const data = Float64Array.from({ length: 600_000 }, (_, k) => Math.sin(k));
    for (const layout of ["left", "right"] as const) {
      const [one, many] = [serial(), threads({ count: 3 })].map((space) => {
        const into = new Float64Array(2);
        nrm2(View.from(data, { space, layout, shape: [300_000, 2] }), { into });
        return into;
      });
      expect(one).toEqual(many);
      expect(one[0] ** 2 + one[1] ** 2).toBeCloseTo(
        data.reduce((sum, x) => sum + x * x),
        5,
      );
    }
  });

  it("find the largest element of a long vector", async () => {
    const x = new Float32Array(2_200_000).fill(1);
    x[2_199_001] = -2;
    expect([await iamax(x), await nrm1(x)]).toEqual([2_199_001, 2_200_001]);
  });

  it("take typed arrays, and leave nothing on the heap", async () => {
    const before = heapUsage().usedBytes;
    const ones = new Float32Array(10_000).fill(1);
    expect([await nrm2(ones), await dot(ones, ones)]).toEqual([100, 10_000]);
    const into = new Int32Array(1);
    iamax(Float64Array.of(1, -2), { into });
    expect(into[0]).toBe(1);
    expect(heapUsage().usedBytes).toBeLessThanOrEqual(before);
  });

  it("reject or throw with the reason", async () => {
    const X = View.zeros([4, 2]);
    await expect(nrm2(X)).rejects.toThrow(/one result per column. Pass \{ into \}/);
    await expect(dot(View.zeros([2]), View.zeros([3]))).rejects.toThrow(/y must have shape \[2\]/);
    expect(() => nrm2(X, { into: View.zeros([3]) })).toThrow(/into has 3 elements, but needs 2/);
    expect(() => nrm2(X, { into: X.subview(0) })).toThrow(/into overlaps x/);
    expect(() => iamax(X, { into: View.zeros([2]) as never })).toThrow(/into must hold i32/);
  });
});
