import {
  addProfileListener,
  type FloatType,
  heapUsage,
  Scope,
  type Space,
  serial,
  threads,
  View,
} from "@sitos/core";
import { CrsGraph } from "@sitos/graph";
import { describe, expect, it } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import { type BatchedGmresOptions, batchedCg, batchedGmres } from "../index.ts";

const methods = { cg: batchedCg, gmres: batchedGmres };
type Method = keyof typeof methods;
type Pair = readonly [re: number, im: number];

/** A system on the tridiagonal pattern, by its entries. */
interface System {
  A(i: number, j: number): Pair;
  b(i: number): Pair;
  guess?: number;
}

const isComplex = (dtype: FloatType) => dtype[0] === "c";
const upTo = (n: number) => Array.from({ length: n }, (_, i) => i);

/** Unsorted, and with the diagonal in two halves. */
const columnsOf = (i: number, n: number) => [i + 1, i, i - 1, i].filter((j) => j >= 0 && j < n);

/** Hermitian positive definite, or with `skew` neither. Rows differ in scale, as Jacobi likes. */
function tridiagonal(seed: number, skew = 0): System {
  return {
    A: (i, j) =>
      i === j ? [3 + (seed % 5) + 4 * (i % 7), 0] : [-1 + skew * (j - i), (j - i) / (2 + seed)],
    b: (i) => [Math.sin(i + seed) + 0.5, Math.cos(3 * i)],
  };
}

const diagonal = (entry: (i: number) => number, b = (_: number) => 1): System => ({
  A: (i, j) => [i === j ? entry(i) : 0, 0],
  b: (i) => [b(i), 0],
});

const scaled = ({ A, b }: System, ofA: number, ofB: number): System => ({
  A: (i, j) => [ofA * A(i, j)[0], ofA * A(i, j)[1]],
  b: (i) => [ofB * b(i)[0], ofB * b(i)[1]],
});

interface Setting extends BatchedGmresOptions {
  space?: Space;
  dtype?: FloatType;
  rows?: number;
  layout?: "left";
}

function operands(scope: Scope, systems: System[], setting: Setting) {
  const { space, dtype = "f64", rows = 20, layout } = setting;
  const pattern = upTo(rows).map((i) => columnsOf(i, rows));
  const rowOffsets = [0];
  for (const row of pattern) rowOffsets.push(row.length + (rowOffsets.at(-1) ?? 0));
  const arrays = { rows, cols: rows, rowOffsets, columns: pattern.flat() };
  const graph = scope.use(CrsGraph.fromArrays(arrays, { space }));
  const table = (width: number, rowOf: (system: System) => Pair[]) => {
    const numbers = systems.flatMap(rowOf).flatMap((z) => (isComplex(dtype) ? z : z[0]));
    return scope.use(View.from(numbers, { shape: [systems.length, width], dtype, space, layout }));
  };
  const entries = ({ A }: System) =>
    pattern.flatMap((row, i) =>
      row.map((j): Pair => (i === j ? [A(i, j)[0] / 2, A(i, j)[1] / 2] : A(i, j))),
    );
  return {
    A: { graph, values: table(graph.nnz, entries) },
    b: table(rows, ({ b }) => upTo(rows).map(b)),
    x: table(rows, ({ guess = 0 }) => upTo(rows).map(() => [guess, 0])),
  };
}

/** ‖b − A·x‖/‖b‖, in plain loops. */
function residualOf({ A, b }: System, x: number[], dtype: FloatType): number {
  const own = ([re, im]: Pair): Pair => [re, isComplex(dtype) ? im : 0];
  const rows = upTo(isComplex(dtype) ? x.length / 2 : x.length);
  const r = rows.flatMap((i) => {
    let [re, im] = own(b(i));
    for (const j of new Set(columnsOf(i, rows.length))) {
      const [p, q] = own(A(i, j));
      const [u, v] = isComplex(dtype) ? x.slice(2 * j) : [x[j], 0];
      re -= p * u - q * v;
      im -= p * v + q * u;
    }
    return [re, im];
  });
  return Math.hypot(...r) / Math.hypot(...rows.flatMap((i) => own(b(i))));
}

async function solve(method: Method, systems: System[], setting: Setting = {}) {
  using scope = new Scope();
  const { A, b, x } = operands(scope, systems, setting);
  const { space: _, dtype = "f64", ...options } = setting;
  const result = await methods[method](A, b, x, options);
  const all = [...(await x.read())];
  const width = all.length / systems.length;
  const solutions = systems.map((_, s) => all.slice(s * width, (s + 1) * width));
  const actual = systems.map((system, s) => residualOf(system, solutions[s], dtype));
  return { ...result, solutions, actual };
}

const DTYPES = ["f32", "f64", "c64", "c128"] as const;

/** f64 is slow to compile for a device, so only the exhaustive run has all of it there. */
function casesOn(space: string): (readonly [Method, FloatType])[] {
  const all = DTYPES.flatMap((dtype) => [["cg", dtype] as const, ["gmres", dtype] as const]);
  if (process.env.SITOS_EXHAUSTIVE === "1") return all;
  const some: Record<string, string[]> = {
    serial: ["cg,f64", "gmres,f64", "cg,c128", "gmres,c64"],
    threads: ["cg,f64", "gmres,f64", "cg,f32", "gmres,c128"],
    webgpu: ["cg,f32", "gmres,c64"],
  };
  return all.filter((pair) => some[space].includes(String(pair)));
}

describe.for(spaces)("batched solvers on $name", ({ name, space, available }) => {
  describe.skipIf(!available).for(casesOn(name))("%s in %s", ([method, dtype]) => {
    const setting = { space, dtype, preconditioner: "jacobi" } as const;
    const isSingle = dtype === "f32" || dtype === "c64";
    const [tolerance, rounding] = isSingle ? [1e-4, 5e-7] : [1e-8, 1e-15];
    const skew = method === "gmres" ? 0.7 : 0;

    it("solves every system in one launch, and reports its true residual", async () => {
      const systems = upTo(37).map((s) => ({ ...tridiagonal(s, skew), guess: s % 2 }));
      const launches: string[] = [];
      const stop = addProfileListener((event) => {
        if (event.kind === "begin" && event.activity.type === "launch") {
          launches.push(`${event.activity.label} on ${event.activity.space}`);
        }
      });
      const result = await solve(method, systems, setting).finally(stop);
      expect(launches).toEqual([`${methods[method].name} on ${name}`]);
      expect(result.converged).toBe(true);
      for (const [s, actual] of result.actual.entries()) {
        expect(actual).toBeLessThan(tolerance + rounding);
        expect(Math.abs(result.residuals[s] - actual)).toBeLessThan(rounding);
        expect(result.iterations[s]).toBeGreaterThan(2);
        expect(result.iterations[s]).toBeLessThan(14);
      }
    });

    it("gives each system its own reason, and lets no failure spread", async () => {
      const good = tridiagonal(1, skew);
      const extreme = isSingle ? 1e25 : 1e200;
      // Each element of b is finite, but ‖b‖ is not.
      const huge = isSingle ? 2e38 : 1e308;
      const cases: [System, string][] = [
        [good, "converged"],
        [{ ...good, b: () => [0, 0], guess: Number.NaN }, "converged"],
        [{ ...good, b: (i) => [i === 3 ? Number.NaN : 0, 0] }, "not-finite"],
        [{ ...good, guess: Number.POSITIVE_INFINITY }, "not-finite"],
        [diagonal((i) => (i === 7 ? Number.NaN : 1)), "not-finite"],
        [diagonal(() => 0), method === "cg" ? "indefinite" : "breakdown"],
        [diagonal(() => -2), method === "cg" ? "indefinite" : "converged"],
        [scaled(good, 1, 1 / extreme), "converged"],
        [scaled(good, 1, extreme), "converged"],
        [good, "converged"],
        [{ ...diagonal(() => 1), b: () => [huge, 0], guess: 0.999 * huge }, "not-finite"],
      ];
      const systems = cases.map(([system]) => system);
      const { converged, reasons, solutions, actual, residuals, iterations } = await solve(
        method,
        systems,
        setting,
      );
      expect(reasons).toEqual(cases.map(([, reason]) => reason));
      expect(converged).toBe(false);
      expect(new Set(solutions[1])).toEqual(new Set([0]));
      expect([residuals[1], iterations[1], residuals[5]]).toEqual([0, 0, 1]);
      for (const s of [0, 7, 8]) expect(actual[s]).toBeLessThan(tolerance + rounding);
      expect(solutions[9]).toEqual(solutions[0]);
    });

    it("stops at the limit, and where rounding allows no more", async () => {
      const systems = [tridiagonal(2, skew)];
      const limited = await solve(method, systems, { ...setting, maxIterations: 2 });
      expect([limited.reasons[0], limited.iterations[0]]).toEqual(["max-iterations", 2]);
      expect(limited.residuals[0]).toBeCloseTo(limited.actual[0], 5);
      const exact = await solve(method, systems, { ...setting, tolerance: 0, maxIterations: 1e6 });
      expect(exact.reasons).toEqual(["stagnation"]);
      expect(exact.actual[0]).toBeLessThan(rounding);
      expect(exact.iterations[0]).toBeLessThan(200);
    });
  });

  it.skipIf(!available)("solves systems too large for the fast scratch, by columns", async () => {
    const setting = { space, dtype: "f32", rows: 150, layout: "left", restart: 40 } as const;
    const { converged, actual } = await solve("gmres", [1, 2, 3].map(tridiagonal), setting);
    expect(converged).toBe(true);
    expect(Math.max(...actual)).toBeLessThan(1.01e-4);
  });
});

describe("batched solvers", () => {
  it.for(["cg", "gmres"] as const)("%s takes a step for each eigenvalue", async (method) => {
    const systems = [1, 2, 3, 4].map((count) => diagonal((i) => 1 + (i % count)));
    expect([...(await solve(method, systems)).iterations]).toEqual([1, 2, 3, 4]);
    const { iterations } = await solve(method, systems, { preconditioner: "jacobi" });
    expect([...iterations]).toEqual([1, 1, 1, 1]);
  });

  it.for(["cg", "gmres"] as const)("%s ends on a singular system, truthfully", async (method) => {
    const { converged, residuals, actual } = await solve(method, [diagonal((i) => i % 3)]);
    expect(converged).toBe(false);
    expect(residuals[0] / actual[0]).toBeCloseTo(1, 8);
    if (method === "gmres") expect(actual[0]).toBeCloseTo(Math.sqrt(7 / 20), 8);
  });

  it("tells an indefinite matrix from an indefinite preconditioner", async () => {
    const mixed = diagonal((i) => (i % 2 ? 3 : -1));
    expect((await solve("cg", [mixed])).reasons).toEqual(["indefinite"]);
    const coupled: System = { A: (i, j) => [i === j ? -1 : 2, 0], b: () => [1, 0] };
    const { reasons } = await solve("cg", [coupled], { preconditioner: "jacobi" });
    expect(reasons).toEqual(["indefinite-preconditioner"]);
  });

  it("restarts GMRES, and sees when restarts gain nothing", async () => {
    const rotation: System = { A: (i, j) => [j - i, 0], b: (i) => [Number(i === 0), 0] };
    const systems = [rotation, tridiagonal(0, 0.5)];
    const short = await solve("gmres", systems, { restart: 1, maxIterations: 1000 });
    expect(short.reasons).toEqual(["stagnation", "converged"]);
    const long = await solve("gmres", systems, { preconditioner: "jacobi" });
    expect(long.converged).toBe(true);
  });

  it("leaves a guess that is good enough as it is", async () => {
    const { iterations, solutions } = await solve("cg", [{ ...diagonal(() => 4), guess: 0.25 }]);
    expect([iterations[0], ...new Set(solutions[0])]).toEqual([0, 0.25]);
  });

  it("gives the same bits on any number of threads", async () => {
    const systems = upTo(500).map((seed) => tridiagonal(seed, 0.3));
    const alone = await solve("gmres", systems, { space: serial() });
    expect(await solve("gmres", systems, { space: threads({ count: 4 }) })).toEqual(alone);
  });

  it("takes no systems, and systems of no rows", async () => {
    expect(await solve("cg", [])).toMatchObject({ converged: true, reasons: [] });
    expect((await solve("gmres", [tridiagonal(0)], { rows: 0 })).reasons).toEqual(["converged"]);
  });

  it("refuses operands and options that do not fit, and leaks nothing", async () => {
    using scope = new Scope();
    const { A, b, x } = operands(scope, [tridiagonal(0), tridiagonal(1)], {});
    const other = scope.use(View.zeros([2, 19]));
    const single = scope.use(View.zeros([2, 20], { dtype: "f32" }));
    const wide = { rows: 1, cols: 2, rowOffsets: [0, 0], columns: [] };
    const graph = scope.use(CrsGraph.fromArrays(wide));
    const before = heapUsage().usedBytes;
    const refusals: [Promise<unknown>, RegExp][] = [
      [batchedCg(A.values as never, b, x), /A must be \{ graph, values \}/],
      [batchedCg({ ...A, graph }, b, x), /must be square, but is 1×2/],
      [batchedCg({ ...A, values: other }, b, x), /A.values must have shape \[2, 78\]/],
      [batchedCg(A, other, x), /b must have shape \[2, 20\], as A has 2 matrices of 20 rows/],
      [batchedCg(A, b, single), /x holds f32/],
      [batchedCg(A, b, b), /x overlaps b/],
      [batchedCg(A, b, x, { tolerance: -1 }), /tolerance must be/],
      [batchedCg(A, b, x, { preconditioner: "ilu" as never }), /one of "none", "jacobi"/],
      [batchedGmres(A, b, x, { restart: 0 }), /restart must be/],
    ];
    await Promise.all(refusals.map(([call, message]) => expect(call).rejects.toThrow(message)));
    await batchedGmres(A, b, x);
    expect(heapUsage().usedBytes).toBe(before);
  });
});
