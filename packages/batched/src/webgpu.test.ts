import { deviceCounts } from "@sitos/core/internal";
import { describe, expect, it } from "vitest";
import { spaces } from "../../../test/spaces.ts";
import { CHECKS } from "./testing/checks.ts";
import { Rig, type Setup } from "./testing/rig.ts";

const gpu = spaces.find(({ name }) => name === "webgpu")?.space;

async function passes(name: keyof typeof CHECKS, setup: Omit<Setup, "space">, sizes: number[]) {
  if (!gpu) throw new Error("There is no adapter.");
  const before = deviceCounts(gpu).dispatches;
  const rig = new Rig({ ...setup, space: gpu });
  for (const n of sizes) await CHECKS[name](rig, n);
  expect(deviceCounts(gpu).dispatches).toBeGreaterThan(before);
}

describe.skipIf(!gpu)("on webgpu", () => {
  const shared = { dtype: "f32", lanes: 1, through: "own kernel" } as const;

  it.for(Object.keys(CHECKS) as (keyof typeof CHECKS)[])("shares %s among lanes", (name) =>
    passes(name, { ...shared, form: "teamVector" }, [1, 2, 5, 14]),
  );

  it.for(["axpy, scal, copy, dot", "gemm", "trtri", "inverse"] as const)(
    "shares %s among threads, and keeps their other lanes out",
    (name) => passes(name, { ...shared, form: "team" }, [1, 5]),
  );

  it.for([
    { name: "gemm", dtype: "f64", lanes: 2, form: "teamVector" },
    { name: "gesv", dtype: "f64", lanes: 1, form: "serial" },
    { name: "getrf, getrs", dtype: "f32", lanes: 2, form: "team" },
    { name: "potrf, potrs", dtype: "c64", lanes: 1, form: "serial" },
    { name: "trmm", dtype: "c128", lanes: 1, form: "serial" },
    { name: "svd", dtype: "f32", lanes: 2, form: "serial" },
  ] as const)("runs $name on a whole batch of $dtype in $lanes lanes", ({ name, ...setup }) =>
    passes(name, { ...setup, through: "whole batch" }, [4]),
  );

  it("ends an SVD of NaN, and reports it", async () => {
    if (!gpu) throw new Error("There is no adapter.");
    const rig = new Rig({
      space: gpu,
      form: "teamVector",
      dtype: "f32",
      lanes: 1,
      through: "own kernel",
    });
    const [A, V] = [rig.random(3, 3), rig.random(3, 3)];
    const s = { vector: rig.random(3, 1), holds: "reals" } as const;
    const { statuses } = await rig.call("svd", [
      [A.triangle("lower", NaN), s, V],
      [A, s, V],
    ]);
    expect(statuses).toEqual([1, 0]);
  });
});
