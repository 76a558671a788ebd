import {
  ArgumentError,
  complex,
  dual,
  heapUsage,
  NumericalError,
  pack,
  serial,
  threads,
  View,
} from "@sitos/core";
import { describe, expect, it } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import * as batched from "../index.ts";

const counting = (length: number) => Array.from({ length }, (_, k) => k + 1);
const zeros = (...shape: number[]) => View.zeros(shape);

describe.for(spaces)("on $name", ({ space, available }) => {
  const from = (data: number[], ...shape: number[]) =>
    View.from(data, { shape, dtype: "f32", space });
  const test = it.skipIf(!available);

  test("gemm multiplies each pair", async () => {
    const C = from(Array(8).fill(NaN), 2, 2, 2);
    batched.gemm(from(counting(8), 2, 2, 2), from([1, 0, 0, 1, 0, 1, 2, 0], 2, 2, 2), C);
    expect([...(await C.read())]).toEqual([1, 2, 3, 4, 12, 5, 16, 7]);
  });

  test("pack interleaves systems and repeats the last, and unpack undoes it", async () => {
    const packs = batched.pack(from(counting(6), 3, 2), { lanes: 2 });
    expect([packs.dtype, packs.shape]).toEqual([pack("f32", 2), [2, 2]]);
    expect([...(await packs.read())]).toEqual([1, 3, 2, 4, 5, 5, 6, 6]);
    const room = from(Array(8).fill(0), 4, 2);
    batched.unpack(packs, room.subview([0, 3], "all"));
    expect([...(await room.read())]).toEqual([1, 2, 3, 4, 5, 6, 0, 0]);
  });

  test("a solve rejects with the first failed system, and solves the others", async () => {
    const A = batched.pack(from([2, 0, 0, 2, 0, 1, 1, 0, 1, 2, 2, 4], 3, 2, 2), { lanes: 2 });
    const x = from(counting(6), 3, 2);
    const packs = batched.pack(x, { lanes: 2 });
    const error = await batched.gesv(A, packs).catch((reason) => reason);
    expect(error).toBeInstanceOf(NumericalError);
    expect([error.index, error.message]).toEqual([2, expect.stringMatching(/system 2 .* row 1/)]);
    batched.unpack(packs, x);
    expect([...(await x.read())].slice(0, 4)).toEqual([0.5, 1, 4, 3]);
  });

  test("an empty batch is an ordinary one", async () => {
    const packs = batched.pack(from([], 0, 2, 2), { lanes: 2 });
    expect(packs.shape).toEqual([0, 2, 2]);
    await expect(
      batched.gesv(packs, batched.pack(from([], 0, 2), { lanes: 2 })),
    ).resolves.toBeUndefined();
  });
});

describe("whole-batch calls", () => {
  const entries = (count: number) => counting(count).map((k) => Math.sin(k * k));

  it("give the same bits on any layout, subview and number of threads", async () => {
    const count = 2000;
    const data = entries(count * 9);
    const solved = async (A: View, space = serial()) => {
      A.write(data);
      const X = View.zeros([count, 3, 3], { space });
      await batched.inverse(A, X);
      return Buffer.from((await X.read()).buffer);
    };
    const expected = await solved(View.zeros([count, 3, 3], { space: serial() }));
    const others = [
      View.zeros([count, 3, 3], { space: threads({ count: 3 }) }),
      View.zeros([count, 3, 3], { layout: "left" }),
      zeros(2 * count, 4, 7).subview([1, 2 * count, 2], [1, 4], [1, 7, 2]),
    ];
    for (const A of others) expect((await solved(A)).equals(expected)).toBe(true);
  });

  it("take complex coefficients, also for packs", async () => {
    const X = View.from([1, 2, 3, 4], { shape: [2, 1], dtype: "c128" });
    const packs = batched.pack(X, { into: View.zeros([1, 1], { dtype: pack("c128", 2) }) });
    batched.scal(packs, { alpha: complex(0, 1) });
    batched.unpack(packs, X);
    expect([...(await X.read())]).toEqual([-2, 1, -4, 3]);
  });

  it("leak nothing, whether they succeed or reject", async () => {
    const [good, bad] = [View.full([3, 1, 1], 1), zeros(3, 1, 1)];
    const both = () => Promise.allSettled([batched.potrf(good), batched.potrf(bad)]);
    await both();
    const before = heapUsage();
    expect((await both()).map(({ status }) => status)).toEqual(["fulfilled", "rejected"]);
    expect(heapUsage()).toEqual(before);
  });

  it("stay inside B whatever the pivots hold", async () => {
    const room = View.from([9, 1, 2, 9], { shape: [1, 4] });
    const pivots = View.from([2, -1], { shape: [1, 2], dtype: "i32" });
    batched.getrs(
      View.from([1, 0, 0, 1], { shape: [1, 2, 2] }),
      pivots,
      room.subview("all", [1, 3]),
    );
    expect([...(await room.read())]).toEqual([9, 1, 2, 9]);
  });

  const [A, B, x] = [zeros(2, 3, 3), zeros(2, 3, 3), zeros(2, 3)];
  const integers = (...shape: number[]) => View.zeros(shape, { dtype: "i32" });
  it.for<[string, () => unknown]>([
    ["A must have shape [systems, rows, columns]", () => batched.gemm(x, A, B)],
    ["C must have shape [2, 3, 3]", () => batched.gemm(A, A, zeros(1, 3, 3))],
    ["B must have shape [2, 3, 2]", () => batched.gemm(A, zeros(2, 4, 2), B)],
    ["C overlaps A", () => batched.gemm(A, B, A)],
    ["B is read-only", () => batched.trsm(A, B.readOnly())],
    ["B must hold f64", () => batched.gesv(A, View.zeros([2, 3], { dtype: "f32" }))],
    ["B must be a View", () => batched.gesv(A, undefined as never)],
    ["must hold f32, f64", () => batched.scal(View.zeros([2, 3], { dtype: dual("f64", 1) }))],
    ["pivots must hold i32", () => batched.getrf(A, x)],
    ["pivots must be a View", () => batched.getrf(A, { status: integers(2) } as never)],
    ["status must be an i32 vector", () => batched.potrf(A, { status: integers(1) })],
    ["triangle must be", () => batched.trtri(A, { triangle: "L" as never })],
    ["mode must be", () => batched.unmqr(A, x, B, { mode: "T" as never })],
    ["algorithm must be", () => batched.copy(A, B, { algorithm: "simd" as never })],
    ["options must be", () => batched.axpy(A, B, 2 as never)],
    ["alpha must be a real number", () => batched.axpy(A, B, { alpha: complex(0, 1) })],
    ["at least as many rows", () => batched.svd(zeros(2, 2, 3), x)],
    ["needs at least 5 rows", () => batched.gbsv(A, x, { subdiagonals: 2 })],
    ["lanes must be", () => batched.pack(A, { lanes: 1 })],
    ["packs must hold packs of f64", () => batched.unpack(A, B)],
    ["packs must have shape [2, 3, 3]", () => batched.unpack(batched.pack(A), zeros(3, 3, 3))],
  ])("refuse with: %s", async ([message, call]) => {
    const attempt = (async () => call())();
    await expect(attempt).rejects.toThrow(ArgumentError);
    await expect(attempt).rejects.toThrow(message);
  });
});
