import { type ShapeTotal, shapeTotals } from "../compare/shape-totals.ts";
import type { Finding } from "../rules/finding.ts";
import { runRules } from "../rules/run-rules.ts";
import { type Time, timeOf } from "./breakdown.ts";
import type { Capped } from "./caps.ts";
import type { Context } from "./context.ts";
import { presentFindings, withRemedies } from "./findings.ts";
import { Inspection } from "./inspection.ts";
import { notesOn } from "./notes.ts";
import type { Request } from "./request.ts";
import { describeSlowest, type SlowQuery } from "./slow.ts";

export interface InvestigateReport {
  request: Request;
  findings: Finding[];
  /** How many more findings `all` would give. */
  omitted: number;
  /** The count of queries with the patch of `fix`; null when there is none that changes it. */
  expectedQueries: number | null;
  time: Time;
  /** The slowest queries that are in no finding. */
  slowest: SlowQuery[];
  /** For `compare`, which may be given this report after Silk has deleted the request. */
  shapes: Capped<ShapeTotal>;
  notes: string[];
}

const SLOWEST = 3;

export async function investigate(context: Context, request: string): Promise<InvestigateReport> {
  const inspection = await Inspection.open(context, request);
  const findings = runRules(inspection);
  const explained = new Set(findings.flatMap(({ queryIds }) => queryIds));
  const named = await withRemedies(findings, inspection, false);
  const { shown, omitted } = presentFindings(named.findings, inspection);
  return {
    request: inspection.summary,
    findings: shown,
    omitted,
    expectedQueries: named.expectedQueries,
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
