import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { launcher } from "../../scripts/lib/paths.js";

const WATCH_CACHES = `
  const vm = require("node:vm");
  vm.Script = class extends vm.Script {
    constructor(source, options) {
      super(source, options);
      console.error(require("node:path").basename(options.filename), this.cachedDataRejected ? "compiled" : "cached");
    }
  };
  process.argv = ["node", "silk-inspect", "--demo", "/api/cookbooks/"];
  require(${JSON.stringify(launcher)});`;

test("V8 takes the cached code of each bundle, whatever flags the launcher has set", () => {
  const { status, stderr } = spawnSync(process.execPath, ["-e", WATCH_CACHES], { encoding: "utf8", env: {} });
  expect(status, stderr).toBe(0);
  expect(stderr.split("\n").filter((line) => line && !line.startsWith("Using "))).toEqual([
    "cli.cjs cached",
    "web-tree-sitter.cjs cached",
  ]);
});
