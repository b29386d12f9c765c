// Most runs end before V8's optimiser and its background collection repay their cost, so both wait a moment.
const { setFlagsFromString } = require("node:v8");

const SHORT_RUN = "--no-opt --no-incremental-marking-task";
const USUAL = "--opt --incremental-marking-task";
const SHORT_RUN_MS = 400;
/** Where this was tried. Node 22 cannot undo `--no-opt`, and a later V8 may not know the flags. */
const NODE_VERSIONS = [20, 24];

let isShortRun = false;

function expectShortRun() {
  if (!NODE_VERSIONS.includes(Number.parseInt(process.versions.node, 10))) return;
  isShortRun = true;
  setFlagsFromString(SHORT_RUN);
  setTimeout(() => {
    isShortRun = false;
    setFlagsFromString(USUAL);
  }, SHORT_RUN_MS).unref();
}

/** V8 refuses cached code, Node's own included, under other flags than it was compiled with. */
function withUsualFlags(load) {
  if (!isShortRun) return load();
  setFlagsFromString(USUAL);
  try {
    return load();
  } finally {
    setFlagsFromString(SHORT_RUN);
  }
}

module.exports = { expectShortRun, withUsualFlags };
