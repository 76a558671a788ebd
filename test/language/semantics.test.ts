import {
  constant,
  generatedCode,
  helper,
  int,
  kernel,
  parallelFor,
  parallelReduce,
  parallelScan,
  range,
  uint,
  View,
} from "@sitos/core";
import { describe, expect, it } from "vitest";
import { spaces } from "../spaces.ts";

describe.for(spaces)("the kernel language on $name", ({ name, space, available }) => {
  const test = it.skipIf(!available);
  const vector = (values, dtype) => View.from(values, { dtype, space });

  /** What a body returns for index 0. Taking the maximum of one term changes nothing. */
  const evaluate = (body, args = {}, uses = {}) =>
    parallelReduce(range(1, { space }), kernel("probe", uses, body), args, { reducer: "max" });

  test("keeps a plain loop's order", async () => {
    const inOrder = (_, { x }) => {
      let sum = 0;
      for (let k = 0; k < x.length; k++) sum += x[k];
      return sum;
    };
    const x = vector([2 ** 24, ...Array(64).fill(1), -(2 ** 24)], "f32");
    expect(await evaluate(inOrder, { x })).toBe(0);
  });

  test("joins a declared reduction by a fixed tree on CPUs, whatever the stride", async () => {
    const declared = (_, { x }, { reduce }) => reduce(0, x.length, (k) => x[k], "sum", 2);
    const values = [2 ** 24, 1, -(2 ** 24), 1, 0.5];
    const strided = vector(
      values.flatMap((value) => [value, 0]),
      "f32",
    ).subview([0, 10, 2]);
    const expected = name === "webgpu" ? 1.5 : 2.5;
    expect(await evaluate(declared, { x: vector(values, "f32") })).toBe(expected);
    expect(await evaluate(declared, { x: strided })).toBe(expected);
  });

  test("computes plain numbers and literals in the width that they meet", async () => {
    const scaled = (_, { a, x }) => (a * 3 + 0.1) * x[0];
    const single = Math.fround(Math.fround(Math.fround(0.7) * 3) + Math.fround(0.1));
    expect(await evaluate(scaled, { a: 0.7, x: vector([1], "f32") })).toBe(single);
    expect(await evaluate(scaled, { a: 0.7, x: vector([1], "f64") })).toBe(0.7 * 3 + 0.1);
  });

  test("makes a variable floating unless it is used as an integer", async () => {
    const grow = (i) => {
      let power = 1;
      let wrapped = 1;
      for (let k = i; k < 40; k++) {
        power *= 2;
        wrapped *= 3;
      }
      return { power, wrapped: wrapped + i };
    };
    expect(await evaluate(grow)).toEqual({
      power: 2 ** 40,
      wrapped: Number(BigInt.asIntN(32, 3n ** 40n)),
    });
  });

  test("divides integers as floats, and exactly when the result is truncated", async () => {
    const divide = (_, { a, b, big }) => [
      a / b,
      (a / b) | 0,
      Math.floor(-a / b),
      (a / (b - b)) | 0,
      (big / 3) >>> 0,
    ];
    const args = {
      a: int(2 ** 31 - 1),
      b: int(2),
      big: uint(2 ** 32 - 1),
      width: vector([0], "f32"),
    };
    expect(await evaluate(divide, args)).toEqual([2 ** 30, 2 ** 30 - 1, -(2 ** 30), 0, 0x55555555]);
  });

  test("reinterprets and counts bits", async () => {
    const bits = (_, { x, k }, t) => {
      const [low, high] = t.f64Bits(x);
      const counts = [t.popcount(k), t.ctz32(k), t.ctz32(k - k), t.mulHigh(k, 0xfffffff0)];
      return {
        counts,
        casts: [t.f64FromBits(low + 1, high), t.f32Bits(x), t.f32FromBits(k), t.toF32(1 / x)],
      };
    };
    expect(await evaluate(bits, { x: 1.5, k: uint(0x40200000) })).toEqual({
      counts: [2, 21, 32, 0x401ffffb],
      casts: [1.5 + 2 ** -52, 0x3fc00000, 2.5, Math.fround(2 / 3)],
    });
  });

  test("shifts and takes f64s apart in vectorised loops", async () => {
    const mangle = kernel("mangle", (i, { x, k, by }, { f64Bits, f64FromBits }) => {
      const [low, high] = f64Bits(x[i]);
      k[i] = ((high << by) >> 20) ^ (low >>> by) ^ (1 << k[i]);
      x[i] = f64FromBits(low + 1, high ^ (1 << 31));
    });
    const values = Float64Array.from({ length: 11 }, (_, i) => 1 + i / 10);
    const words = new Int32Array(values.buffer);
    const [x, k] = [vector(values, "f64"), vector([...values.keys()], "i32")];
    parallelFor(range(11), mangle, { x, k, by: int(35) });
    const expected = (_, i) => ((words[2 * i + 1] << 3) >> 20) ^ (words[2 * i] >>> 3) ^ (1 << i);
    expect(await k.read()).toEqual(Int32Array.from(values, expected));
    expect(await x.read()).toEqual(
      values.map((value) => -value - 2 ** (Math.floor(Math.log2(value)) - 52)),
    );
  });

  test.for(["f32", "f64"])("compares an %s NaN as JavaScript does", async (dtype) => {
    const compare = (_, { x }) => {
      const [nan, same, one] = [x[0], x[0], x[1]];
      return [
        nan !== same,
        nan === same,
        nan !== one,
        nan === one,
        nan < one,
        nan >= one,
        !nan,
      ].map((c) => c | 0);
    };
    expect(await evaluate(compare, { x: vector([Number.NaN, 1], dtype) })).toEqual([
      1, 0, 1, 0, 0, 0, 1,
    ]);
  });

  test("gives each call of a helper its own types, and resolves nested lists", async () => {
    const square = helper("square", (x) => x * x);
    const norm = helper(
      "norm",
      { square },
      ({ square, re, im }, z) => square(re(z)) + square(im(z)),
    );
    const both = (_, { k, z }, { square, norm }) => [square(k), norm(z[0])];
    const args = { k: int(65_537), z: vector([3, 4], "c64") };
    expect(await evaluate(both, args, { square, norm })).toEqual([131_073, 25]);
  });

  test("drops the branches that constants rule out, before they are typed", async () => {
    const choose = (_, { mode, x, extra }) => {
      if (mode === "plain") return x[0];
      return extra === undefined ? -x[0] : extra[0];
    };
    const x = vector([5], "i32");
    expect(await evaluate(choose, { mode: "plain", x })).toBe(5);
    expect(await evaluate(choose, { mode: "other", x })).toBe(-5);
    expect(await evaluate(choose, { mode: constant("other"), x, extra: vector([8], "i32") })).toBe(
      8,
    );
  });

  test("knows at compile time which extents are compiled in, and where it runs", async () => {
    const known = (_, { M }, { isConstant, onDevice }) =>
      [isConstant(M.length), isConstant(M[0].length - 1), onDevice].map((c) => c | 0);
    const M = View.zeros([2, 3], { dtype: "f32", space });
    const device = Number(name === "webgpu");
    expect(await evaluate(known, { M })).toEqual([0, 0, device]);
    expect(await evaluate(known, { M: constant(M) })).toEqual([1, 1, device]);
    expect(await evaluate(known, { M: constant(M, { batched: true }) })).toEqual([0, 1, device]);
  });

  test("has local arrays, slices, transposes and lists of views", async () => {
    const gather = (_, { M, list, n, at }, { array, slice, transposed, unroll }) => {
      const copy = array([n, 2]);
      for (let r = 0; r < n; r++) for (let c = 0; c < 2; c++) copy[r][c] = transposed(M)[r][c] / 2;
      const weights = [
        [1, 10],
        [100, 1000],
      ];
      let total = 0;
      for (const view of list) total += view[0] * weights[at][1 - at];
      const corner = slice(slice(M, 1), 1, 3, 1);
      return [
        copy[at + 1][at],
        total,
        corner[0][1],
        corner.shape[1],
        unroll(2, (k) => list[k].length)[1],
      ];
    };
    const M = View.from([1, 2, 3, 4, 5, 7], { shape: [2, 3], dtype: "f32", layout: "left", space });
    const list = [vector([1], "i32"), vector([2, 0, 0], "f32")];
    expect(await evaluate(gather, { M, list, n: constant(3), at: int(1) })).toEqual([
      3.5, 300, 7, 2, 3,
    ]);
  });

  test("sees a write through another view of the same storage", async () => {
    const shift = kernel("shift", (_, { from, to }) => {
      for (let k = 0; k < to.length; k++) to[k] = from[k] + 1;
    });
    const x = View.zeros([20], { dtype: "f32", space });
    parallelFor(range(1), shift, { from: x.subview([0, 19]), to: x.subview([1, 20]) });
    expect([...(await x.read())]).toEqual([...Array(20).keys()]);
  });

  test("has JavaScript's Math", async () => {
    const all = (_, { x }) => [
      Math.exp(x),
      Math.log(x),
      Math.sin(x),
      x ** 1.5,
      Math.atan2(x, 2),
      Math.hypot(x, 1, 2),
      7.5 % x,
    ];
    const results = await evaluate(all, { x: 1.7 });
    for (const [k, expected] of all(0, { x: 1.7 }).entries())
      expect(results[k]).toBeCloseTo(expected, 14);
  });
});

describe("a compile error", () => {
  const outside = 2;
  const args = { x: View.zeros([4]), z: View.zeros([4], { dtype: "c128" }), n: 3 };
  const messageOf = (body, extra) => {
    try {
      parallelFor(range(1), kernel("broken", body), { ...args, ...extra });
    } catch (error) {
      expect(error.code).toBe("kernel");
      return error.message;
    }
    return "no error";
  };

  it("names the kernel, quotes the source with a caret, and says what to do", () => {
    const body = new Function("return (i, { x }) => {\n  x[i] = 2 * outside;\n}")();
    expect(messageOf(body)).toBe(
      'Kernel "broken": "outside" is defined outside. A kernel sees only its parameters and ' +
        "Math: pass a value as an argument, and list a helper where the kernel is defined.\n" +
        "  x[i] = 2 * outside;\n" +
        "             ^^^^^^^",
    );
  });

  it.for([
    [(i, { x }) => (x[i] = outside), /defined outside/],
    [(_, { x, n }) => x[n], /must be an integer.*int\(n\)/],
    [(i, { x }) => x[i / 2], /truncate with `\| 0`/],
    [(i, { y }) => y[i], /there is no "y", only x, z, n/],
    [(i, { x, z }) => (x[i] = z[i]), /complex<f64> does not fit into f64/],
    [(i, { z }) => z[i] < 1, /complex has no "less"/],
    [(i, { x, z }) => (i > 0 ? x : z)[i], /one rank and element type/],
    [(i, { x }) => x[i][0], /Expected a view or array/],
    [(_, { x }) => x + 1, /Expected a number, but this is the view x/],
    [(_, { x }) => x.fill(0), /but no "fill"/],
    [() => new Float64Array(3), /use array\(n\)/],
    [(i, _, { array }) => array(i), /known at compile time/],
    [() => Math.random(), /not reproducible/],
    [(i, _, { prefix }) => prefix(i), /only the kernel of a parallelScan/],
    [async () => 0, /cannot be async/],
    [Math.sin, /source cannot be read/],
    [
      (i) => {
        const factorial = (k) => (k > 1 ? k * factorial(k - 1) : 1);
        return factorial(i);
      },
      /recursion must end at compile time/,
    ],
    [
      (i) => {
        if (i > 0) throw 1;
      },
      /Write a status into a view/,
    ],
  ])("explains mistake %#", ([body, message]) => {
    expect(messageOf(body)).toMatch(message);
  });

  it("refuses a write to a read-only view, and names the helper that it is in", () => {
    const clear = helper("clear", (view) => (view[0] = 0));
    const message = messageOf((_, { x, clear }) => clear(x), { x: args.x.readOnly(), clear });
    expect(message).toMatch(/^Kernel "broken", in "clear": x is read-only/);
  });

  it("refuses a reduction without a term, and a scan that would repeat a write", async () => {
    const partial = kernel("partial", (i) => (i > 0 ? i : undefined));
    await expect(parallelReduce(range(2), partial, {})).rejects.toThrow(/on every path/);
    const early = kernel("early", (i, { x }, { prefix }) => prefix(x[i]++));
    await expect(parallelScan(range(2), early, args)).rejects.toThrow(/may run twice/);
    await expect(parallelScan(range(2), partial, {})).rejects.toThrow(/must call prefix/);
  });
});

describe("generated code", () => {
  const axpy = kernel("axpy", (i, { a, x, y }) => {
    y[i] += a * x[i];
  });
  const args = (dtype) => ({ a: 2, x: View.zeros([9], { dtype }), y: View.zeros([9], { dtype }) });

  it.for([
    ["ir", "f64"],
    ["wgsl", "f32"],
  ])("can be printed as %s", ([language, dtype]) => {
    expect(generatedCode(range(9), axpy, args(dtype), { language })).toMatchSnapshot();
  });

  it("has no f64 in an f32 kernel with a plain number", () => {
    expect(generatedCode(range(9), axpy, args("f32"), { language: "wgsl" })).not.toContain("f64");
    expect(generatedCode(range(9), axpy, args("f64"), { language: "wgsl" })).toContain("f64_mul");
  });
});
