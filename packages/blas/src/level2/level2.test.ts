import { complex, defineScalar, dual, heapUsage, pack, serial, threads, View } from "@sitos/core";
import { describe, expect, it } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import { axpy, dot, gemv, ger, gerc, her, her2, type Mode, syr, syr2, trsv } from "../index.ts";
import {
  bar,
  type Entries,
  Fixture,
  FLOAT_TYPES,
  NOT_A_NUMBER,
  numbersIn,
  PLACINGS,
  plus,
  times,
  total,
} from "../operands/testing.ts";

function operator(A: Entries, mode: Mode): Entries {
  const moved: Entries = mode === "T" || mode === "H" ? (i, j) => A(j, i) : A;
  return mode === "C" || mode === "H" ? (i, j) => bar(moved(i, j)) : moved;
}

describe.for(spaces)("Level 2 on $name", ({ name, space, available }) => {
  const test = it.skipIf(!available);
  const onDevice = name === "webgpu";

  describe.for(FLOAT_TYPES)("%s", (dtype) => {
    const f = new Fixture(dtype, space);
    const [As, xs, ys] = [1, 2, 3].map((seed) => f.entries(seed));
    const [[alpha, a], [beta, b]] = [f.coefficient(2, -1), f.coefficient(-1, 3)];
    // Shaders are slow to compile, and threads run the very code that serial does.
    const thorough = dtype === "f32" || (name === "serial" && dtype === "c128");
    const placings = !thorough ? PLACINGS.slice(0, 1) : onDevice ? PLACINGS.slice(0, 2) : PLACINGS;
    const modes: Mode[] = !f.isComplex ? ["N", "T"] : thorough ? ["N", "T", "C", "H"] : ["H"];

    test("multiplies matrices of every proportion, layout and mode", async () => {
      const shapes = [
        [1, 1],
        [3, 5],
        [33, 37],
        [130, 67],
        [3, 22_000],
        [4_100, 3],
        [140, 500],
      ];
      for (const placing of placings) {
        for (const [rows, columns] of thorough && (placing === "right" || placing === "left")
          ? shapes
          : [shapes[3]]) {
          const A = f.view([rows, columns], As, placing);
          for (const mode of modes) {
            const [m, n] = mode === "T" || mode === "H" ? [columns, rows] : [rows, columns];
            const vectors = placing === "strided" ? placing : "right";
            const y = f.view([m], ys, vectors);
            gemv(A, f.view([n], xs, vectors), y, { alpha, beta, mode });
            const op = operator(As, mode);
            const expected = f.list([m], (i) =>
              plus(
                times(b, ys(i, 0)),
                times(
                  a,
                  total(n, (j) => times(op(i, j), xs(j, 0))),
                ),
              ),
            );
            expect((await numbersIn(y)).join(), `${placing} ${m}×${n} ${mode}`).toBe(
              expected.join(),
            );
          }
        }
      }
    });

    // c64 covers the complex arithmetic of the rest, and f64 its precision.
    if (onDevice && dtype === "c128") return;

    test("solves with a triangle, and reads nothing else", async () => {
      const n = thorough ? 261 : 9;
      for (const [k, mode] of modes.entries()) {
        for (const triangle of thorough ? (["lower", "upper"] as const) : (["upper"] as const)) {
          const unitDiagonal = (k % 2 === 0) === (triangle === "lower");
          const inside = (i: number, j: number) => (triangle === "lower" ? i > j : i < j);
          const diagonal = f.isComplex ? ([0, 2] as const) : ([-2, 0] as const);
          const T: Entries = (i, j) =>
            inside(i, j) ? As(i, j) : i !== j ? [0, 0] : unitDiagonal ? [1, 0] : diagonal;
          const stored: Entries = (i, j) =>
            (inside(i, j) || (i === j && !unitDiagonal) ? T : NOT_A_NUMBER)(i, j);
          const op = operator(T, mode);
          const x = f.view([n], (i) => total(n, (j) => times(op(i, j), xs(j, 0))));
          trsv(f.view([n, n], stored, placings[k % placings.length]), x, {
            triangle,
            mode,
            unitDiagonal,
          });
          expect(await numbersIn(x)).toEqual(f.list([n], xs));
        }
      }
    });

    test("adds outer products to a whole matrix", async () => {
      for (const placing of placings) {
        const [A, x, y] = [f.view([35, 9], As, placing), f.view([35], xs), f.view([9], ys)];
        ger(x, y, A, { alpha });
        gerc(x, y, A, { alpha: beta });
        expect(await numbersIn(A)).toEqual(
          f.list([35, 9], (i, j) =>
            plus(As(i, j), times(a, xs(i, 0), ys(j, 0)), times(b, xs(i, 0), bar(ys(j, 0)))),
          ),
        );
      }
    });

    test("adds symmetric and Hermitian products to one triangle", async () => {
      const n = 35;
      const [x, y] = [f.view([n], xs), f.view([n], ys)];
      const [u, v] = [(i: number) => xs(i, 0), (i: number) => ys(i, 0)];
      for (const placing of placings.slice(0, 2)) {
        for (const triangle of thorough ? (["lower", "upper"] as const) : (["lower"] as const)) {
          const A = f.view([n, n], As, placing);
          her(x, A, { alpha: 2, triangle });
          her2(x, y, A, { alpha, triangle });
          syr(x, A, { alpha: beta, triangle });
          syr2(x, y, A, { alpha: beta, triangle });
          const expected: Entries = (i, j) => {
            if (triangle === "lower" ? i < j : i > j) return As(i, j);
            return plus(
              i === j ? [As(i, j)[0], 0] : As(i, j),
              times([2, 0], u(i), bar(u(j))),
              plus(times(a, u(i), bar(v(j))), times(bar(a), v(i), bar(u(j)))),
              times(b, plus(times(u(i), u(j)), times(u(i), v(j)), times(v(i), u(j)))),
            );
          };
          expect(await numbersIn(A)).toEqual(f.list([n, n], expected));
        }
      }
    });
  });

  const full = (shape: number[], value: number) => View.full(shape, value, { dtype: "f32", space });

  test("overwrites NaN in y when beta is 0, whichever way the product is cut", async () => {
    for (const [m, n] of [
      [40, 3],
      [40, 1_700],
      [1, 70_000],
    ]) {
      for (const A of [full([m, n], 1), full([n, m], 1).transposed()]) {
        const y = full([m], Number.NaN);
        gemv(A, full([n], 2), y);
        expect(await numbersIn(y)).toEqual(new Array(m).fill(2 * n));
      }
    }
  });

  test("only scales y when A has no columns or alpha is 0, and accepts empty operands", async () => {
    const [y, nothing] = [full([2], 3), full([0], 0)];
    gemv(full([2, 0], 0), nothing, y, { beta: 2 });
    gemv(full([2, 1], Number.NaN), full([1], 1), y, { alpha: 0, beta: -1 });
    gemv(full([0, 2], 0), y, nothing);
    ger(nothing, y, full([0, 2], 0));
    trsv(full([0, 0], 0), nothing);
    expect(await numbersIn(y)).toEqual([-6, -6]);
  });

  test("works on packs and duals", async () => {
    const packs = { dtype: pack("f32", 2), space };
    const A = View.from([1, 2, 0, 0, 3, 4, 1, 2], { ...packs, shape: [2, 2] });
    const y = View.zeros([2], packs);
    gemv(A, View.from([1, 1, 10, 10], packs), y);
    expect(await numbersIn(y)).toEqual([1, 2, 13, 24]);
    trsv(A, y);
    expect(await numbersIn(y)).toEqual([1, 1, 10, 10]);
    const duals = { dtype: dual("f32"), space };
    const S = View.zeros([1, 1], duals);
    syr(View.from([3, 1], duals), S);
    expect(await numbersIn(S)).toEqual([9, 6]);
  });
});

describe("Level 2", () => {
  it("gives the same bits on serial and threads", async () => {
    const data = Float64Array.from({ length: 600_000 }, (_, k) => Math.sin(k));
    for (const layout of ["left", "right"] as const) {
      const [one, many] = [serial(), threads({ count: 3 })].map((space) => {
        const y = new Float64Array(100);
        gemv(View.from(data, { space, layout, shape: [100, 6_000] }), data.subarray(0, 6_000), y);
        return y;
      });
      expect(one).toEqual(many);
    }
  });

  it("needs only addition and multiplication of a user's scalar, as Level 1 does", async () => {
    const modulo7 = defineScalar<{ residue: number }>({
      name: "modulo7",
      fields: ["residue"],
      operators: {
        from: (x) => ({ residue: x }),
        add: (a, b) => ({ residue: (a.residue + b.residue) % 7 }),
        multiply: (a, b) => ({ residue: (a.residue * b.residue) % 7 }),
      },
    });
    const dtype = modulo7("f64");
    const [x, y] = [View.from([5, 6], { dtype }), View.zeros([2], { dtype })];
    gemv(View.from([1, 2, 3, 4], { dtype, shape: [2, 2] }), x, y);
    axpy(x, y, { alpha: 2 });
    expect(await numbersIn(y)).toEqual([6, 2]);
    expect((await dot(x, x)).components).toEqual([5]);
  });

  it("takes typed arrays, and leaves nothing on the heap", () => {
    const A = View.from([1, 2, 3, 4], { shape: [2, 2] });
    const before = heapUsage().usedBytes;
    const x = Float64Array.of(1, 10);
    gemv(A, x, x, { mode: "T" });
    expect([...x]).toEqual([31, 42]);
    A.dispose();
    expect(heapUsage().usedBytes).toBeLessThanOrEqual(before - 32);
  });

  it("refuses operands that do not fit, with the reason", () => {
    const [A, S, x] = [View.zeros([2, 3]), View.zeros([3, 3]), View.zeros([3])];
    const refusals: [() => void, RegExp][] = [
      [() => gemv(A, x, x, { mode: "T" }), /x must have shape \[2\], as Aᵀ is 3×2/],
      [() => gemv(S, x, x), /y overlaps x/],
      [() => gemv(S, x, S.subview(0)), /y overlaps A/],
      [() => gemv(S, x, x, { mode: "t" as never }), /mode must be one of/],
      [() => gemv(x, x, x), /A must have rank 2/],
      [() => trsv(A, x), /A must be square, but is 2×3/],
      [() => trsv(S, x, { unitDiagonal: 1 as never }), /unitDiagonal must be true or false/],
      [() => ger(x, x, A), /x must have shape \[2\]/],
      [() => syr(S.subview(0), S), /A overlaps x/],
      [() => syr(x, S, { triangle: "L" as never }), /triangle must be one of/],
      [() => her(x, S, { alpha: complex(0, 1) as never }), /alpha must be a number/],
    ];
    for (const [call, message] of refusals) expect(call).toThrow(message);
  });
});
