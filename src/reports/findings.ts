import type { Remedies } from "../fix/remedies.ts";
import type { Finding } from "../rules/finding.ts";
import { type Capped, capIds, capList, capSql } from "./caps.ts";
import type { Inspection } from "./inspection.ts";
import { sourceWarning } from "./source-warning.ts";

const FINDINGS = 8;
const FINDINGS_BYTES = 10_000;

/** The findings with their fixes named from the source. With `patch`, the edits are written out too. */
export async function withRemedies(findings: Finding[], inspection: Inspection, patch: boolean): Promise<Remedies> {
  if (findings.length === 0) return { findings, expectedQueries: null, files: [] };
  const { findRemedies } = await import("../fix/remedies.ts");
  return findRemedies(findings, inspection, inspection.context.checkout, patch);
}

export function presentFindings(findings: Finding[], inspection: Inspection): Capped<Finding> {
  const { context } = inspection;
  const listed = (context.all ? findings : findings.slice(0, FINDINGS)).map((finding) => present(finding, inspection));
  const { shown } = capList(context, listed, FINDINGS, FINDINGS_BYTES);
  return { shown, omitted: findings.length - shown.length };
}

function present(finding: Finding, inspection: Inspection): Finding {
  const { context, queries } = inspection;
  const query = queries.find(({ id }) => id === finding.queryIds[0]);
  const culprit = query && inspection.originOf(query).culprit;
  const excerpt = culprit && context.checkout.excerpt(culprit, 0);
  const warning = culprit && excerpt ? sourceWarning(culprit, excerpt) : null;
  return {
    ...finding,
    sql: finding.sql && capSql(context, finding.sql),
    queryIds: capIds(context, finding.queryIds),
    evidence: warning ? [...finding.evidence, { kind: "warning", text: warning }] : finding.evidence,
  };
}
