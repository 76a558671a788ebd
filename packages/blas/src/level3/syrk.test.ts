import { complex, type FloatType, type ScalarLike, type Space, View } from "@sitos/core";
import { describe, expect, it } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import { herk, type SyrkOptions, syrk } from "./syrk.ts";
import {
  expectMatrix,
  integers,
  op,
  POISON,
  place,
  product,
  type Storage,
  tabulate,
  testScope,
} from "./testing.ts";

interface Case extends Omit<SyrkOptions, "mode"> {
  dtype: FloatType;
  hermitian?: boolean;
  transposed?: boolean;
  storage?: Storage;
}

/** Checks one update of order n and rank k exactly, and that the other triangle stays. */
async function check(space: Space | undefined, n: number, k: number, given: Case): Promise<void> {
  const { dtype, hermitian, transposed, storage, ...options } = given;
  const { triangle = "lower", alpha, beta = 0 } = options;
  const adjoint = hermitian ? "H" : "T";
  const isInside = (i: number, j: number) => (triangle === "lower" ? j <= i : i <= j);
  const [A, values] = [integers(n, k, dtype, 1), integers(n, n, dtype, 2)];
  const C = tabulate(n, n, (i, j) => (beta === 0 && isInside(i, j) ? POISON : values.at(i, j)));
  const a = place(transposed ? op(A, adjoint) : A, dtype, space);
  const c = place(C, dtype, space, storage);
  if (hermitian) {
    const real = (x?: ScalarLike) => x as number | undefined;
    herk(a, c, { ...options, alpha: real(alpha), beta: real(beta), mode: transposed ? "H" : "N" });
  } else {
    syrk(a, c, { ...options, mode: transposed ? "T" : "N" });
  }
  const full = product(A, op(A, adjoint), alpha, beta, C);
  const expected = tabulate(n, n, (i, j) => {
    if (!isInside(i, j)) return C.at(i, j);
    return hermitian && i === j ? [full.at(i, j)[0], 0] : full.at(i, j);
  });
  await expectMatrix(c, expected, `${n} ${k} ${JSON.stringify(given)}`);
}

describe.for(spaces)("syrk and herk on $name", ({ name, space, available }) => {
  const test = it.skipIf(!available);
  const onGpu = name === "webgpu";

  test("update a matrix small enough to check by eye", async () => {
    const scope = testScope();
    const A = scope.use(View.from([1, 2, 3, 4], { dtype: "f32", space, shape: [2, 2] }));
    const C = scope.use(View.full([2, 2], -1, { dtype: "f32", space }));
    syrk(A, C);
    expect([...(await C.read())]).toEqual([5, -1, 11, 25]);
  });

  test.for(["lower", "upper"] as const)("write the %s triangle alone", async (triangle) => {
    const sizes = [
      [0, 2],
      [1, 1],
      [5, 0],
      [7, 3],
      [24, 300],
      [131, 40],
    ];
    for (const [n, k] of sizes) {
      await check(space, n, k, { dtype: "f32", triangle });
      if (onGpu) continue;
      const options = { triangle, alpha: -1, beta: 2, transposed: true };
      await check(space, n, k, { dtype: "f64", storage: "left", ...options });
    }
  });

  test("do not conjugate in syrk", async () => {
    await check(space, 19, 5, { dtype: "c64", alpha: complex(1, 2), beta: complex(0, -1) });
  });

  test("leave a real diagonal in herk", async () => {
    const options = { dtype: "c64", hermitian: true, beta: 1 } as const;
    await check(space, 19, 5, options);
    await check(space, 4, 0, options);
    await check(space, 5, 70, {
      ...options,
      triangle: "upper",
      transposed: true,
      algorithm: "dot",
    });
  });
});

describe("syrk and herk", () => {
  it("refuse operands that do not fit", () => {
    const [A, C] = [3, 2].map((columns) => place(integers(2, columns, "c128", 1), "c128"));
    expect(() => syrk(A, C, { mode: "T" })).toThrow(
      "syrk: C must have shape [3, 3], as Aᵀ is 3×2, but has shape [2, 2].",
    );
    expect(() => syrk(C, C)).toThrow("C overlaps A");
    expect(() => herk(A, C, { mode: "T" as "H" })).toThrow("herk: mode");
    expect(() => herk(A, C, { alpha: complex(0, 1) as never })).toThrow("a real number");
  });
});
