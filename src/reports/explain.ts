import { groupBy, maxBy, sumBy } from "../common/collections.ts";
import { InspectError } from "../common/errors.ts";
import { roundMs } from "../common/wording.ts";
import type { PlanReading } from "../evidence/evidence.ts";
import { reasonNotToRun } from "../evidence/sql/harmless.ts";
import { MAX_TEXT_LENGTH } from "../evidence/sql/reading.ts";
import type { Query } from "../evidence/sql/series.ts";
import { capList, capSql, capText } from "./caps.ts";
import type { Context } from "./context.ts";
import { indexNotes } from "./index-notes.ts";
import { Inspection } from "./inspection.ts";
import { notesOn } from "./notes.ts";
import type { Explained, ExplainReport } from "./schema/query-reports.ts";

export interface ExplainOptions {
  /** Plans the rebuilt statement now. */
  live?: boolean;
  /** Runs the rebuilt statement, if it is one plain SELECT. */
  analyze?: boolean;
}

export type PlanSource = "stored" | "live" | "analyze";

const PLANS = 5;
const QUOTED_BY_SERVER = /(?:: | near )["'].*$/s;
const MAX_PLAN_LENGTH = 6000;

export async function explain(context: Context, target: string, options: ExplainOptions = {}): Promise<ExplainReport> {
  const inspection = await Inspection.open(context, target);
  const source = options.analyze ? "analyze" : options.live ? "live" : "stored";
  const shapes = await rankedShapes(inspection);
  const plans: Explained[] = [];
  for (const { query, count } of context.all ? shapes : shapes.slice(0, PLANS))
    plans.push(await explainQuery(inspection, query, count, source));
  const { shown } = capList(context, plans, PLANS);
  return {
    request: inspection.summary,
    plans: shown,
    omitted: shapes.length - shown.length,
    notes: notesOn(inspection),
  };
}

/** The slowest query of each shape: those with something in their plan first, then by the shape's time. */
async function rankedShapes(inspection: Inspection): Promise<{ query: Query; count: number }[]> {
  const { focus, queries } = inspection;
  const shapes = [
    ...groupBy(focus ? queries.filter(({ shape }) => shape === focus.shape) : queries, ({ shape }) => shape).values(),
  ].map((same) => ({
    query: focus ?? (maxBy(same, ({ ms }) => ms) as Query),
    count: same.length,
    totalMs: sumBy(same, ({ ms }) => ms),
  }));
  await inspection.loadPlans(shapes.map(({ query }) => query));
  const standsOut = (query: Query): number => Math.min(1, inspection.planOf(query)?.observations.length ?? 0);
  return shapes.sort((a, b) => standsOut(b.query) - standsOut(a.query) || b.totalMs - a.totalMs);
}

async function explainQuery(
  inspection: Inspection,
  query: Query,
  count: number,
  wanted: PlanSource,
): Promise<Explained> {
  const { context } = inspection;
  const fresh = wanted === "stored" ? null : await planNow(inspection, query, wanted === "analyze");
  if (typeof fresh === "string" && inspection.focus) {
    throw new InspectError(
      "refused",
      `Query ${query.id} was not ${wanted === "live" ? "planned" : "run"}: ${fresh}.`,
      nextAfterRefusal(inspection, query, wanted),
    );
  }
  const live = typeof fresh === "string" ? null : fresh;
  const reading = live ?? inspection.planOf(query);
  const stored = inspection.storedPlanOf(query);
  const text =
    reading?.text ?? (stored === null || stored.length > MAX_TEXT_LENGTH ? null : inspection.planMask(query)(stored));
  const storedProblem = reading
    ? null
    : stored === null
      ? `Silk stored no plan${inspection.canPlan(query, "live") ? `; ${context.say.live} makes one` : ""}`
      : stored.length > MAX_TEXT_LENGTH
        ? "The stored plan is too long to read"
        : "The stored plan is in a form that cannot be read";
  return {
    queryId: query.id,
    ms: query.ms === null ? null : roundMs(query.ms),
    count,
    sql: capSql(context, inspection.shapeOf(query)),
    location: inspection.originOf(query).place,
    source: live ? wanted : "stored",
    plan: text && capText(context, text, MAX_PLAN_LENGTH),
    observations: capList(
      context,
      (reading?.observations ?? []).map(({ kind, message, lines, table }) => ({
        kind,
        message,
        table,
        lines: lines.map((line) => capText(context, line, 300)),
      })),
      5,
    ).shown,
    indexes: await indexNotes(inspection, query, reading, live && inspection.runnableOf(query).sql),
    problem: typeof fresh === "string" ? `Not ${wanted === "live" ? "planned" : "run"} now: ${fresh}` : storedProblem,
    canAnalyze: inspection.canPlan(query, "analyze"),
  };
}

/** The one place where recorded SQL reaches the server. Gives the plan, or the reason why there is none. */
async function planNow(inspection: Inspection, query: Query, analyze: boolean): Promise<PlanReading | string> {
  const { sql, doubt, reading } = inspection.runnableOf(query);
  if (sql === null || reading === null) return `its statement is not certain, since ${doubt}`;
  const reason = analyze ? reasonNotToRun(reading, inspection.catalog) : null;
  if (reason) return reason;
  const { plan, failure } = await inspection.context.store.explain(sql, analyze);
  if (plan === null) {
    const { reveal, store, say } = inspection.context;
    // The server quotes the offending value after a colon, or the text near a syntax error.
    const said = reveal ? failure : inspection.maskEchoes(failure.replace(QUOTED_BY_SERVER, ""));
    const onlyPlans = analyze && !store.engine.canAnalyze && inspection.canPlan(query, "live");
    return `the server said: ${said}${onlyPlans ? `; ${say.live} gives the plan alone` : ""}`;
  }
  return inspection.readPlan(query, plan) ?? "the server's plan could not be read";
}

function nextAfterRefusal(inspection: Inspection, query: Query, wanted: PlanSource): string {
  const { say } = inspection;
  const stored = `${say.storedPlan(query.id)} shows the stored plan`;
  return wanted === "analyze" && inspection.canPlan(query, "live")
    ? `${stored}, and ${say.live} plans a certain statement without running it.`
    : `${stored}.`;
}
