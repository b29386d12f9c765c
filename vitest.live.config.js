import { defineConfig } from "vitest/config";
import { sqlAsText } from "./vitest.config.js";

export default defineConfig({
  plugins: [sqlAsText],
  test: {
    include: ["test/live/**/*.test.js"],
    globalSetup: ["test/live/support/global-setup.js", "test/live/support/mariadb-setup.js"],
    // Discovery sees every container of the one engine.
    fileParallelism: false,
    testTimeout: 120_000,
    hookTimeout: 180_000,
  },
});
