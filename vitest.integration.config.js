import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/integration/**/*.test.ts"],
    setupFiles: ["test/support/setup.ts"],
    testTimeout: 600_000,
    hookTimeout: 600_000,
    // These start servers, browsers and installs, which would starve each other.
    fileParallelism: false,
  },
});
