import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path) => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  oxc: { include: /\.c?ts$/ },
  resolve: {
    alias: { "precess/runtime": source("src/runtime.ts"), "precess/codegen": source("codegen/index.ts") },
  },
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    setupFiles: ["test/seed.ts"],
    projects: [
      { extends: true, test: { name: "unit", include: ["test/**/*.test.ts"], exclude: ["test/system/**"] } },
      { extends: true, test: { name: "system", include: ["test/system/**/*.test.ts"], fileParallelism: false } },
    ],
  },
});
