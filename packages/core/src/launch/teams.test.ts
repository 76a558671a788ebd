import { describe, expect, it } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import { int, kernel, parallelFor, parallelReduce, range, scratch, teams, View } from "../index.ts";

const tabulate = (length, at) => Array.from({ length }, (_, i) => at(i));
const triangle = (n) => (n * (n - 1)) / 2;

describe.for(spaces)("teams on $name", ({ name, space, available }) => {
  const test = it.skipIf(!available);
  const zeros = (...shape) => View.zeros(shape, { dtype: "i32", space });
  const read = async (view) => [...(await view.read())];
  /** On a GPU, a team whose size is no power of two. */
  const league = (size, vectorLength = 4) =>
    teams(size, { vectorLength, teamSize: name === "webgpu" ? 6 : 1, space });

  test("covers empty and ragged nested ranges exactly once", async () => {
    const cover = kernel("cover", (team, { nested, flat }) => {
      const t = team.leagueRank;
      team.threadFor(1, t + 1, (i) => team.vectorFor(0, i, (j) => (nested[t][i][j] += 1)));
      team.teamVectorFor(2, 5 * t, (k) => (flat[t][k] += 1));
    });
    const [nested, flat] = [zeros(14, 14, 14), zeros(14, 70)];
    parallelFor(league(14), cover, { nested, flat });
    const inWedge = (t, i, j) => Number(j < i && i <= t);
    expect(await read(nested)).toEqual(
      tabulate(14, (t) => tabulate(14, (i) => tabulate(14, (j) => inWedge(t, i, j)))).flat(2),
    );
    expect(await read(flat)).toEqual(
      tabulate(14, (t) => tabulate(70, (k) => Number(k >= 2 && k < 5 * t))).flat(),
    );
  });

  test("runs a single once per team or thread, and shares what it returns", async () => {
    const singles = kernel("singles", (team, { counts, seen }, { atomicAdd }) => {
      const ticket = team.single(() => atomicAdd(counts, 0, 1));
      team.singlePerThread(() => void atomicAdd(counts, 1, 1));
      team.teamVectorFor(0, 30, () => void atomicAdd(seen, ticket, 1));
      const last = team.broadcast(10 * team.teamRank + 7, team.teamSize - 1);
      team.threadFor(0, team.teamSize, () =>
        team.singlePerThread(() => void atomicAdd(counts, 2, last)),
      );
    });
    const [counts, seen] = [zeros(3), zeros(50)];
    parallelFor(league(50), singles, { counts, seen });
    const size = name === "webgpu" ? 6 : 1;
    expect(await read(counts)).toEqual([50, 50 * size, 50 * size * (10 * size - 3)]);
    expect(await read(seen)).toEqual(tabulate(50, () => 30));
  });

  test.for([1, 8])("nests reductions at all three levels with vector length %i", async (lanes) => {
    const nested = kernel("nested", (team, { largest }) => {
      const n = 3 * team.leagueRank;
      const top = team.teamVectorReduce(0, n, (k) => -5 - ((k + 2) % n), "max");
      team.single(() => (largest[team.leagueRank] = top));
      return team.threadReduce(0, n, (i) => team.vectorReduce(0, i, (j) => j));
    });
    const largest = zeros(12);
    const total = await parallelReduce(league(12, lanes), nested, { largest });
    expect(total).toBe(
      tabulate(12, (t) => tabulate(3 * t, triangle))
        .flat()
        .reduce((a, b) => a + b),
    );
    expect(await read(largest)).toEqual(tabulate(12, (t) => (t ? -5 : -(2 ** 31))));
  });

  test("nests scans at all three levels", async () => {
    const scans = kernel("scans", (team, { byThread, byAll, byLane, totals }) => {
      const n = byAll.length;
      const total = team.threadScan(0, n, (i, prefix) => {
        const before = prefix(i);
        team.singlePerThread(() => (byThread[i] = before));
      });
      team.teamVectorScan(0, n, (i, prefix) => (byAll[i] = prefix(i)));
      team.threadFor(0, n, (i) => {
        const own = team.vectorScan(0, i, (j, prefix) => (byLane[i][j] = prefix(j)));
        team.singlePerThread(() => (totals[i] = total + own));
      });
    });
    const args = {
      byThread: zeros(29),
      byAll: zeros(29),
      byLane: zeros(29, 29),
      totals: zeros(29),
    };
    parallelFor(league(1), scans, args);
    const prefixes = tabulate(29, (i) => Math.abs(triangle(i)));
    expect(await read(args.byThread)).toEqual(prefixes);
    expect(await read(args.byAll)).toEqual(prefixes);
    expect(await read(args.byLane)).toEqual(
      tabulate(29, (i) => prefixes.map((p, j) => (j < i ? p : 0))).flat(),
    );
    expect(await read(args.totals)).toEqual(prefixes.map((p) => triangle(29) + p));
  });

  test.for([0, 1])(
    "shares level-%i scratch across a barrier, and gives threads their own",
    async (level) => {
      const reverse = kernel("reverse", (team, { rows, shared, own }) => {
        const row = rows[team.leagueRank];
        team.teamVectorFor(0, row.length, (k) => (shared[k] = row[k]));
        team.singlePerThread(() => (own[1][2] = team.teamRank));
        team.barrier();
        team.teamVectorFor(0, row.length, (k) => {
          row[k] = shared[row.length - 1 - k] + own[1][2] - team.teamRank;
        });
      });
      const [count, length] = [1500, 45];
      const rows = View.from(
        tabulate(count * length, (k) => k),
        { shape: [count, length], dtype: "f32", space },
      );
      const shared = scratch([length], { dtype: "f32", level });
      const own = scratch([2, 3], { dtype: "i32", level, per: "thread" });
      parallelFor(league(count), reverse, { rows, shared, own });
      const expected = tabulate(count, (t) => tabulate(length, (k) => t * length + length - 1 - k));
      expect(await rows.read()).toEqual(Float32Array.from(expected.flat()));
    },
  );

  test("loops, with barriers, until a team's own reduction says stop", async () => {
    const halve = kernel("halve", (team, { rows, rounds }) => {
      const row = rows[team.leagueRank];
      let count = 0;
      while (team.threadReduce(0, row.length, (k) => row[k], "max") > 0) {
        team.barrier();
        team.teamVectorFor(0, row.length, (k) => (row[k] >>= 1));
        team.barrier();
        if (++count === 6) break;
      }
      team.single(() => (rounds[team.leagueRank] = count));
    });
    const values = tabulate(9, (t) => tabulate(20, (k) => (k === 2 * t ? 2 ** t - 1 : 0)));
    const [rows, rounds] = [
      View.from(values.flat(), { shape: [9, 20], dtype: "i32", space }),
      zeros(9),
    ];
    parallelFor(league(9), halve, { rows, rounds });
    expect(await read(rounds)).toEqual([0, 1, 2, 3, 4, 5, 6, 6, 6]);
  });

  test("reports an index out of bounds between barriers, and does not hang", async () => {
    const stray = kernel("stray", (team, { x }) => {
      let k = team.teamRank;
      while (x[k] === 0) k++;
      team.barrier();
      x[0] = k;
    });
    const run = async () => {
      parallelFor(league(2), stray, { x: zeros(40) });
      await space.fence();
    };
    await expect(run()).rejects.toThrow(/index 40 is out of bounds for x/);
  });

  test.for([
    ["under a branch on the rank", (team) => team.teamRank === 0 && team.barrier()],
    ["in a thread range", (team) => team.threadFor(0, 4, () => team.barrier())],
    ["in a single", (team) => team.single(() => team.barrier())],
    [
      "as a team reduction in a thread range",
      (team) => team.threadFor(0, 4, () => team.threadReduce(0, 2, (k) => k)),
    ],
    [
      "after some threads have returned",
      (team, { x }) => {
        for (let k = 0; k < x.length; k++) if (x[team.teamRank] > k) return;
        team.barrier();
      },
    ],
    [
      "in a loop whose length differs",
      (team) => {
        for (let k = 0; k < team.teamRank; k++) team.barrier();
      },
    ],
  ])("refuses a barrier %s", ([, body]) => {
    const run = () => parallelFor(league(1), kernel("divergent", body), { x: zeros(8) });
    expect(run).toThrow(/divergent code/);
  });

  test("refuses what the space or the policy does not have", () => {
    const idle = kernel("idle", () => {});
    const { teamSize, scratchBytes } = space.limits;
    expect(() => parallelFor(teams(1, { space, teamSize: teamSize + 1 }), idle, {})).toThrow(
      `a team on ${name} has at most ${teamSize}`,
    );
    for (const level of [0, 1]) {
      const big = scratch([scratchBytes[level] / 8 + 1], { level });
      expect(() => parallelFor(league(1), idle, { big })).toThrow(
        `of level-${level} scratch per team`,
      );
    }
    expect(() => parallelFor(range(1, { space }), idle, { s: scratch([1]) })).toThrow(
      /belongs to a team/,
    );
    expect(() => teams(1, { vectorLength: 3 })).toThrow(/a power of two/);
    const leak = kernel("leak", (team, { n }) => {
      let sum = 0;
      team.threadFor(0, n, (k) => (sum += k));
      return sum;
    });
    expect(() => parallelFor(league(1), leak, { n: int(3) })).toThrow(
      /"sum" belongs to the code around/,
    );
  });
});
