// Runs the Django test alone, without the root account and the Docker engine that the other live tests need.
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: { include: ["test/live/closing-the-loop.test.js"], testTimeout: 120_000, hookTimeout: 180_000 },
});
