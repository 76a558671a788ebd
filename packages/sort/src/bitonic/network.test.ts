import {
  kernel,
  type Matrix,
  parallelFor,
  scratch,
  type Team,
  teams,
  type Vector,
  View,
} from "@sitos/core";
import { describe, expect, it } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import { teamSort } from "../index.ts";
import { awkwardKeys, difference, iota, keysOf, mixed } from "../testing/keys.ts";

const inScratch = kernel(
  "inScratch",
  { teamSort },
  (
    team: Team,
    { rows, lengths, near }: { rows: Matrix; lengths: Vector; near: Vector },
    { teamSort, slice },
  ) => {
    const row = slice(rows[team.leagueRank], 0, lengths[team.leagueRank]);
    team.threadFor(0, row.length, (i) => {
      near[i] = row[i];
    });
    teamSort(team, slice(near, 0, row.length));
    team.threadFor(0, row.length, (i) => {
      row[i] = near[i];
    });
  },
);

const byLastDigits = kernel(
  "byLastDigits",
  { teamSort },
  (
    team: Team,
    { keys, values, modulus }: { keys: Vector; values: Vector; modulus: number },
    { teamSort },
  ) => teamSort(team, keys, { values, less: (a, b) => a % (modulus | 0) > b % (modulus | 0) }),
);

describe.for(spaces)("teamSort on $name", ({ name, space, available }) => {
  const test = it.skipIf(!available);

  test("sorts a row of any length per team in scratch, and nothing beyond it", async () => {
    const lengths = Int32Array.of(0, 1, 2, 3, 7, 8, 9, 127, 128, 129, 255, 256, 257);
    const width = 260;
    const given = awkwardKeys("f32", lengths.length * width);
    using rows = View.from(given, { shape: [lengths.length, width], space });
    using lengthView = View.from(lengths, { space });
    const near = scratch([width], { dtype: "f32" });
    parallelFor(teams(lengths.length), inScratch, { rows, lengths: lengthView, near });
    for (const [row, length] of lengths.entries())
      given.subarray(row * width, row * width + length).sort();
    expect(difference(await rows.read(), given)).toBeUndefined();
  });

  test("sorts more than scratch holds, with values and a closure, on any team", async () => {
    const given = keysOf("i32", 4_097, (i) => mixed(i) >>> 1);
    using keys = View.from(given, { space });
    using values = View.from(iota(given.length), { space });
    const policy = teams(1, { teamSize: name === "webgpu" ? 7 : 1, vectorLength: 4 });
    parallelFor(policy, byLastDigits, { keys, values, modulus: 100 });
    const [sorted, order] = [await keys.read(), await values.read()];
    const lastDigits = (key: number) => key % 100;
    expect(
      difference(sorted.map(lastDigits), given.map(lastDigits).sort().reverse()),
    ).toBeUndefined();
    expect(difference(order.toSorted(), iota(given.length))).toBeUndefined();
    expect(
      difference(
        order.map((i) => given[i]),
        sorted,
      ),
    ).toBeUndefined();
  });
});
