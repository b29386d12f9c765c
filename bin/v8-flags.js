// Most runs end before V8's background work repays its cost, so it optimises only the hottest code, and collects less eagerly.
const { setFlagsFromString } = require("node:v8");

// Optimising the Python parser's WebAssembly takes over 100 ms, and Node waits for it before it exits.
const SHORT_RUN = "--interrupt-budget=1000000 --no-incremental-marking-task --wasm-tiering-budget=1000000000";
const DEFAULTS = "--interrupt-budget=67584 --incremental-marking-task --wasm-tiering-budget=1800000";

let isTuned = false;

/** Later releases of Node have other flags, and would say so on stderr. */
function tuneForShortRun() {
  isTuned = process.versions.node.startsWith("20.");
  if (isTuned) setFlagsFromString(SHORT_RUN);
}

/** V8 refuses cached code, Node's own included, under other flags than it was compiled with. */
function withDefaultFlags(load) {
  if (!isTuned) return load();
  setFlagsFromString(DEFAULTS);
  try {
    return load();
  } finally {
    setFlagsFromString(SHORT_RUN);
  }
}

module.exports = { tuneForShortRun, withDefaultFlags };
