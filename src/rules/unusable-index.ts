import type { Evidence } from "../evidence/evidence.ts";
import type { Detected } from "./finding.ts";
import { indexFindings } from "./indexes/index-findings.ts";

/** A large table is scanned for a few of its rows, though an index holds the column that picks them. */
export function unusableIndex(evidence: Evidence): Detected[] {
  return indexFindings(evidence).filter(({ rule }) => rule === "unusable-index");
}
