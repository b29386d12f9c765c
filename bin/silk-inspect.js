#!/usr/bin/env node
// CommonJS, which Node starts sooner than a module. Source maps need Node's own loader.
if (process.argv.includes("--debug")) require("../dist/cli.cjs");
else {
  const { loadBundle } = require("./load-bundle.js");
  require("./v8-flags.js").tuneForShortRun();
  loadBundle("./cli.cjs");
}
