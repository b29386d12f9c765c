import { defineConfig } from "vitest/config";

/** Lets source import SQL and Markdown files as text, as the bundler does. */
export const sqlAsText = {
  name: "sql-as-text",
  transform: (code, id) => (/\.(?:sql|md)$/.test(id) ? `export default ${JSON.stringify(code)};` : undefined),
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
