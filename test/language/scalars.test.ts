import {
  complex,
  defineScalar,
  dual,
  kernel,
  pack,
  parallelFor,
  parallelReduce,
  range,
  scalar,
  View,
} from "@sitos/core";
import * as math from "mathjs";
import { describe, expect, it } from "vitest";
import { spaces } from "../spaces.ts";

const tabulate = (length, at) => Array.from({ length }, (_, i) => at(i));

function expectClose(actual, expected, tolerance) {
  expect(actual.length).toBe(expected.length);
  const scale = (k) => Math.max(1, Math.abs(expected[k]));
  const misses = expected.filter(
    (value, k) => !(Math.abs(actual[k] - value) <= tolerance * scale(k)),
  );
  expect(misses, `got ${actual}`).toEqual([]);
}

const apply = kernel("apply", (i, { f, a, b, out }) => {
  out[i] = f(a[i], b[i]);
});

describe.for(spaces)("on $name", ({ name, space, available }) => {
  const test = it.skipIf(!available);

  /** f(a, b) for each element, all of one type. */
  async function map(dtype, f, as, bs = as) {
    const [a, b] = [as, bs].map((numbers) => View.from(numbers, { dtype, space }));
    const out = View.zeros(a.shape, { dtype, space });
    parallelFor(range(a.size), apply, { f, a, b, out });
    return [...(await out.read())];
  }

  describe("complex numbers", () => {
    const as = [
      [1, 2],
      [-3, 0.5],
      [-4, 0],
      [0.25, -7],
      [-2, -1],
    ].map((z) => math.complex(...z));
    const bs = [
      [3, -1],
      [0, 2],
      [5, 0],
      [-1, -1],
      [0.001, 9],
    ].map((z) => math.complex(...z));
    const parts = (numbers) => numbers.flatMap((z) => [math.re(z), math.im(z)]);

    test.for([
      ["(a + b)·(a − b) / b", (a, b) => ((a + b) * (a - b)) / b, "(a + b) * (a - b) / b"],
      ["reals mixed in", (a, b) => 2 * a - b / 4 + 1 / -a + 3, "2 * a - b / 4 + 1 / -a + 3"],
      ["abs and sqrt", (a, b) => Math.abs(b) + Math.sqrt(a), "abs(b) + sqrt(a)"],
      ["exp and log", (a, b) => Math.exp(a) + Math.log(b), "exp(a) + log(b)"],
      ["sin and cos", (a, b) => Math.sin(a) - Math.cos(b / 8), "sin(a) - cos(b / 8)"],
      ["equality", (a) => (a === -4 ? 1 : a !== a * 1 ? 2 : a), "a == -4 ? 1 : a"],
    ])("agree with mathjs on %s", async ([, f, formula]) => {
      const expected = parts(as.map((a, k) => math.evaluate(formula, { a, b: bs[k] })));
      expectClose(await map("c64", f, parts(as), parts(bs)), expected, 3e-6);
      if (name !== "webgpu")
        expectClose(await map("c128", f, parts(as), parts(bs)), expected, 4e-15);
    });

    test("divide without overflow, and scale an infinity without making NaN", async () => {
      expect(await map("c128", (a, b) => a / b, [1e300, 1e300], [2e300, 0])).toEqual([0.5, 0.5]);
      expect(await map("c128", (a) => 2 * a, [Infinity, 1])).toEqual([Infinity, 2]);
    });

    test("come as arguments of either width, and have parts", async () => {
      const rotate = kernel("rotate", (i, { z, by }, { conj, re, im, complex }) => {
        const turned = conj(z[i]) * by;
        z[i] = complex(im(turned), re(turned)) + conj(5) + im(7);
      });
      const z = View.from([1, 2], { dtype: "c64", space });
      parallelFor(range(1), rotate, { z, by: complex(0, 3) });
      expect([...(await z.read())]).toEqual([8, 6]);
    });
  });

  describe("packs", () => {
    /** A root by Newton's method: each lane needs its own number of steps, and some none. */
    const newton = (a, b) => {
      let x = a;
      let steps = 0;
      if (a > 0) {
        while (Math.abs(x * x - a) > 1e-4 * a && steps < 30) {
          x = 0.5 * (x + a / x);
          steps++;
        }
      } else {
        x = a < -1 || b === 0 ? Math.max(a, b) : Math.sqrt(-a);
      }
      return x + 1000 * steps;
    };

    const cases =
      {
        webgpu: [
          ["f32", 3],
          ["f32", 8],
          ["f64", 2],
        ],
      }[name] ??
      ["f32", "f64"].flatMap((dtype) => [2, 3, 4, 6, 8, 16].map((lanes) => [dtype, lanes]));

    test.for(cases)(
      "of %s × %i match scalar code lane by lane, and leak no NaN",
      async ([dtype, lanes]) => {
        const as = tabulate(5 * lanes, (k) => [90, -4, 1, 0, 1e4, -0.25, 0.01][k % 7]);
        const bs = tabulate(5 * lanes, (k) => k % 3);
        const packed = await map(pack(dtype, lanes), newton, as, bs);
        expect(packed).toEqual(await map(dtype, newton, as, bs));
        expectClose(
          packed,
          as.map((a, k) => newton(a, bs[k])),
          1e-6,
        );
      },
    );

    test("of integers, and masks of two widths, combine", async () => {
      const mix = kernel("mix", (i, { k, x }, { select, any, all }) => {
        const odd = (k[i] & 1) === 1;
        x[i] = select(odd && x[i] > 0, x[i] * k[i], (k[i] << 2) / 8);
        const isMixed = any(odd) && !all(odd);
        if (x[i] > 2) k[i] = isMixed ? -k[i] : 0;
      });
      const k = View.from([1, 2, 3, 5], { dtype: pack("i32", 4), space });
      const x = View.from([4, 4, -4, 0.5], { dtype: pack("f64", 4), space });
      parallelFor(range(1), mix, { k, x });
      expect([...(await x.read()), ...(await k.read())]).toEqual([4, 1, 1.5, 2.5, -1, 2, 3, -5]);
    });

    test.for([1, 2])("read a plain view of stride %i, with a scalar tail", async (step) => {
      const square = kernel("square", (i, { x }, { packed, lanesOf, packOf }) => {
        const packs = packed(x, 4);
        if (i < packs.length)
          packs[i] = packs[i] * packOf(lanesOf(packs[i]).map((lane, l) => lane + l));
        else for (let k = 4 * i; k < x.length; k++) x[k] *= x[k] + (k % 4);
      });
      for (const length of [0, 1, 2, 3, 4, 9, 11]) {
        const x = View.from(
          tabulate(length * step, (k) => k / step),
          { dtype: "f32", space },
        );
        const part = x.subview([0, length * step, step]);
        parallelFor(range((length >> 2) + 1), square, { x: part });
        expect([...(await part.read())]).toEqual(tabulate(length, (k) => k * (k + (k % 4))));
      }
    });

    test("are reduced lane by lane, passed as arguments, and can be complex", async () => {
      const dtype = pack("c64", 2);
      const weigh = kernel("weigh", (i, { z, w }) => z[i] * z[i] * w);
      const z = View.from([1, 0, 1, 2, 3, 1, 0, 1], { dtype, space });
      const total = await parallelReduce(range(2), weigh, {
        z,
        w: scalar(pack("f32", 2), [1, 10]),
      });
      expect(total.components).toEqual([9, -40, 2, 20]);
    });
  });

  describe("dual numbers", () => {
    const slope = (f, x) => (f(x + 1e-6) - f(x - 1e-6)) / 2e-6;

    test.for([
      ["arithmetic", (a, b) => (a * a - 3 * b) / (b + 2) - -a / 4 + 1 / a],
      [
        "powers and roots",
        (a, b) => a ** b + (-b) ** 3 + Math.sqrt(a) + Math.cbrt(b) + Math.hypot(a, b),
      ],
      [
        "exponentials",
        (a, b) =>
          Math.exp(a) + Math.expm1(b) + Math.log(a) + Math.log1p(b) + Math.log2(a) * Math.log10(b),
      ],
      [
        "angles",
        (a, b) =>
          Math.sin(a) * Math.cos(b) +
          Math.tan(a) +
          Math.asin(a) * Math.acos(b) +
          Math.atan(a) +
          Math.atan2(a, b),
      ],
      [
        "hyperbolas",
        (a, b) =>
          Math.sinh(a) * Math.cosh(b) +
          Math.tanh(a) +
          Math.asinh(b) +
          Math.acosh(a + 1) * Math.atanh(b),
      ],
      [
        "branches",
        (a, b) =>
          (a < b ? a : b * b) +
          Math.max(a, b) * Math.min(a, 0.5) +
          Math.abs(a - 1) +
          Math.floor(b + 2),
      ],
    ])("carry derivatives through %s", async ([, f]) => {
      const points = [
        [0.3, 0.7],
        [0.8, 0.4],
      ];
      const as = points.flatMap(([a]) => [a, 1, 0]);
      const bs = points.flatMap(([, b]) => [b, 0, 1]);
      const expected = points.flatMap(([a, b]) => [
        f(a, b),
        slope((x) => f(x, b), a),
        slope((y) => f(a, y), b),
      ]);
      const [dtype, tolerance] = name === "webgpu" ? ["f32", 1e-5] : ["f64", 1e-8];
      expectClose(await map(dual(dtype, 2), f, as, bs), expected, tolerance);
    });

    test("nest, which gives second derivatives", async () => {
      expect(await map(dual(dual("f32")), (x) => x * x * x, [2, 1, 1, 0])).toEqual([8, 12, 12, 12]);
    });
  });

  describe("a user's own scalar", () => {
    const interval = defineScalar({
      name: "interval",
      fields: ["low", "high"],
      operators: {
        from: (x) => ({ low: x, high: x }),
        add: (a, b) => ({ low: a.low + b.low, high: a.high + b.high }),
        subtract(a, b) {
          return { low: a.low - b.high, high: a.high - b.low };
        },
        multiply: (a, b) => {
          const corners = [a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high];
          return {
            low: corners.reduce((x, y) => Math.min(x, y)),
            high: corners.reduce((x, y) => Math.max(x, y)),
          };
        },
      },
    });

    test("runs an unchanged kernel", async () => {
      expect(await map(interval("f32"), (a, b) => a * b - 2 * a + 1, [-1, 2], [3, 4])).toEqual([
        -7, 11,
      ]);
    });

    test("can be taken apart and put together", async () => {
      const widen = kernel("widen", (i, { x }, { fieldsOf, withFields }) => {
        const { low, high } = fieldsOf(x[i]);
        x[i] = withFields(x, { low: low - 1, high: high + 1 });
      });
      const x = View.full([1], 5, { dtype: interval("f32"), space });
      parallelFor(range(1), widen, { x });
      expect([...(await x.read())]).toEqual([4, 6]);
    });

    test("names an operator that it lacks", async () => {
      await expect(map(interval("f32"), (a, b) => a / b, [1, 2])).rejects.toThrow(
        /interval has no "divide"/,
      );
    });
  });
});

describe("scalar types", () => {
  it("are one object per type", () => {
    expect(pack("f32", 4)).toBe(pack("f32", 4));
    expect(dual(pack("f64", 2), 3)).toBe(pack(dual("f64", 3), 2));
    expect(dual("c64", 3).components).toBe(8);
  });

  it.for([
    [() => pack("f32", 0), /lanes must be a whole number from 2/],
    [() => pack(pack("f32", 2), 2), /dtype must be no pack/],
    [() => dual("i32"), /dtype must be floating/],
    [() => scalar("c64", [1]), /2 numbers for c64/],
    [
      () => defineScalar({ name: "s", fields: ["a"], operators: {} }),
      /operators.from must be a function/,
    ],
    [
      () => defineScalar({ name: "s", fields: ["a"], operators: { plus: () => 0 } }),
      /but is "plus"/,
    ],
  ])("refuse a bad description: %#", ([make, message]) => {
    expect(make).toThrow(message);
  });
});
