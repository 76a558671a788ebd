import { describe, expect, it } from "vitest";
import { checkProduct, type PlainMatrix } from "./product.ts";

// ⎡1 2⎤
// ⎣· ·⎦
const A: PlainMatrix = {
  rows: 2,
  dtype: "f64",
  rowOffsets: [0, 2, 2],
  columns: [0, 1],
  values: [1, 2],
};

describe("checkProduct", () => {
  it("accepts the product, to within the rounding of its own precision", () => {
    expect(checkProduct(A, [3, 4], [11, 0])).toBeUndefined();
    expect(checkProduct({ ...A, dtype: "f32" }, [3, 4], [11.000001, 0])).toBeUndefined();
    expect(checkProduct(A, [3, 4], [11.000001, 0])).toBe("row 0 is 11.000001, but should be 11");
  });

  it("notices a row that was left unwritten", () => {
    expect(checkProduct(A, [3, 4], [11, Number.NaN])).toBe("row 1 is NaN, but should be 0");
  });

  it("checks both parts of a complex product", () => {
    const C: PlainMatrix = { ...A, rows: 1, dtype: "c128", rowOffsets: [0, 1] };
    expect(checkProduct(C, [3, 4], [-5, 10])).toBeUndefined();
    expect(checkProduct(C, [3, 4], [-5, -10])).toBe("row 0 is -10, but should be 10");
  });

  it("expects an infinite entry to show in its row", () => {
    const B = { ...A, values: [1, Infinity] };
    expect(checkProduct(B, [3, 4], [Infinity, 0])).toBeUndefined();
    expect(checkProduct(B, [3, 4], [3, 0])).toBe("row 0 is 3, but should be Infinity");
  });
});
