import { duplicate } from "./duplicate.ts";
import type { Evidence, Rule } from "./evidence.ts";
import type { Finding } from "./finding.ts";
import { nPlusOne } from "./n-plus-one.ts";
import { pythonHeavy } from "./python-heavy.ts";
import { slowQuery } from "./slow-query.ts";
import { writeLoop } from "./write-loop.ts";

/** The more specific first: a later rule leaves alone the queries that an earlier one explains. */
const RULES: Rule[] = [nPlusOne, duplicate, writeLoop, slowQuery, pythonHeavy];

/** Every finding of a request, the one whose fix saves most first. */
export function runRules(evidence: Evidence): Finding[] {
  const findings: Finding[] = [];
  for (const rule of RULES) findings.push(...rule(evidence, findings));
  return findings.sort((a, b) => b.savedMs - a.savedMs || b.count - a.count);
}
