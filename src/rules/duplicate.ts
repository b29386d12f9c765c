import type { Evidence } from "./evidence.ts";
import type { Finding } from "./finding.ts";
import { findLoops } from "./loops/find-loops.ts";
import { loopFinding } from "./loops/loop-finding.ts";

/** One read repeated from one call stack, with the same values every time. */
export function duplicate(evidence: Evidence): Finding[] {
  return findLoops(evidence)
    .filter((loop) => loop.kind === "same-read")
    .map((loop) => loopFinding("duplicate", "Duplicate", loop, evidence));
}
