import { maxBy, sumBy } from "../../common/collections.ts";
import type { Query } from "../../evidence/sql/series.ts";
import type { Cause } from "../../rules/causes/cause-schema.ts";
import { bySaving, type Finding } from "../../rules/finding.ts";
import { timeOf } from "../breakdown.ts";
import { type Capped, capText } from "../caps.ts";
import type { Context } from "../context.ts";
import { type Explain, explainBy } from "../explained-by.ts";
import { unifiedDiff } from "../fix.ts";
import { listIgnored } from "../ignore/apply.ts";
import { IGNORE_NOTHING } from "../ignore/rule.ts";
import { Inspection } from "../inspection.ts";
import type { InvestigateOptions } from "../investigate.ts";
import { judge, sceneOf } from "../judge.ts";
import { notesOn } from "../notes.ts";
import { present, toCause } from "../present.ts";
import type { Trace } from "../schema/query-reports.ts";
import type { InvestigateReport } from "../schema/request-reports.ts";
import { toTrace } from "../trace.ts";
import { type Flame, flamesOf } from "./flames.ts";
import { type PlanTree, planTreeOf } from "./plan-tree.ts";
import { type Timeline, timelineOf } from "./timeline.ts";

/** Queries of one shape, with the stack of the first and the plan of the slowest. */
export interface Statement {
  sql: string;
  trace: Trace;
  plan: PlanTree | null;
}

export interface FullFinding extends Finding {
  statement: Statement | null;
}

/** An investigation with the patch, the plans, the stacks and every query: more than a terminal could show. */
export interface FullReport
  extends Pick<InvestigateReport, "request" | "ignored" | "expectedQueries" | "time" | "notes"> {
  causes: Capped<Cause>;
  /** Those that the causes point to. */
  findings: FullFinding[];
  patch: string | null;
  /** What is in no cause that is shown, the costliest first. */
  others: Capped<Statement>;
  flames: Flame | null;
  timeline: Timeline;
}

const CAUSES = 20;
const FINDINGS_OF_A_CAUSE = 10;
const OTHERS = 15;
const SQL_LENGTH = 6000;

export async function fullReport(
  context: Context,
  request: string,
  { ignore = IGNORE_NOTHING }: InvestigateOptions = {},
): Promise<FullReport> {
  const first = <Item>(items: Item[], most: number): Item[] => (context.all ? items : items.slice(0, most));
  const inspection = await Inspection.open(context, request);
  const { causes, expectedQueries, files, suppressed } = await judge(inspection, ignore, true);
  const shown = first(causes, CAUSES);
  const members = shown.map((cause) => first(cause.findings.toSorted(bySaving), FINDINGS_OF_A_CAUSE));
  const findings = members.flat();
  const explain = explainBy(causes);
  const byId = new Map(inspection.queries.map((query) => [query.id, query]));
  const queriesOf = ({ queryIds }: Finding): Query[] => queryIds.flatMap((id) => byId.get(id) ?? []);
  const subjects = findings.map(queriesOf).map((queries) => queries.filter(({ shape }) => shape === queries[0]?.shape));
  const counted = shown.map((cause) => cause.series?.flatMap(({ queries }) => queries));
  const rest = seriesWithout(inspection, new Set([...subjects, ...counted].flatMap((queries) => queries ?? [])));
  const others = first(rest, OTHERS);
  await inspection.loadPlans([...subjects, ...others].flatMap((queries) => slowestOf(queries) ?? []));
  const scene = await sceneOf(inspection);
  return {
    request: inspection.summary,
    causes: {
      shown: shown.map((cause, at) => toCause(cause, members[at]?.map((one) => findings.indexOf(one)) ?? [], context)),
      omitted: causes.length - shown.length,
    },
    findings: findings.map((finding, index) => ({
      ...present(finding, inspection),
      statement: statementOf(inspection, subjects[index] ?? [], explain),
    })),
    ignored: listIgnored(context, suppressed, ignore),
    expectedQueries,
    patch: unifiedDiff(files, "").patch,
    time: timeOf(inspection),
    others: {
      shown: others.flatMap((queries) => statementOf(inspection, queries, explain) ?? []),
      omitted: rest.length - others.length,
    },
    flames: scene.evidence.bugs.contain("the flame graph", () => flamesOf(scene, inspection), null),
    timeline: await timelineOf(
      inspection,
      shown.map((cause, at) => counted[at] ?? [...new Set(cause.findings.flatMap(queriesOf))]),
    ),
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
