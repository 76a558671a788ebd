/** What only shows in a process of its own: exiting, losing workers, and being bundled. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { minify_sync } from "terser";
import { afterAll, describe, expect, it } from "vitest";
import { spaces } from "./spaces.ts";

// Inside the project, so that the scripts find "sitos" and its dependencies.
const folder = mkdtempSync(join("node_modules", ".process-test-"));
afterAll(() => rmSync(folder, { recursive: true }));

const LIBRARY = JSON.stringify(join(process.cwd(), "dist/index.js"));

function run(name, source, launcher = []) {
  const file = join(folder, name);
  writeFileSync(file, source);
  const options = { encoding: "utf8", timeout: 60_000 };
  const { status, stdout, stderr } = spawnSync(process.execPath, [...launcher, file], options);
  expect(status, stderr).toBe(0);
  return stdout.trim();
}

const SUMS = `
  const { kernel, parallelReduce, range, threads, View, webgpu } = await import(${LIBRARY});
  const element = kernel("element", (i, { x }) => x[i]);
  async function sums(space, rounds) {
    const x = View.full([1_000_000], 1, { dtype: "i32", space });
    const totals = new Set();
    for (let round = 0; round < rounds; round++) {
      totals.add(await parallelReduce(range(x.size), element, { x }));
    }
    return [...totals].join();
  }
`;

/** Collects the workers as they start, and lets a script get in their way. */
const WATCH_WORKERS = `
  import workerThreads from "node:worker_threads";
  const workers = [];
  let prepare = (file) => file;
  workerThreads.Worker = class extends workerThreads.Worker {
    constructor(file, options) {
      super(prepare(file), options);
      workers.push(this);
    }
  };
  const pause = () => new Promise((resolve) => setTimeout(resolve, 100));
`;

describe("a script", () => {
  it("exits by itself after using threads", () => {
    const source = `${WATCH_WORKERS} ${SUMS}
      console.log(await sums(threads({ count: 3 }), 3000), workers.length);`;
    expect(run("threads.mjs", source)).toBe("1000000 2");
  });

  it.skipIf(!spaces[2].available)(
    "exits by itself after using webgpu, even with work unread",
    () => {
      const source = `${SUMS} const space = await webgpu();
        console.log(await sums(space, 2)); View.full([9], 1, { space });`;
      expect(run("webgpu.mjs", source)).toBe("1000000");
    },
  );

  it("gets right results when its workers are ended between launches, and gets new workers", () => {
    const source = `${WATCH_WORKERS} ${SUMS}
      const results = [];
      for (let round = 0; round < 5; round++) {
        results.push(await sums(threads({ count: 3 }), 1000));
        if (round % 2) await pause();
        await Promise.all(workers.map((worker) => worker.terminate()));
      }
      console.log([...new Set(results)].join(), workers.length > 2);`;
    expect(run("ended.mjs", source)).toBe("1000000 true");
  });

  it("keeps replacing workers that are ended while they are of use", () => {
    const source = `${WATCH_WORKERS} ${SUMS}
      const who = kernel("who", (i, { x }, { workerIndex }) => x[i] * workerIndex());
      const x = View.full([1_000_000], 1, { dtype: "i32", space: threads({ count: 2 }) });
      const isHelped = () => parallelReduce(range(x.size), who, { x }, { reducer: "max" });
      let helped = 0;
      for (let round = 0; round < 6; round++) {
        let found = 0;
        for (let tries = 0; !found && tries < 20_000; tries++) found = await isHelped();
        helped += found;
        await Promise.all(workers.splice(0).map((worker) => worker.terminate()));
      }
      console.log(helped);`;
    expect(run("replaced.mjs", source)).toBe("6");
  });

  it("gets a new worker when an idle one is ended, and then its successor as it starts", () => {
    const source = `${WATCH_WORKERS} ${SUMS}
      const who = kernel("who", (i, { x }, { workerIndex }) => x[i] * workerIndex());
      const x = View.full([1_000_000], 1, { dtype: "i32", space: threads({ count: 2 }) });
      const isHelped = () => parallelReduce(range(x.size), who, { x }, { reducer: "max" });
      const getsHelp = async () => {
        for (let tries = 0; tries < 20_000; tries++) {
          if (await isHelped()) return true;
          await new Promise(setImmediate);
        }
        return false;
      };
      await getsHelp();
      for (let k = 0; k < 3; k++) await pause();
      await workers.pop().terminate();
      await isHelped();
      await Promise.all(workers.splice(0).map((worker) => worker.terminate()));
      console.log(await getsHelp());`;
    expect(run("successor.mjs", source)).toBe("true");
  });

  it("leaves no thread behind when it replaces a crew", () => {
    const source = `${WATCH_WORKERS} ${SUMS}
      const alive = () => workers.filter((worker) => worker.threadId > 0);
      for (let round = 0; round < 3; round++) {
        await sums(threads({ count: 3 }), 1000);
        await pause();
        await alive()[0]?.terminate();
      }
      await sums(threads({ count: 3 }), 1000);
      for (let k = 0; k < 50 && alive().length > 2; k++) await pause();
      console.log(workers.length > 2, alive().length <= 2);`;
    expect(run("tidy.mjs", source)).toBe("true true");
  });

  it("gets workers in the end, after several could not be created", () => {
    const source = `${WATCH_WORKERS} ${SUMS}
      let attempts = 0;
      prepare = (file) => {
        if (attempts++ < 3) throw new Error("no threads now");
        return file;
      };
      for (let round = 0; round < 100 && workers.length === 0; round++) {
        await sums(threads({ count: 2 }), 200);
        await pause();
      }
      console.log(attempts, workers.length);`;
    expect(run("retried.mjs", source)).toBe("4 1");
  });

  it.for([
    ["be created", '() => { throw new Error("no threads here"); }'],
    ["load", '() => "./no-such-worker.js"'],
  ])("gets right results when workers cannot %s", ([, obstacle]) => {
    const source = `${WATCH_WORKERS} ${SUMS}
      let attempts = 0;
      prepare = () => (attempts++, (${obstacle})());
      const results = [];
      for (let round = 0; round < 6; round++) {
        results.push(await sums(threads({ count: 3 }), 500));
        await pause();
      }
      console.log([...new Set(results)].join(), attempts > 0 && attempts < 20);`;
    expect(run("blocked.mjs", source)).toBe("1000000 true");
  });
});

describe("kernels, the library's own among them,", () => {
  const PROGRAM = `
    import {
      CrsMatrix, dual, helper, int, kernel, parallelReduce, range, serial, spmv, View, type Vector,
    } from "LIBRARY";
    const clamp = helper("clamp", (x: number, limit: number): number => {
      if (x > limit) return limit;
      else if (x < -limit) return -limit;
      return x;
    });
    type Args = { x: Vector; n: number };
    const mix = kernel("mix", { clamp }, (i, { x, n }: Args, { clamp, reduce }) => {
      function twice(k: number): number { return 2.0 * k; }
      const term = (k: number): number => clamp(x[(i + k) % x.length] * 1e3, 1000.5) / twice(k + 1);
      let total = 0.0;
      for (let k = 0; k < n; k++) {
        if (k % 3 === 0) continue;
        if (total !== Infinity && k > 0) total += term(k);
      }
      return total + reduce(0, n, term) + ((i / 2) | 0);
    });
    const space = serial();
    const x = View.from([0.3, -2, 0.07], { space });
    const results: unknown[] = [await parallelReduce(range(50), mix, { x, n: int(9) })];
    for (const dtype of ["c128", dual("f64")] as const) {
      const pattern = { rows: 1, cols: 2, rowOffsets: [0, 2], columns: [0, 1] };
      const A = CrsMatrix.fromArrays({ ...pattern, values: [1, 2, 3, 4] }, { dtype, space });
      const y = View.zeros([2], { dtype, space });
      spmv(A, View.from([5, 6], { dtype, space }), y, { mode: "H" });
      results.push([...(await y.read())]);
    }
    console.log(JSON.stringify(results));
  `.replace("LIBRARY", join(process.cwd(), "src/index.ts"));

  function bundle(options) {
    const outfile = join(folder, "bundle.mjs");
    const stdin = { contents: PROGRAM, loader: "ts", resolveDir: process.cwd() };
    const external = ["webgpu", "piscina"];
    buildSync({
      stdin,
      outfile,
      bundle: true,
      format: "esm",
      platform: "node",
      external,
      tsconfig: "tsconfig.json",
      target: "es2022",
      ...options,
    });
    return readFileSync(outfile, "utf8");
  }

  it("give the same results bundled, minified by esbuild or terser, and under tsx", () => {
    const plain = run("plain.mjs", bundle({}));
    expect(JSON.parse(plain).slice(1)).toEqual([
      [17, -4, 39, -2],
      [5, 16, 15, 38],
    ]);
    expect(run("esbuild.mjs", bundle({ minify: true }))).toBe(plain);
    expect(run("names.mjs", bundle({ minify: true, keepNames: true }))).toBe(plain);
    expect(run("terser.mjs", minify_sync(bundle({}), { module: true }).code)).toBe(plain);
    expect(run("direct.mts", PROGRAM, ["--import", "tsx"])).toBe(plain);
  });
});
