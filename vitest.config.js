import { defineConfig } from "vitest/config";

/** Lets source import the statements under queries/ as text, as the bundler does. */
export const sqlAsText = {
  name: "sql-as-text",
  transform: (code, id) => (id.endsWith(".sql") ? `export default ${JSON.stringify(code)};` : undefined),
};

export default defineConfig({
  plugins: [sqlAsText],
  test: {
    include: ["test/**/*.test.js"],
    exclude: ["test/live/**"],
    globalSetup: ["test/support/global-setup.js"],
    testTimeout: 60_000,
    hookTimeout: 120_000,
  },
});
