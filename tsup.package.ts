import { defineConfig } from "tsup";

/** How every package under `packages/` is built: each entry point it has, as ESM with types. */
export default defineConfig({
  entry: ["src/{index,internal,worker,sitos}.ts"],
  format: "esm",
  target: "es2022",
  dts: true,
  clean: true,
  removeNodeProtocol: false,
});
