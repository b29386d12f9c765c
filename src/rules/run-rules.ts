import type { Evidence } from "../evidence/evidence.ts";
import { duplicate } from "./duplicate.ts";
import { fatSelect } from "./fat-select.ts";
import { bySaving, type Detected, type Rule } from "./finding.ts";
import { missingIndex } from "./missing-index.ts";
import { nPlusOne } from "./n-plus-one.ts";
import { pythonHeavy } from "./python-heavy.ts";
import { queryComplexity } from "./query-complexity.ts";
import { querysetEval } from "./queryset-eval.ts";
import { repeatedSetup } from "./repeated-setup.ts";
import { slowQuery } from "./slow-query.ts";
import { unusableIndex } from "./unusable-index.ts";
import { writeLoop } from "./write-loop.ts";

/** The more specific first: a later rule leaves alone the queries that an earlier one explains. */
const RULES: Rule[] = [
  // How often queries run.
  nPlusOne,
  writeLoop,
  repeatedSetup,
  unlessExplained(duplicate),
  querysetEval,
  // What each one costs.
  missingIndex,
  unusableIndex,
  fatSelect,
  queryComplexity,
  slowQuery,
  pythonHeavy,
];

/** Every finding of a request, the one whose fix saves most first. `own` are those of the project's rules. */
export function runRules(evidence: Evidence, own: Detected[] = []): Detected[] {
  let findings: Detected[] = [];
  for (const rule of RULES)
    findings = findings.concat(evidence.bugs.contain("the findings of a rule", () => rule(evidence, findings), []));
  return findings.concat(own).sort(bySaving);
}

function unlessExplained(rule: Rule): Rule {
  return (evidence, earlier) => {
    const findings = rule(evidence, earlier);
    const explained = new Set(findings.length > 0 ? earlier.flatMap(({ queryIds }) => queryIds) : []);
    return findings.filter(({ queryIds }) => !queryIds.every((id) => explained.has(id)));
  };
}
