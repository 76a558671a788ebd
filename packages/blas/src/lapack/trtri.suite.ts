import { describe, expect, it } from "vitest";
import { Dense } from "./testing/dense.ts";
import { fixtures, type Placement } from "./testing/fixture.ts";
import { type TrtriOptions, trtri } from "./trtri.ts";

describe.for(fixtures("f64"))("trtri on $name", (f) => {
  const test = it.skipIf(!f.available);

  async function check(A: Dense, options: TrtriOptions, placement?: Placement) {
    const { triangle = "lower", unitDiagonal } = options;
    const [unread, implied] = unitDiagonal ? [Number.NaN, 1] : [];
    const view = f.view(A.triangle(triangle, Number.NaN, unread), placement);
    await trtri(view, options);
    const stored = await f.read(view);
    expect(stored.data).toEqual(stored.triangle(triangle, Number.NaN, unread).data);
    const [T, inverse] = [A, stored].map((each) => each.triangle(triangle, 0, implied));
    f.expectSolution(T, inverse, Dense.identity(A.m));
  }

  test("inverts a small matrix", async () => {
    const A = f.view(
      Dense.of([
        [2, 9],
        [8, 4],
      ]),
    );
    await trtri(A);
    f.expectClose(
      await f.read(A),
      Dense.of([
        [0.5, 9],
        [-1, 0.25],
      ]),
    );
  });

  test("inverts at every size, in both triangles and every layout", async () => {
    const dominant = (n: number) => f.random(n, n).scaled((i, j) => (i === j ? 1 : 0.125));
    for (const n of [0, 1, 32, 33, 100]) await check(dominant(n), { unitDiagonal: true });
    for (const placement of f.transposedPlacements)
      await check(dominant(37), { triangle: "upper" }, placement);
  });

  test("leaves a small residual on ill-conditioned and badly scaled matrices", async () => {
    const [A, scales] = [f.random(40, 40), f.graded(40, 1e-6)];
    await check(A, {});
    await check(f.rounded(A.scaled((i) => scales[i])), {});
    await check(
      A.scaled(() => f.huge),
      {},
    );
  });

  test("names a zero on the diagonal, and changes nothing", async () => {
    const A = f.random(40, 40).map((z, i, j) => (i === j && i >= 34 ? 0 : z));
    const view = f.view(A);
    await expect(trtri(view)).rejects.toMatchObject({ code: "numerical", index: 34 });
    expect(await f.read(view)).toEqual(A);
  });
});
