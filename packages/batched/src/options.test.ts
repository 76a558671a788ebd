import { serial } from "@sitos/core";
import { describe, expect, it } from "vitest";
import * as checks from "./testing/checks.ts";
import { Dense } from "./testing/dense.ts";
import { Rig } from "./testing/rig.ts";

const MODES = ["N", "T", "C", "H"] as const;
const TRIANGLES = ["lower", "upper"] as const;

const rig = new Rig({
  space: serial(),
  dtype: "c128",
  form: "serial",
  lanes: 1,
  through: "whole batch",
});
const batch = (rows: number, columns = rows) => checks.randomBatch(rig, rows, columns);

describe.for(MODES)("mode %s", (mode) => {
  it("applies in gemm and gemv", async () => {
    for (const modeB of MODES) {
      await checks.checkProduct(rig, batch(4, 2), 3, { modeA: mode, modeB, alpha: 0.5, beta: -1 });
    }
    await checks.checkProduct(rig, batch(4, 2), 1, { modeA: mode });
  });

  it.for(TRIANGLES)("applies to the %s triangle from either side", async (triangle) => {
    for (const side of ["left", "right"] as const) {
      const unitDiagonal = (side === "left") === (mode === "N" || mode === "H");
      const options = { mode, triangle, side, unitDiagonal, alpha: -2 };
      await checks.checkTriangular(rig, "trmm", batch(4), options);
      await checks.checkTriangular(rig, "trsm", batch(4), options);
    }
    await checks.checkTriangular(rig, "trsv", batch(4), {
      mode,
      triangle,
      unitDiagonal: mode === "T",
    });
  });

  it.for([true, false])("applies in getrs, with pivoting %s", async (pivoting) => {
    const As = pivoting ? batch(4) : checks.dominantBatch(rig, 4);
    await checks.checkLu(rig, As, { pivoting, solve: { mode, columns: pivoting ? 1 : 2 } });
  });
});

describe("the routines", () => {
  it.for(TRIANGLES)("invert the %s triangle, with or without its diagonal", async (triangle) => {
    await checks.checkTrtri(rig, batch(4), { triangle });
    await checks.checkTrtri(rig, batch(4), { triangle, unitDiagonal: true });
  });

  it("add, scale and copy matrices", () => checks.checkElementwise(rig, batch(3, 4)));

  it("scale C by beta when the inner dimension is 0", () =>
    checks.checkProduct(rig, batch(2, 0), 3, { beta: 2 }));

  it.for([
    [0, 0],
    [0, 2],
    [2, 0],
    [5, 5],
  ])("solve with %i diagonals below and %i above", ([below, above]) =>
    checks.checkBanded(rig, batch(4), 2, [below, above]),
  );

  it.for(["scal", "trmm", "trsm"] as const)("overwrite NaN in %s when alpha is 0", async (name) => {
    const operands = Array(name === "scal" ? 1 : 2).fill(checks.garbage(2, 2));
    const { after } = await rig.call(name, [operands], { alpha: 0 });
    expect(after[0].at(-1)?.norm).toBe(0);
  });

  it("give singular values without V", async () => {
    const A = new Dense(2, 2, (i, j) => [
      [
        [3, 0],
        [4, 5],
      ][i][j],
      0,
    ]);
    const { after } = await rig.call("svd", [
      [A, { vector: checks.garbage(2), holds: "reals" }, undefined],
    ]);
    rig.expectClose(after[0][1], new Dense(2, 1, (i) => [Math.sqrt([45, 5][i]), 0]), A.norm, 2);
  });
});
