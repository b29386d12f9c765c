import { type ShapeTotal, shapeTotals } from "../compare/shape-totals.ts";
import { type Ignored, listIgnored } from "../ignore/apply.ts";
import { IGNORE_NOTHING, type Ignore } from "../ignore/rule.ts";
import type { Finding } from "../rules/finding.ts";
import { type Time, timeOf } from "./breakdown.ts";
import type { Capped } from "./caps.ts";
import type { Context } from "./context.ts";
import { judge, openToJudge, presentFindings } from "./findings.ts";
import { notesOn } from "./notes.ts";
import type { Request } from "./request.ts";
import { describeSlowest, type SlowQuery } from "./slow.ts";

export interface InvestigateOptions {
  ignore?: Ignore;
}

export interface InvestigateReport {
  request: Request;
  findings: Finding[];
  /** How many more findings `all` would give. */
  omitted: number;
  ignored: Ignored;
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

export async function investigate(
  context: Context,
  request: string,
  { ignore = IGNORE_NOTHING }: InvestigateOptions = {},
): Promise<InvestigateReport> {
  const inspection = await openToJudge(context, request);
  const { findings, expectedQueries, suppressed, rest } = await judge(inspection, ignore, false);
  const { shown, omitted } = presentFindings(findings, inspection);
  return {
    request: inspection.summary,
    findings: shown,
    omitted,
    ignored: listIgnored(context, suppressed, ignore),
    expectedQueries,
    time: timeOf(inspection),
    slowest: await describeSlowest(inspection, rest, SLOWEST),
    shapes: shapeTotals(inspection),
    notes: notesOn(inspection),
  };
}
