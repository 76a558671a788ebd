import { ArgumentError, complex, dual, heapUsage, pack, scalar, View } from "@sitos/core";
import { deviceCounts } from "@sitos/core/internal";
import { describe, expect, it } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import {
  abs,
  axpby,
  axpy,
  fill,
  mult,
  reciprocal,
  rot,
  rotg,
  scal,
  swap,
  update,
} from "../index.ts";
import {
  bar,
  Fixture,
  FLOAT_TYPES,
  NOT_A_NUMBER,
  numbersIn,
  PLACINGS,
  plus,
  times,
} from "../operands/testing.ts";

describe.for(spaces)("elementwise Level 1 on $name", ({ name, space, available }) => {
  const test = it.skipIf(!available);
  const onDevice = name === "webgpu";
  const dispatches = () => (space && deviceCounts(space)?.dispatches) ?? 0;

  describe.for(FLOAT_TYPES)("%s", (dtype) => {
    const f = new Fixture(dtype, space);
    const [xs, ys, zs] = [1, 2, 3].map((seed) => f.entries(seed));
    const [[alpha, a], [beta, b]] = [f.coefficient(2, -1), f.coefficient(-1, 3)];

    test("combines vectors of every length around the SIMD and workgroup widths", async () => {
      for (const n of [0, 1, 3, 4, 7, 8, 9, 255, 257, 1025, 20_001]) {
        const [x, y, z] = [xs, ys, zs].map((entries) => f.view([n], entries));
        update(x, y, z, { alpha, beta, gamma: -1 });
        const expected = f.list([n], (i, j) =>
          plus(times(a, xs(i, j)), times(b, ys(i, j)), times([-1, 0], zs(i, j))),
        );
        expect((await numbersIn(z)).join()).toBe(expected.join());
      }
    });

    test("multiplies, rotates and swaps multivectors of mixed layouts", async () => {
      const shape = [9, 5];
      for (const [k, placing] of PLACINGS.slice(0, onDevice ? 1 : 4).entries()) {
        const [x, y] = [f.view(shape, xs, placing), f.view(shape, ys, PLACINGS[(k + 2) % 4])];
        mult(f.view([9], zs), x, y, { alpha, beta });
        const product = (i: number, j: number) =>
          plus(times(a, zs(i, 0), xs(i, j)), times(b, ys(i, j)));
        rot(x, y, { c: 3, s: alpha });
        swap(x, y);
        expect(await numbersIn(y)).toEqual(
          f.list(shape, (i, j) => plus(times([3, 0], xs(i, j)), times(a, product(i, j)))),
        );
        expect(await numbersIn(x)).toEqual(
          f.list(shape, (i, j) =>
            plus(times([3, 0], product(i, j)), times([-1, 0], bar(a), xs(i, j))),
          ),
        );
      }
    });

    test("takes magnitudes and reciprocals, in place too", async () => {
      const x = f.view([2], (i) =>
        f.isComplex ? [[3, -4] as const, [0, 2] as const][i] : [[-5, 2][i], 0],
      );
      const magnitudes = View.zeros([2], { dtype: f.real, space });
      abs(x, magnitudes);
      expect(await numbersIn(magnitudes)).toEqual([expect.closeTo(5, 5), 2]);
      reciprocal(x, x);
      const expected = f.isComplex ? [0.12, 0.16, 0, -0.5] : [-0.2, 0.5];
      expect(await numbersIn(x)).toEqual(expected.map((value) => expect.closeTo(value, 6)));
    });

    test("finds rotations of zeros, and of huge and tiny numbers", async () => {
      const huge = f.real === "f32" ? 2 ** 120 : 2 ** 1000;
      const firsts = [3, -3, 0, 0, -7, 3 * huge, 3 / huge];
      const seconds = [4, 4, -2, 0, 0, 4 * huge, 4 / huge];
      // Complex operands are turned a quarter, which turns r and leaves s.
      const turned = (values: number[]) =>
        f.view([7], (i) => (f.isComplex ? [0, values[i]] : [values[i], 0]));
      const [first, second, s] = [turned(firsts), turned(seconds), f.view([7], NOT_A_NUMBER)];
      const c = View.zeros([7], { dtype: f.real, space });
      rotg(first, second, c, s);
      const near = (values: number[]) => values.map((value) => expect.closeTo(value, 6));
      const [sines, lengths] = [
        [0.8, -0.8, -1, 0, 0, 0.8, 0.8],
        [5, -5, 2, 0, -7, 5, 5],
      ];
      const units = [1, 1, 1, 1, 1, huge, 1 / huge];
      expect(await numbersIn(c)).toEqual(near([0.6, 0.6, 0, 1, 1, 0.6, 0.6]));
      expect(await numbersIn(second)).toEqual(f.list([7], () => [0, 0]));
      const isTurned = (i: number) => f.isComplex && i !== 2;
      expect(await numbersIn(s)).toEqual(
        near(f.list([7], (i) => (f.isComplex && i === 2 ? [0, 1] : [sines[i], 0]))),
      );
      const r = (await numbersIn(first)).map((x, k) => x / units[f.isComplex ? k >> 1 : k] / 8);
      expect(r).toEqual(
        near(f.list([7], (i) => (isTurned(i) ? [0, lengths[i] / 8] : [lengths[i] / 8, 0]))),
      );
    });
  });

  const f32 = (data: number[], shape?: number[]) => View.from(data, { dtype: "f32", space, shape });

  test("does not read a term whose coefficient is 0", async () => {
    const before = dispatches();
    const [x, y] = [f32([1, 2]), f32([Number.NaN, Infinity])];
    axpy(y, x, { alpha: 0 });
    axpby(x, y, { alpha: 3 });
    expect(await numbersIn(y)).toEqual([3, 6]);
    fill(x, Number.NaN);
    scal(x, { alpha: -0 });
    expect(await numbersIn(x)).toEqual([0, 0]);
    if (onDevice) expect(dispatches()).toBeGreaterThan(before);
  });

  test("takes coefficients from views, one for all columns or one for each", async () => {
    const [X, Y] = [f32([1, 2, 3, 4], [2, 2]), f32([Number.NaN, 1, Number.NaN, 2], [2, 2])];
    axpby(X, Y, { alpha: f32([10], []), beta: f32([0, -1]) });
    expect(await numbersIn(Y)).toEqual([10, 19, 30, 38]);
  });

  test("works in place on the same elements, and on columns of one matrix", async () => {
    const X = f32([1, 2, 3, 4], [2, 2]);
    axpy(X.subview("all", 0), X.subview("all", 0));
    swap(X.subview("all", 0), X.subview("all", 1));
    expect(await numbersIn(X)).toEqual([2, 2, 4, 6]);
  });

  test("works on packs and duals", async () => {
    const packs = { dtype: pack("f32", 2), space };
    const y = View.from([1, 1, 1, 1], packs);
    axpy(View.from([1, 2, 3, 4], packs), y, { alpha: scalar(packs.dtype, [10, 100]) });
    expect(await numbersIn(y)).toEqual([11, 201, 31, 401]);
    const x = View.from([2, 1], { dtype: dual("f32"), space });
    reciprocal(x, x);
    expect(await numbersIn(x)).toEqual([0.5, -0.25]);
  });
});

describe("the operands of elementwise Level 1", () => {
  it("may be typed arrays, which may overlap, and leave nothing on the heap", () => {
    const before = heapUsage();
    const data = Float64Array.of(1, 2, 3, 4);
    axpy(data.subarray(0, 3), data.subarray(1), { alpha: 10 });
    expect([...data]).toEqual([1, 12, 23, 34]);
    expect(() => axpy(data, new Float64Array(3))).toThrow(ArgumentError);
    expect(heapUsage().usedBytes).toBeLessThanOrEqual(before.usedBytes);
  });

  it("are refused with the reason, and left unchanged", async () => {
    const x = View.from([1, 2, 3, 4]);
    const data = new Float64Array(4);
    const refusals: [() => void, RegExp][] = [
      [() => axpy(x, View.zeros([3])), /y must have shape \[4\], as x has, but has shape \[3\]/],
      [
        () => axpy<"f32" | "f64">(View.zeros([4], { dtype: "f32" }), x),
        /y holds f64, but x holds f32/,
      ],
      [() => axpy(x.subview([0, 3]), x.subview([1, 4])), /y overlaps x/],
      [() => axpy(x, x.readOnly()), /y is read-only/],
      [() => axpy(x, x, 2 as never), /options must be an object/],
      [() => axpy(x, x, { alpha: complex(0, 1) }), /alpha must be a real number/],
      [() => axpy([1, 2, 3, 4] as never, x), /x must be a View or a typed array/],
      [() => scal(x, {} as never), /alpha must be a real number/],
      [() => scal(x, { alpha: x.subview(0) }), /x overlaps alpha/],
      [() => scal(x, { alpha: View.zeros([4]) }), /needs one, or one per column/],
      [() => scal(View.zeros([1], { dtype: "i32" }), { alpha: 2 }), /floating-point/],
      [() => rot(x, x, { c: 1, s: 0 }), /y overlaps x/],
      [() => swap(data.subarray(0, 2), data.subarray(1, 3)), /y overlaps x/],
    ];
    for (const [call, message] of refusals) expect(call).toThrow(message);
    expect(await numbersIn(x)).toEqual([1, 2, 3, 4]);
  });
});
