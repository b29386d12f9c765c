// Runs the Django tests alone, without the root account and the Docker engine that the other live tests need.
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/live/closing-the-loop.test.js", "test/live/cases.test.js"],
    fileParallelism: false,
    testTimeout: 120_000,
    hookTimeout: 180_000,
  },
});
