const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");
const { withDefaultFlags } = require("./v8-flags.js");

const loaded = new Map();

function compile(filename, source, cachedData) {
  return new Script(`(function (module, exports, require, __dirname) {${source}\n})`, { filename, cachedData });
}

/** Like require, but with the code that the build compiled. Another version of Node refuses that and compiles anew. */
function loadBundle(name) {
  if (!name.startsWith("./")) return withDefaultFlags(() => require(name));
  if (!loaded.has(name)) {
    const dist = join(__dirname, "..", "dist");
    const file = join(dist, name);
    const bundle = { exports: {} };
    loaded.set(name, bundle);
    const script = withDefaultFlags(() => compile(file, readFileSync(file, "utf8"), readFileSync(`${file}.cache`)));
    script.runInThisContext()(bundle, bundle.exports, loadBundle, dist);
  }
  return loaded.get(name).exports;
}

module.exports = { compile, loadBundle };
