import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path) => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  resolve: {
    // Generated files run against the source, so most tests need no build.
    alias: {
      "confold/runtime": source("runtime/core/index.ts"),
      "confold/cel": source("runtime/cel/index.ts"),
    },
  },
  test: {
    exclude: ["test/integration/**", "**/node_modules/**"],
    setupFiles: ["test/support/setup.ts"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    projects: [
      {
        extends: true,
        // Sharing a process imports ts-morph once per worker, which halves the run.
        test: { name: "shared", include: ["test/**/!(*.isolated).test.ts"], isolate: false },
      },
      // A test that replaces a global, such as the timers, gets a process of its own.
      { extends: true, test: { name: "isolated", include: ["test/**/*.isolated.test.ts"] } },
    ],
  },
});
