import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path) => fileURLToPath(new URL(path, import.meta.url));

/** What starts processes or takes long, so that `npm test` stays quick enough for every commit. */
const slow = [
  "test/system/**/*.test.ts",
  "test/src/cli/**/*.test.ts",
  "test/src/sweep/{events,limits,resume,sweep}.test.ts",
  "test/codegen/models/gallery.test.ts",
];

export default defineConfig({
  oxc: { include: /\.c?ts$/ },
  resolve: {
    alias: { "precess/runtime": source("src/runtime.ts"), "precess/codegen": source("codegen/index.ts") },
  },
  test: {
    // By default one core is left idle, which is half of a small machine.
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
    setupFiles: ["test/seed.ts"],
    projects: [
      { extends: true, test: { name: "unit", include: ["test/**/*.test.ts"], exclude: slow } },
      { extends: true, test: { name: "system", include: slow, fileParallelism: false } },
    ],
  },
});
