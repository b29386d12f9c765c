import type { Evidence } from "./evidence.ts";
import type { Finding } from "./finding.ts";
import { findLoops } from "./loops/find-loops.ts";
import { loopFinding } from "./loops/loop-finding.ts";

/** One read repeated from one call stack, with changing values. */
export function nPlusOne(evidence: Evidence): Finding[] {
  return findLoops(evidence)
    .filter((loop) => loop.kind === "read")
    .map((loop) => loopFinding("n-plus-one", "N+1", loop, evidence));
}
