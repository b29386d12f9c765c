import { type ShapeTotal, shapeTotals } from "../compare/shape-totals.ts";
import type { Finding } from "../rules/finding.ts";
import { runRules } from "../rules/run-rules.ts";
import { type Time, timeOf } from "./breakdown.ts";
import { type Capped, capIds, capList, capSql } from "./caps.ts";
import type { Context } from "./context.ts";
import { Inspection } from "./inspection.ts";
import { notesOn } from "./notes.ts";
import type { Request } from "./request.ts";
import { describeSlowest, type SlowQuery } from "./slow.ts";
import { sourceWarning } from "./source-warning.ts";

export interface InvestigateReport {
  request: Request;
  findings: Finding[];
  /** How many more findings `all` would give. */
  omitted: number;
  time: Time;
  /** The slowest queries that are in no finding. */
  slowest: SlowQuery[];
  /** For `compare`, which may be given this report after Silk has deleted the request. */
  shapes: Capped<ShapeTotal>;
  notes: string[];
}

const FINDINGS = 8;
const SLOWEST = 3;

export async function investigate(context: Context, request: string): Promise<InvestigateReport> {
  const inspection = await Inspection.open(context, request);
  const findings = runRules(inspection);
  const explained = new Set(findings.flatMap(({ queryIds }) => queryIds));
  const listed = (context.all ? findings : findings.slice(0, FINDINGS)).map((finding) => present(finding, inspection));
  const { shown } = capList(context, listed, FINDINGS, 10_000);
  return {
    request: inspection.summary,
    findings: shown,
    omitted: findings.length - shown.length,
    time: timeOf(inspection),
    slowest: await describeSlowest(
      inspection,
      inspection.queries.filter(({ id }) => !explained.has(id)),
      SLOWEST,
    ),
    shapes: shapeTotals(inspection),
    notes: notesOn(inspection),
  };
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
