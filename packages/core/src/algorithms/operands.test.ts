import { describe, expect, it } from "vitest";
import {
  constant,
  copyIf,
  countIf,
  DisposedError,
  exclusiveScan,
  findIf,
  heapUsage,
  inclusiveScan,
  KernelError,
  lowerBound,
  minElement,
  pack,
  reverse,
  stablePartition,
  transform,
  type Vector,
  View,
} from "../index.ts";

const isOdd = (value: number): boolean => value % 2 === 1;
const same = (value: number): number => value;

describe("the operands of an algorithm", () => {
  it("may be typed arrays, which are written before the call returns", async () => {
    const x = Int32Array.of(1, 2, 3, 4, 5);
    const y = new Float64Array(5);
    transform(x, (value) => value / 2, y);
    expect([...y]).toEqual([0.5, 1, 1.5, 2, 2.5]);
    reverse(x.subarray(0, 4), x.subarray(1));
    expect([...x]).toEqual([1, 4, 3, 2, 1]);
    const count = copyIf(x, isOdd, x);
    expect([...x]).toEqual([1, 3, 1, 2, 1]);
    expect(await count).toBe(3);
    exclusiveScan(View.from(x), x);
    expect([...x]).toEqual([0, 1, 4, 5, 7]);
    expect(await lowerBound(x, 5)).toBe(3);
  });

  it("leave no temporaries behind, whether the call succeeds or is refused", async () => {
    const x = new Int32Array(1_000);
    await stablePartition(x, isOdd, x);
    const before = heapUsage();
    await stablePartition(x, isOdd, x);
    await expect(stablePartition(x, isOdd, x.subarray(1))).rejects.toThrow(/shape/);
    expect(heapUsage()).toEqual(before);
  });

  it("must agree in shape and type", async () => {
    const x = View.zeros([3]);
    const singles: View = View.zeros([3], { dtype: "f32" });
    expect(() => transform(x, same, View.zeros([3, 1]))).toThrow(/output's shape must be \[3\]/);
    expect(() => transform([x, View.zeros([2])], ([a]) => a, x)).toThrow(/inputs\[1\]'s shape/);
    expect(() => transform([], ([a]) => a, x)).toThrow(/one or more/);
    expect(() => inclusiveScan(x, View.zeros([4]))).toThrow(/shape/);
    expect(() => exclusiveScan(x, View.zeros([5]))).toThrow(/shape/);
    expect(() => reverse(singles, x)).toThrow(/dtype must be "f32"/);
    expect(() => lowerBound(x, x, new Int32Array(2))).toThrow(/positions/);
    await expect(countIf(View.zeros([2, 2]), isOdd)).rejects.toThrow(/rank must be 1/);
    await expect(lowerBound(new Int32Array(2), 0.5)).rejects.toThrow(/whole number/);
    await expect(minElement(View.zeros([2], { dtype: "c64" }))).rejects.toThrow(/Pass a key/);
  });

  it("must be live, writable and of the right kind", async () => {
    const x = View.zeros([3]);
    expect(() => reverse(x.readOnly())).toThrow(/output is read-only/);
    expect(() => reverse([1, 2] as never)).toThrow(/typed array/);
    expect(() => inclusiveScan(x, x, { operator: (a, b) => a + b })).toThrow(/identity/);
    expect(() => inclusiveScan(x, x, { operator: "mean" as never })).toThrow(/operator/);
    await expect(countIf(x, 3 as never)).rejects.toThrow(/predicate must be a function/);
    await expect(countIf(x, (value) => isOdd(value))).rejects.toThrow(KernelError);
    x.dispose();
    await expect(countIf(x, isOdd)).rejects.toThrow(DisposedError);
  });

  it("must yield one answer per element, and not one per lane", async () => {
    const packs = View.zeros([3], { dtype: pack("f32", 4) });
    const isZero = (value: number) => value === 0;
    await expect(countIf(packs, isZero)).rejects.toThrow(/any\(mask\)/);
    await expect(findIf(packs, isZero)).rejects.toThrow(/any\(mask\)/);
    await expect(copyIf(packs, isZero, packs)).rejects.toThrow(KernelError);
    await expect(minElement(packs, { key: same })).rejects.toThrow(/a real number/);
  });

  it("must not be written while the function reads them through args", () => {
    const x = View.zeros([3]);
    const minusFirst = (value: number, { all }: { all: Vector }) => value - all[0];
    for (const all of [x, x.subview([0, 1]), constant(x)]) {
      expect(() => transform(x, minusFirst, x, { args: { all } })).toThrow(/overlaps a view in/);
    }
  });
});
