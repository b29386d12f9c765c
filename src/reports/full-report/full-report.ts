import { maxBy, sumBy } from "../../common/collections.ts";
import type { Query } from "../../evidence/sql/series.ts";
import type { Finding } from "../../rules/finding.ts";
import { timeOf } from "../breakdown.ts";
import { type Capped, capText } from "../caps.ts";
import type { Context } from "../context.ts";
import { type Explain, explainBy } from "../explained-by.ts";
import { unifiedDiff } from "../fix.ts";
import { listIgnored } from "../ignore/apply.ts";
import { IGNORE_NOTHING } from "../ignore/rule.ts";
import { Inspection } from "../inspection.ts";
import type { InvestigateOptions } from "../investigate.ts";
import { judge } from "../judge.ts";
import { notesOn } from "../notes.ts";
import { present } from "../present.ts";
import type { Trace } from "../schema/query-reports.ts";
import type { InvestigateReport } from "../schema/request-reports.ts";
import { toTrace } from "../trace.ts";
import { type PlanTree, planTreeOf } from "./plan-tree.ts";
import { type Timeline, timelineOf } from "./timeline.ts";

/** Queries of one shape, with the stack of the first and the plan of the slowest. */
export interface Statement {
  sql: string;
  trace: Trace;
  plan: PlanTree | null;
}

/** An investigation with the patch, the plans, the stacks and every query: more than a terminal could show. */
export interface FullReport
  extends Pick<InvestigateReport, "request" | "ignored" | "expectedQueries" | "time" | "notes"> {
  findings: Capped<Finding & { statement: Statement | null }>;
  patch: string | null;
  /** What is in no finding that is shown, the costliest first. */
  others: Capped<Statement>;
  timeline: Timeline;
}

const FINDINGS = 30;
const OTHERS = 15;
const SQL_LENGTH = 6000;

export async function fullReport(
  context: Context,
  request: string,
  { ignore = IGNORE_NOTHING }: InvestigateOptions = {},
): Promise<FullReport> {
  const inspection = await Inspection.open(context, request);
  const { causes, findings, expectedQueries, files, suppressed } = await judge(inspection, ignore, true);
  const shown = context.all ? findings : findings.slice(0, FINDINGS);
  const explain = explainBy(causes);
  const byId = new Map(inspection.queries.map((query) => [query.id, query]));
  const found = shown.map(({ queryIds }) => queryIds.flatMap((id) => byId.get(id) ?? []));
  const subjects = found.map((queries) => queries.filter(({ shape }) => shape === queries[0]?.shape));
  const rest = seriesWithout(inspection, new Set(subjects.flat()));
  const others = context.all ? rest : rest.slice(0, OTHERS);
  await inspection.loadPlans([...subjects, ...others].flatMap((queries) => slowestOf(queries) ?? []));
  return {
    request: inspection.summary,
    findings: {
      shown: shown.map((finding, index) => ({
        ...present(finding, inspection),
        statement: statementOf(inspection, subjects[index] ?? [], explain),
      })),
      omitted: findings.length - shown.length,
    },
    ignored: listIgnored(context, suppressed, ignore),
    expectedQueries,
    patch: unifiedDiff(files, "").patch,
    time: timeOf(inspection),
    others: {
      shown: others.flatMap((queries) => statementOf(inspection, queries, explain) ?? []),
      omitted: rest.length - others.length,
    },
    timeline: await timelineOf(inspection, found),
    notes: notesOn(inspection),
  };
}

function seriesWithout({ series }: Inspection, taken: Set<Query>): Query[][] {
  return series
    .map(({ queries }) => queries.filter((query) => !taken.has(query)))
    .filter((queries) => queries.length > 0)
    .map((queries) => ({ queries, totalMs: sumBy(queries, ({ ms }) => ms) }))
    .sort((a, b) => b.totalMs - a.totalMs)
    .map(({ queries }) => queries);
}

function slowestOf(queries: Query[]): Query | undefined {
  return maxBy(queries, ({ ms }) => ms);
}

function statementOf(inspection: Inspection, queries: Query[], explain: Explain): Statement | null {
  const slowest = slowestOf(queries);
  if (!slowest) return null;
  const totalMs = sumBy(queries, ({ ms }) => ms);
  return {
    sql: capText(inspection.context, inspection.shapeOf(slowest), SQL_LENGTH),
    trace: toTrace(inspection, queries, totalMs, explain(queries)),
    plan: planTreeOf(inspection, slowest),
  };
}
