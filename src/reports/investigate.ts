import { timeOf } from "./breakdown.ts";
import { shapeTotals } from "./compare/shape-totals.ts";
import type { Context } from "./context.ts";
import { listIgnored } from "./ignore/apply.ts";
import { IGNORE_NOTHING, type Ignore } from "./ignore/rule.ts";
import type { Inspection } from "./inspection.ts";
import { judge, openToJudge } from "./judge.ts";

import { notesOn } from "./notes.ts";
import { presentJudged } from "./present.ts";
import type { InvestigateReport } from "./schema/request-reports.ts";
import { describeSlowest } from "./slow.ts";

export interface InvestigateOptions {
  ignore?: Ignore;
}

const SLOWEST = 3;

export async function investigate(
  context: Context,
  request: string | Inspection,
  { ignore = IGNORE_NOTHING }: InvestigateOptions = {},
): Promise<InvestigateReport> {
  const inspection = typeof request === "string" ? await openToJudge(context, request) : request;
  const judged = await judge(inspection, ignore, false);
  const { expectedQueries, suppressed, rest } = judged;
  return {
    request: inspection.summary,
    ...presentJudged(judged, inspection),
    ignored: listIgnored(context, suppressed, ignore),
    expectedQueries,
    time: timeOf(inspection),
    slowest: await describeSlowest(inspection, rest, SLOWEST),
    shapes: shapeTotals(inspection),
    notes: notesOn(inspection),
  };
}
