import { serial, threads } from "@sitos/core";
import { describe, expect, it } from "vitest";
import { CHECKS } from "./testing/checks.ts";
import { Rig, type Setup } from "./testing/rig.ts";

const plain: Setup = {
  space: serial(),
  dtype: "f64",
  form: "serial",
  lanes: 1,
  through: "own kernel",
};
const SIZES = Array.from({ length: 17 }, (_, n) => n);

type Check = (typeof CHECKS)[keyof typeof CHECKS];

/** All that a setup computes in passing a check. */
async function results(check: Check, changes: Partial<Setup>, sizes: number[]) {
  const rig = new Rig({ ...plain, ...changes });
  for (const n of sizes) await check(rig, n);
  return Buffer.from(Float64Array.from(rig.record).buffer);
}

describe.for(Object.entries(CHECKS))("%s", ([, check]) => {
  it("gives the same bits in every form, plain and packed, at sizes 0 to 16", async () => {
    const expected = await results(check, {}, SIZES);
    const others: Partial<Setup>[] = [
      { form: "team", space: threads({ count: 3 }) },
      { form: "teamVector" },
      { form: "team", lanes: 3 },
      { form: "teamVector", lanes: 4 },
    ];
    for (const setup of others) {
      const actual = await results(check, setup, SIZES);
      expect(actual.equals(expected), `${setup.form} with ${setup.lanes ?? 1} lanes`).toBe(true);
    }
  });

  it("gives the same bits with sizes compiled in", async () => {
    const compiled = await results(check, { through: "whole batch", lanes: 2 }, [0, 1, 5]);
    expect(compiled.equals(await results(check, {}, [0, 1, 5]))).toBe(true);
  });

  it.for([
    { dtype: "f32", lanes: 4, form: "serial" },
    { dtype: "c64", lanes: 1, form: "team" },
    { dtype: "c128", lanes: 2, form: "teamVector" },
  ] as const)("is right for $dtype in $lanes lanes", async (setup) => {
    await results(check, setup, [1, 2, 7]);
  });
});

describe.for(["gemm", "trmm", "trtri", "getrf without pivoting"] as const)("%s", (name) => {
  it("gives the same bits in register blocks at sizes 1 to 17", async () => {
    const sizes = SIZES.map((n) => n + 1);
    const blocked = await results(CHECKS[name], { through: "whole batch", lanes: 2 }, sizes);
    expect(blocked.equals(await results(CHECKS[name], {}, sizes))).toBe(true);
  });
});
