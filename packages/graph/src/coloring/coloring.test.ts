import { heapUsage, type Space, serial, threads } from "@sitos/core";
import { chunksRunByWorkers, deviceCounts } from "@sitos/core/internal";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import {
  CrsGraph,
  type CrsPattern,
  colorColumns,
  colorDistance1,
  colorDistance2,
  colorRows,
} from "../index.ts";
import { scramble } from "../scramble.ts";
import {
  clique,
  faultOf,
  greedy,
  groupsOf,
  mesh,
  methods,
  patternOf,
  scattered,
  star,
} from "./testing.ts";

type Method = (typeof methods)[number];

/** Colours a pattern, and checks the result against the definition. */
async function colored(method: Method, pattern: CrsPattern, space?: Space, options = {}) {
  using graph = CrsGraph.fromArrays(pattern, { space });
  using coloring = await method.color(graph, options);
  const { count, algorithm } = coloring;
  const colors = await coloring.colors.read();
  expect([algorithm, coloring.colors.space]).toEqual([method.algorithm, space]);
  expect(colors.length).toBe(method.kind === "columns" ? pattern.cols : pattern.rows);
  expect(faultOf(groupsOf(method.kind, pattern), colors, count)).toBeUndefined();
  return { colors, count };
}

/** Patterns with unsorted rows, duplicates, self-loops, empty rows and no rows. */
const untidy = (square: boolean) =>
  fc.tuple(fc.nat(40), fc.nat(40)).chain(([rows, other]) => {
    const cols = square ? rows : other;
    const row = fc.array(fc.nat(Math.max(cols - 1, 0)), { maxLength: Math.min(cols, 8) });
    return fc.array(row, { minLength: rows, maxLength: rows }).map((all) => patternOf(all, cols));
  });

describe.for(spaces)("on $name", ({ name, space, available }) => {
  const test = it.skipIf(!available);

  describe.for(methods)("$algorithm colouring for $kind", (method) => {
    const undirected = method.kind.startsWith("distance");

    test("is valid for untidy, unsymmetric and empty patterns", async () => {
      const isValid = async (pattern: CrsPattern) => void (await colored(method, pattern, space));
      const examples: [CrsPattern][] = [[patternOf([])], [patternOf([[], []])]];
      if (!undirected) examples.push([patternOf([], 3)], [patternOf([[], []], 0)]);
      const numRuns = name === "webgpu" ? 10 : 40;
      await fc.assert(fc.asyncProperty(untidy(undirected), isValid), {
        seed: 7,
        numRuns,
        examples,
      });
    });

    test("gives a 200-clique 200 colours", async () => {
      // Scanning the rivals' rivals takes a software GPU long, and 70 colours fill two windows too.
      const n = method.kind !== "distance1" && method.algorithm === "vertex-based" ? 70 : 200;
      expect((await colored(method, clique(n), space, { symmetric: true })).count).toBe(n);
    });

    test("is valid for a star, a mesh and a graph with hubs", async () => {
      const { count } = await colored(method, star(150), space);
      expect(count).toBe(method.kind === "distance1" ? 2 : 150);
      await colored(method, mesh(31, 17), space, { symmetric: true });
      await colored(method, scattered(400, 3, 3), space);
    });

    test("copes with duplicates and self-loops in a pattern that is vouched for", async () => {
      const path = patternOf([[1, 1, 0], [2, 0, 0, 2], [2, 1, 1, 2], []]);
      const { count } = await colored(method, path, space, { symmetric: true });
      // A GPU's nets spread their picks over as many colours as they have entries.
      const spreads = name === "webgpu" && method.algorithm === "net-based";
      expect(count).toBeLessThanOrEqual(spreads ? 4 : 3);
    });
  });

  test("distance 1 needs at most one colour more than the largest degree", async () => {
    for (const method of methods.slice(0, 3)) {
      expect((await colored(method, mesh(40, 40), space)).count).toBeLessThanOrEqual(9);
    }
  });

  test("edge-based and deterministic colours are those of one thread", async () => {
    for (const pattern of [scattered(1_500, 6, 2), clique(70)]) {
      for (const method of methods.slice(1, 3)) {
        const { colors } = await colored(method, pattern, serial());
        expect((await colored(method, pattern, space)).colors).toEqual(colors);
      }
    }
  });

  test("ends if symmetry is vouched for wrongly", async () => {
    // In this pattern, nets keep rejecting vertices that do not list them.
    const pattern = patternOf([
      [5, 2, 6, 1, 3],
      [1, 5, 8, 6, 2],
      [2, 3, 4, 5, 1],
      [0],
      [4, 8],
      [6, 8, 7, 5],
      [],
      [8, 0],
      [2],
    ]);
    using graph = CrsGraph.fromArrays(pattern, { space });
    for (const method of methods.slice(0, 5)) {
      using coloring = await method.color(graph, { symmetric: true });
      expect(faultOf([], await coloring.colors.read(), coloring.count)).toBeUndefined();
    }
  });

  test("self-loops change no colour at distance 2", async () => {
    const withLoops = await colored(methods[4], clique(9), space);
    const all = [...withLoops.colors.keys()];
    const without = patternOf(all.map((v) => all.filter((w) => w !== v)));
    expect(await colored(methods[4], without, space)).toEqual(withLoops);
  });

  test("auto chooses by degree", async () => {
    const chosen = async (color: typeof colorRows, pattern: CrsPattern) => {
      using graph = CrsGraph.fromArrays(pattern, { space });
      using coloring = await color(graph);
      return coloring.algorithm;
    };
    const path = patternOf([[1], [0, 2], [1, 3], [2]]);
    for (const color of [colorDistance2, colorRows, colorColumns]) {
      expect(await chosen(color, star(200))).toBe("net-based");
      expect(await chosen(color, path)).toBe("vertex-based");
    }
    const byDistance1 = (pattern: CrsPattern) => chosen((graph) => colorDistance1(graph), pattern);
    expect(await byDistance1(path)).toBe("vertex-based");
    expect(await byDistance1(star(2_000))).toBe(name === "webgpu" ? "edge-based" : "vertex-based");
  });
});

describe("on a GPU", () => {
  const { space, available } = spaces[2];

  it.skipIf(!available).for(methods.slice(0, 3))(
    "$algorithm colouring of a clique takes few read-backs",
    async (method) => {
      const readBacks = () => (space && deviceCounts(space)?.readBacks) ?? 0;
      const before = readBacks();
      await colored(method, clique(100), space);
      expect(readBacks() - before).toBeLessThanOrEqual(6);
    },
  );

  it.skipIf(!available).for(methods)("$algorithm $kind is dispatched", async (method) => {
    if (!space) throw new Error("There is no device.");
    const before = deviceCounts(space)?.dispatches ?? 0;
    await colored(method, mesh(8, 8), space);
    expect(deviceCounts(space)?.dispatches).toBeGreaterThan(before + 2);
  });
});

describe("on one thread", () => {
  const inOrder = methods.filter(({ algorithm }) => /vertex|net/.test(algorithm));

  it("colours a path of five as expected", async () => {
    const path = patternOf([[1], [2], [3], [4], []]);
    expect([...(await colored(methods[0], path, serial())).colors]).toEqual([0, 1, 0, 1, 0]);
    expect([...(await colored(methods[4], path, serial())).colors]).toEqual([0, 1, 2, 0, 1]);
  });

  it.for(inOrder)("$algorithm $kind is greedy colouring in natural order", async (method) => {
    const pattern = method.kind === "distance1" ? scattered(300, 90) : mesh(21, 22, 2);
    const { colors, count } = await colored(method, pattern, serial());
    expect(count).toBeGreaterThan(32);
    expect(colors).toEqual(greedy(groupsOf(method.kind, pattern), pattern.rows));
  });

  it("by nets gives the colours that it does by vertices, through many windows", async () => {
    // The first fits in scratch, and the second does not.
    for (const pattern of [scattered(2_000, 2, 8), scattered(27_000, 2, 3)]) {
      const { colors, count } = await colored(methods[4], pattern, serial());
      expect(count).toBeGreaterThan(600);
      expect(colors).toEqual((await colored(methods[3], pattern, serial())).colors);
    }
  });

  it("follows a chain of waiting vertices that is longer than a thread keeps", async () => {
    const order = Array.from({ length: 700 }, (_, v) => v);
    order.sort((v, w) => scramble(v) - scramble(w));
    const rows = order.map((_, v) => order.slice(order.indexOf(v) + 1).slice(0, 1));
    const { colors } = await colored(methods[2], patternOf(rows), serial());
    expect(order.map((v) => colors[v])).toEqual(order.map((_, k) => k % 2));
  });

  it("goes beyond a thousand colours by vertices, and a hundred thousand by nets", async () => {
    expect((await colored(methods[3], star(2_100), serial())).count).toBe(2_100);
    expect((await colored(methods[4], star(100_001), serial())).count).toBe(100_001);
  });
});

describe.for([2, 8])("on %i threads", (count) => {
  const space = threads({ count });
  const large = {
    mesh: mesh(6, 1_800, 2),
    "mesh with sorted rows, some of them empty": patternOf(
      Array.from({ length: 30_000 }, (_, v) =>
        [v - 300, v - 1, v, v + 1, v + 300].filter((w) => v % 97 > 0 && w >= 0 && w < 30_000),
      ),
    ),
    "scattered graph": scattered(20_000, 7),
    "graph with hubs": scattered(40_000, 3, 8),
  };

  it.for(Object.entries(large))("a large %s never gets a clash", async ([name, pattern]) => {
    using graph = CrsGraph.fromArrays(pattern, { space });
    const before = chunksRunByWorkers(space);
    for (const kind of ["distance1", "distance2", "rows"] as const) {
      const groups = groupsOf(kind, pattern);
      for (const method of methods.filter((method) => method.kind === kind)) {
        const quadratic = kind !== "distance1" && method.algorithm === "vertex-based";
        if (quadratic && name === "graph with hubs") continue;
        for (let run = 0; run < (method.algorithm === "vertex-based" ? 4 : 1); run++) {
          using coloring = await method.color(graph);
          expect(faultOf(groups, await coloring.colors.read(), coloring.count)).toBeUndefined();
        }
      }
    }
    expect(chunksRunByWorkers(space)).toBeGreaterThan(before);
  });

  it("a clique, in which all vertices meet, gets a colour each", async () => {
    expect((await colored(methods[0], clique(400), space)).count).toBe(400);
    expect((await colored(methods[4], clique(400), space)).count).toBe(400);
  });
});

describe("a colouring", () => {
  it("leaves nothing allocated once it and its graph are disposed of", async () => {
    const colorAll = async () => {
      for (const method of methods) await colored(method, star(400), serial());
    };
    await colorAll();
    const before = heapUsage();
    await colorAll();
    expect(heapUsage()).toEqual(before);
  });

  it("refuses what it cannot colour", async () => {
    using wide = CrsGraph.fromArrays(patternOf([[2]], 3));
    await expect(colorDistance1(wide)).rejects.toThrow("must be square, but is 1×3");
    await expect(colorDistance2(wide)).rejects.toThrow("must be square, but is 1×3");
    await expect(colorRows([] as never)).rejects.toThrow("colorRows: graph must be a CrsGraph");
    await expect(colorColumns(wide, null as never)).rejects.toThrow("options must be");
    await expect(colorColumns(wide, { algorithm: "edge-based" as never })).rejects.toThrow(
      'algorithm must be one of "auto", "vertex-based", "net-based"',
    );
    wide.dispose();
    await expect(colorRows(wide)).rejects.toMatchObject({ code: "disposed" });
  });
});
