import { kernel, parallelFor, range, Scope, teams, View } from "@sitos/core";
import { transformSync } from "esbuild";
import fc from "fast-check";
import { minify_sync } from "terser";
import { describe, expect, it } from "vitest";
import { spaces } from "../spaces.ts";
import { ProgramWriter, WIDTH } from "./random-program.ts";

const COUNT = 37;
/** SITOS_FUZZ=20 SITOS_SEED=7 searches longer, and elsewhere. */
const SCALE = Number(process.env.SITOS_FUZZ ?? 1);
const SEED = Number(process.env.SITOS_SEED ?? 20_261);
const NAMES = "{ keys, ints, floats, own, rows, scale, outA, outB, outU, outV }";
const RESULTS = "outA[i] = a; outB[i] = b; outU[i] = u; outV[i] = v;";
const SPECIAL = [0, -0, 1, -1.5, 2.5, 1e-320, 3e9, -7e18, 1e308, Infinity, Number.NaN, 0.1];

const inputs = () => ({
  keys: Int32Array.from({ length: COUNT }, (_, i) =>
    i % 5 ? Math.imul(i, 0x9e3779b1) >> i : i << 31,
  ),
  ints: Int32Array.from({ length: WIDTH }, (_, k) => (k - 6) ** 3),
  floats: Float64Array.from({ length: WIDTH }, (_, k) => SPECIAL[k] ?? k / 7),
  own: Float64Array.from({ length: COUNT }, (_, i) => 10 * Math.sin(i)),
  rows: Float64Array.from({ length: COUNT * WIDTH }, (_, k) => (k % 11) - 4.25),
  outA: new Int32Array(COUNT),
  outB: new Int32Array(COUNT),
  outU: new Float64Array(COUNT),
  outV: new Float64Array(COUNT),
});

/** A team of one, as the JavaScript engine runs it. */
const loneTeam = {
  leagueRank: 0,
  leagueSize: 1,
  singlePerThread: (body) => body(),
  threadFor(begin, end, body) {
    for (let k = begin; k < end; k++) body(k);
  },
  vectorReduce(begin, end, term) {
    let sum = 0;
    for (let k = begin; k < end; k++) sum += term(k);
    return sum;
  },
};

const compile = (source) => new Function(`return ${source}`)();

function runInJavaScript(source, indices) {
  const data = inputs();
  const rows = Array.from({ length: COUNT }, (_, i) =>
    data.rows.subarray(i * WIDTH, (i + 1) * WIDTH),
  );
  const body = compile(source);
  for (const index of indices) body(index, { ...data, rows, scale: 0.3 });
  return data;
}

/** Vectors of one type are subviews of one buffer on WebGPU, which binds only so many. */
async function runCompiled(source, policy, space, checked) {
  const scope = new Scope();
  const data = inputs();
  const views = { rows: scope.use(View.from(data.rows, { shape: [COUNT, WIDTH], space })) };
  const shared = [
    ["keys", "ints"],
    ["floats", "own"],
    ["outA", "outB"],
    ["outU", "outV"],
  ];
  for (const [first, second] of shared) {
    const both = scope.use(
      View.from(data[first].constructor.of(...data[first], ...data[second]), { space }),
    );
    views[first] = scope.use(both.subview([0, data[first].length]));
    views[second] = scope.use(both.subview([data[first].length, both.size]));
  }
  parallelFor(policy, kernel("random", compile(source), { checked }), { ...views, scale: 0.3 });
  for (const [name, view] of Object.entries(views)) data[name] = await view.read();
  scope.dispose();
  return data;
}

const MINIFIERS = {
  none: (source) => source,
  esbuild: (source) => transformSync(`f = ${source}`, { minify: true, keepNames: true }).code,
  terser: (source) => minify_sync(`f = ${source}`, { compress: { passes: 2 } }).code,
};

/** The kernel's source as `toString` would give it, once a minifier has been over the file. */
const minified = (name, source) =>
  name === "none"
    ? source
    : new Function(`let f; ${MINIFIERS[name](source)}; return f`)().toString();

function programs(features) {
  return fc.gen().map((draw) => {
    const below = (limit) => draw(fc.nat, limit - 1);
    return () => new ProgramWriter(below, { ...features }).body();
  });
}

/** The results as text, in which NaN equals NaN and −0 differs from 0. */
const shown = (data) =>
  Object.entries(data).map(([name, array]) => [
    name,
    Array.from(array, (x) => (Object.is(x, -0) ? "-0" : `${x}`)),
  ]);

describe.for(spaces)("random programs on $name", ({ name, space, available }) => {
  const runs = (onCpu, onGpu) => SCALE * { serial: onCpu, threads: 3, webgpu: onGpu }[name];
  const check = (features, numRuns, judge) =>
    fc.assert(
      fc.asyncProperty(
        programs({ ...features, small: name === "webgpu" }),
        fc.boolean(),
        (write, checked) => judge(write(), checked),
      ),
      { numRuns, seed: SEED, unbiased: true, endOnFailure: true },
    );
  const overRange = (minifier) => async (body, checked) => {
    const source = `(i, ${NAMES}) => { ${body} ${RESULTS} }`;
    const actual = await runCompiled(minified(minifier, source), range(COUNT), space, checked);
    expect(shown(actual), source).toEqual(shown(runInJavaScript(source, Array(COUNT).keys())));
  };
  const everything = { loops: true, floats: true, memory: true };

  it.skipIf(!available)("agree with the JavaScript engine on integers and control flow", () =>
    check({ loops: true, memory: true }, runs(100, 20), overRange("none")),
  );

  it.skipIf(!available)("agree with it bit for bit on f64", () =>
    check(everything, runs(100, 3), overRange("none")),
  );

  it.skipIf(!available)("agree with it when the whole body is vectorised", () =>
    check({ floats: true }, runs(100, 2), overRange("none")),
  );

  it.skipIf(!available).for(["esbuild", "terser"])(
    "agree with it after %s has minified them",
    (tool) =>
      check(
        name === "webgpu" ? { loops: true, memory: true } : everything,
        runs(40, 3),
        overRange(tool),
      ),
  );

  it.skipIf(!available)("agree with it when lanes reduce inside divergent code", () =>
    check({ loops: true, lanes: true }, runs(30, 8), async (body, checked) => {
      const row = `(i) => { ${body} team.singlePerThread(() => { ${RESULTS} }); }`;
      const source = `(team, ${NAMES}) => team.threadFor(0, keys.length, ${row})`;
      const policy = teams(1, { vectorLength: 4, teamSize: name === "webgpu" ? 5 : 1 });
      const actual = await runCompiled(source, policy, space, checked);
      expect(shown(actual), source).toEqual(shown(runInJavaScript(source, [loneTeam])));
    }),
  );
});
