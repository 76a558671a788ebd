import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const root = fileURLToPath(new URL(".", import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^sitos$/, replacement: `${root}src/index.ts` },
      { find: /^@sitos\/(\w+)\/internal$/, replacement: `${root}packages/$1/src/internal.ts` },
      { find: /^@sitos\/(\w+)$/, replacement: `${root}packages/$1/src/index.ts` },
    ],
  },
  test: {
    include: ["packages/*/src/**/*.test.ts", "test/**/*.test.ts", "bench/**/*.test.ts"],
    // Dawn cannot be loaded into worker threads.
    pool: "forks",
    // The default leaves a core free, which on two cores is half of them.
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
