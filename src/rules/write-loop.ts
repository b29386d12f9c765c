import type { Evidence } from "../evidence/evidence.ts";
import type { Detected } from "./finding.ts";
import { findLoops } from "./loops/find-loops.ts";
import { loopFinding } from "./loops/loop-finding.ts";

/** One UPDATE or DELETE repeated from one call, a row at a time. */
export function writeLoop(evidence: Evidence): Detected[] {
  return findLoops(evidence)
    .filter((loop) => loop.kind === "write")
    .map((loop) => loopFinding(loop, evidence));
}
