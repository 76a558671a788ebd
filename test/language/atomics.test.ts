import { kernel, parallelFor, range, scratch, teams, View } from "@sitos/core";
import { describe, expect, it } from "vitest";
import { spaces } from "../spaces.ts";

const COUNT = 200_000;

describe.for(spaces)("atomics on $name", ({ name, space, available }) => {
  const test = it.skipIf(!available);
  const vector = (values, dtype) => View.from(values, { dtype, space });
  const read = async (view) => [...(await view.read())];

  test.for(["i32", "u32"])("lose no %s update", async (dtype) => {
    const contend = kernel("contend", (i, { x }, tools) => {
      tools.atomicAdd(x, 0, 3);
      tools.atomicSub(x, 1, 1);
      tools.atomicMin(x, 2, 200_009 - i);
      tools.atomicMax(x, 3, i);
      tools.atomicAnd(x, 4, ~(1 << (i % 8)));
      tools.atomicOr(x, 5, 1 << (i % 9));
      tools.atomicXor(x, 6, i === 5 ? 3 : 1);
      let seen = tools.atomicLoad(x, 7);
      for (;;) {
        const found = tools.atomicCompareExchange(x, 7, seen, seen + 2);
        if (found === seen) break;
        seen = found;
      }
    });
    const x = vector([0, COUNT + 4, 1e9, 0, 1023, 0, 0, 0], dtype);
    parallelFor(range(COUNT), contend, { x });
    expect(await read(x)).toEqual([3 * COUNT, 4, 10, COUNT - 1, 768, 511, 2, 2 * COUNT]);
  });

  test("hand out each old value once", async () => {
    const draw = kernel(
      "draw",
      (i, { next, tickets, chain }, { atomicAdd, atomicExchange, atomicStore }) => {
        atomicStore(tickets, atomicAdd(next, 0, 1), 1);
        chain[i] = atomicExchange(next, 1, i + 1);
      },
    );
    const [next, tickets, chain] = [2, COUNT, COUNT].map((n) =>
      View.zeros([n], { dtype: "i32", space }),
    );
    parallelFor(range(COUNT), draw, { next, tickets, chain });
    expect((await tickets.read()).every((ticket) => ticket === 1)).toBe(true);
    expect(new Set([...(await chain.read()), (await next.read())[1]]).size).toBe(COUNT + 1);
  });

  const floats = kernel("floats", (i, { x }, { atomicAdd, atomicMin, atomicMax }) => {
    atomicAdd(x, 0, 0.5);
    atomicMin(x, 1, -i);
    atomicMax(x, 2, -1.5 - i);
    atomicAdd(x, 3, 1);
  });

  test.for(name === "webgpu" ? ["f32"] : ["f32", "f64"])(
    "add, min and max %s, and end on NaN",
    async (dtype) => {
      const x = vector([0, 0, -Infinity, Number.NaN], dtype);
      parallelFor(range(COUNT), floats, { x });
      expect(await read(x)).toEqual([COUNT / 2, 1 - COUNT, -1.5, Number.NaN]);
    },
  );

  test("make compound assignments atomic through an atomic view, complex ones too", async () => {
    const tally = kernel("tally", (i, { bins, z }, { complex }) => {
      bins[i % 3]++;
      z[0] += complex(1, -2);
    });
    const [bins, z] = [vector([0, 0, 0], "i32"), vector([0, 0], "c64")];
    parallelFor(range(30_000), tally, { bins: bins.atomic(), z: z.atomic() });
    expect([...(await read(bins)), ...(await read(z))]).toEqual([1e4, 1e4, 1e4, 3e4, -6e4]);
  });

  test("work in scratch", async () => {
    const count = kernel("count", (team, { local, total }, { atomicAdd }) => {
      team.teamVectorFor(0, 4, (k) => (local[k] = 0));
      team.barrier();
      team.teamVectorFor(0, 1000, (k) => void atomicAdd(local, k & 3, k & 3));
      team.barrier();
      team.teamVectorFor(0, 4, (k) => void atomicAdd(total, k, local[k]));
    });
    const total = vector([0, 0, 0, 0], "f32");
    parallelFor(teams(8), count, { local: scratch([4], { dtype: "f32" }), total });
    expect(await read(total)).toEqual([0, 2000, 4000, 6000]);
  });

  if (name === "webgpu") {
    test("are refused for f64, with a pointer to ScatterView", () => {
      const run = () => parallelFor(range(1), floats, { x: vector([0, 0, 0, 0], "f64") });
      expect(run).toThrow(/only 32-bit atomics.*ScatterView/);
    });
  }
});
