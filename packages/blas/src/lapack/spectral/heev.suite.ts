import { serial, type View } from "@sitos/core";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Dense } from "../testing/dense.ts";
import { Fixture, fixtures, type Placement } from "../testing/fixture.ts";
import { heev, syev } from "./heev.ts";

async function check(
  f: Fixture,
  A: Dense,
  label: string,
  triangle: "lower" | "upper" = "lower",
  placement?: Placement,
): Promise<number[]> {
  const [w, vectors] = [f.vector(A.m, f.real), f.output(A.m, A.m, placement)];
  await heev(f.view(A.triangle(triangle, Number.NaN), placement), w, { triangle, vectors });
  const [values, V] = [[...(await w.read())], await f.read(vectors)];
  expect(values, label).toEqual(values.toSorted((a, b) => a - b));
  f.expectOrthonormal(V, label);
  f.expectClose(
    A.times(V),
    V.scaled((_, j) => values[j]),
    label,
  );
  return values;
}

describe.for(fixtures("c64"))("heev on $name", (f) => {
  const test = it.skipIf(!f.available);
  const n = f.onDevice ? 9 : 31;

  test("finds the known eigenvalues of the second difference", async () => {
    const A = new Dense(n, n, (i, j) => [2, -1][Math.abs(i - j)] ?? 0);
    const exact = Array.from(
      { length: n },
      (_, k) => 2 - 2 * Math.cos(((k + 1) * Math.PI) / (n + 1)),
    );
    f.expectClose(Dense.diagonal(await check(f, A, "")), Dense.diagonal(exact));
  });

  test("takes every size, both triangles and every layout", async () => {
    for (const size of f.onDevice ? [0, 1, 2, 67] : [0, 1, 2, 3, 64, 67]) {
      await check(f, f.hermitian(f.random(size, size)), `order ${size}`);
    }
    for (const placement of f.placements) {
      await check(f, f.hermitian(f.random(n, n)), placement, "upper", placement);
    }
  });

  test("is backward stable on hard matrices", async () => {
    const scales = f.graded(n, f.epsilon ** 2);
    const cases: [string, Dense][] = [
      ...f.regular(n, n),
      ...f.deficient(n, n),
      ["graded", f.random(n, n).scaled((i, j) => scales[i] * scales[j])],
      ["graded upwards", f.random(n, n).scaled((i, j) => scales[n - 1 - i] * scales[n - 1 - j])],
      ["clustered", f.withEigenvalues(scales.map((_, k) => 1 + k * f.epsilon))],
      ["opposite", f.withEigenvalues(scales.map((_, k) => (-1) ** k))],
      ["no diagonal", new Dense(n, n, (i, j) => (i === j + 1 ? 1 : 0))],
      ["Wilkinson", new Dense(n, n, (i, j) => [Math.abs(i - (n - 1) / 2), 1][i - j] ?? 0)],
    ];
    for (const [name, A] of cases) await check(f, f.hermitian(A), name);
  });

  test("gives the same values without vectors, and can put the vectors in A", async () => {
    const A = f.hermitian(f.random(n, n));
    const [view, w, values] = [f.view(A), f.vector(n, f.real), await check(f, A, "")];
    await heev(view, w);
    expect([...(await w.read())]).toEqual(values);
    await heev(view, w, { vectors: view });
    const V = await f.read(view);
    f.expectClose(
      A.times(V),
      V.scaled((_, j) => values[j]),
    );
  });

  test("rejects NaN and ∞", async () => {
    for (const value of [Number.NaN, -Infinity]) {
      const A = f.view(
        Dense.of([
          [1, 0],
          [value, 1],
        ]),
      );
      await expect(heev(A, f.vector(2, f.real))).rejects.toThrow("heev: A holds NaN or ∞.");
    }
  });
});

describe("heev", () => {
  const [f, single] = [new Fixture(serial(), "f64"), new Fixture(serial(), "f32")];

  it("goes on over several rounds of rotations", async () => {
    await check(f, f.hermitian(f.random(230, 230)), "");
  });

  it("reaches both ends of the number range, through syev and a typed array", async () => {
    for (const x of [Number.MIN_VALUE, 2 ** 1022]) {
      const w = new Float64Array(2);
      await syev(
        f.view(
          Dense.of([
            [2 * x, x],
            [x, 2 * x],
          ]),
        ) as View<"f64">,
        w,
      );
      f.expectClose(Dense.diagonal(w.map((value) => value / x)), Dense.diagonal([1, 3]));
    }
  });

  it("converges on tridiagonal matrices with entries of any size", async () => {
    const entry = fc.oneof(
      fc.constantFrom(0, 1, -1),
      fc.integer({ min: -70, max: 0 }).map((e) => 2 ** e),
    );
    const bands = fc.array(fc.tuple(entry, entry), { minLength: 1, maxLength: 9 });
    const property = fc.asyncProperty(bands, fc.constantFrom(f, single), async (band, each) => {
      const A = new Dense(band.length, band.length, (i, j) => band[j][i - j] ?? 0);
      await check(each, each.hermitian(A), "");
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });
});
