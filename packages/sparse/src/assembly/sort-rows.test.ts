import { addProfileListener } from "@sitos/core";
import { describe, expect, it } from "vitest";
import { CrsMatrix, type Triplets } from "../crs-matrix.ts";

async function assembled(triplets: Triplets) {
  const launches: string[] = [];
  const stop = addProfileListener((event) => {
    if (event.kind === "begin" && event.activity.type === "launch")
      launches.push(event.activity.label);
  });
  using A = CrsMatrix.fromTriplets(triplets);
  stop();
  return { launches, ...(await A.read()) };
}

describe("sorting rows during assembly", () => {
  it("launches nothing for rows in order, with or without duplicates", async () => {
    const shape = { rows: 2, cols: 3, rowIndices: [1, 0, 1], values: [1, 2, 4] };
    const distinct = await assembled({ ...shape, columnIndices: [0, 2, 1] });
    const repeated = await assembled({ ...shape, columnIndices: [1, 2, 1] });
    expect(distinct).toMatchObject({ launches: [], values: Float64Array.of(2, 1, 4) });
    expect(repeated).toMatchObject({ launches: [], values: Float64Array.of(2, 5) });
  });

  it.for([20, 3_000, 70_000])(
    "sums the duplicates of a row of %i in the order given",
    async (length) => {
      const cols = Math.ceil(length / 7);
      const columnIndices = new Int32Array(length).map((_, k) => (k * 7_919) % cols);
      // Magnitudes this far apart round differently in any other order.
      const values = new Float64Array(length).map((_, k) => Math.sin(k) * 10 ** (k % 17));
      const sums = new Float64Array(cols);
      for (const [k, column] of columnIndices.entries()) sums[column] += values[k];
      const rowIndices = new Int32Array(length).fill(1);
      const A = await assembled({ rows: 3, cols, rowIndices, columnIndices, values });
      expect(A.launches).not.toEqual([]);
      expect(A.rowOffsets).toEqual(Int32Array.of(0, 0, cols, cols));
      expect(A.columns).toEqual(new Int32Array(cols).map((_, j) => j));
      expect(A.values).toEqual(sums);
    },
  );
});
