import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { defineConfig } from "tsup";
import { buildForBrowsers } from "./scripts/build/browser.ts";
import { declarationsOf } from "./scripts/build/declarations.ts";
import { deferAlgorithms } from "./scripts/build/defer.ts";
import { quoteKernels } from "./scripts/build/quote-kernels.ts";

const libraries = {
  index: "src/index.ts",
  core: "src/core.ts",
  blas: "src/blas.ts",
  batched: "src/batched.ts",
  sort: "src/sort.ts",
  graph: "src/graph.ts",
  sparse: "src/sparse.ts",
  io: "src/io.ts",
  distributed: "src/distributed.ts",
  tensor: "src/tensor.ts",
  solvers: "src/solvers.ts",
};

const programs = { sitos: "src/sitos.ts", worker: "packages/core/src/worker.ts" };

/** Needed by every import, which is quicker with them in the bundle. Their licences go along. */
const bundled = ["acorn", "pure-rand"];

function writeLicences(): void {
  const texts = bundled.map((name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`)}`);
  writeFileSync("dist/LICENSES.txt", texts.join("\n\n"));
}

/** Fills dist/kernels. It starts empty, since a file's name says nothing of the compiler. */
function precompile(): void {
  rmSync("dist/kernels", { recursive: true, force: true });
  mkdirSync("dist/kernels");
  const env = { ...process.env, SITOS_PRECOMPILE: "1", SITOS_CHECK: "" };
  execFileSync(process.execPath, ["scripts/build/precompile.mjs"], { env, stdio: "inherit" });
}

/**
 * The `sitos` package: every workspace package, bundled from source through the paths in
 * tsconfig.json. Splitting leaves one copy of each, so all subpaths share one heap.
 */
export default defineConfig((overrides) => ({
  entry: { ...libraries, ...programs },
  format: "esm",
  target: "es2022",
  splitting: true,
  dts: overrides.dts ?? { ...declarationsOf("."), entry: libraries },
  external: ["#worker", "webgpu", "koffi"],
  // Importing is mostly parsing, and comments beyond ASCII make even decoding slow.
  minifyWhitespace: true,
  noExternal: bundled,
  esbuildPlugins: [deferAlgorithms(libraries.index, Object.values(programs)), quoteKernels()],
  async onSuccess() {
    writeLicences();
    precompile();
    await buildForBrowsers({ root: ".", folder: ".", bundled });
  },
  clean: true,
  removeNodeProtocol: false,
}));
