#!/usr/bin/env node
// CommonJS, which Node starts sooner than a module. Source maps need Node's own loader.
if (process.argv.includes("--debug")) require("../dist/cli.cjs");
else require("./load-bundle.js").loadBundle("./cli.cjs");
