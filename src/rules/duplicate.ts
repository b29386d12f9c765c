import type { Evidence } from "../evidence/evidence.ts";
import type { Detected } from "./finding.ts";
import { findLoops } from "./loops/find-loops.ts";
import { loopFinding } from "./loops/loop-finding.ts";

/** One read repeated from one call stack, with the same values every time. */
export function duplicate(evidence: Evidence): Detected[] {
  return findLoops(evidence)
    .filter((loop) => loop.kind === "same-read")
    .map((loop) => loopFinding(loop, evidence));
}
