import type { Evidence, PlanReading } from "../../evidence/evidence.ts";
import type { Observation } from "../../evidence/plan/observations.ts";
import type { Query } from "../../evidence/sql/series.ts";
import { tableUse } from "../../evidence/sql/table-use.ts";
import { conditionsOf } from "./from-query/conditions.ts";
import { judgeTableRead } from "./from-query/judge-table-read.ts";
import { judgeScan, type Verdict } from "./judge-scan.ts";

export interface JudgedScan {
  table: string;
  observation: Observation;
  verdict: Verdict;
}

/** Each large full scan of a query's plan, with the index that would end it or the reason why none would. */
export function judgeScans(evidence: Evidence, query: Query, reading: PlanReading | null): JudgedScan[] {
  return (reading?.observations ?? []).flatMap((observation) => {
    const { table, kind, step } = observation;
    const isScan = evidence.engine.indexing ? kind === "seq-scan" : step !== undefined;
    return table !== null && isScan
      ? [{ table, observation, verdict: withNextStep(judge(table, observation, query, evidence), query, evidence) }]
      : [];
  });
}

function withNextStep(verdict: Verdict, query: Query, evidence: Evidence): Verdict {
  if (verdict.advice || !verdict.settledBy || !evidence.canPlan(query, verdict.settledBy.plan)) return verdict;
  const { plan, how } = verdict.settledBy;
  return { ...verdict, reason: `${verdict.reason}; ${evidence.say.explain(null, plan)} ${how}` };
}

function judge(name: string, observation: Observation, query: Query, evidence: Evidence): Verdict {
  const { step, node } = observation;
  const alias = (step?.node ?? node).alias ?? name;
  const table = evidence.catalog.get(name);
  const tuning = evidence.tuning.get(name);
  if (!table || !tuning) return { advice: null, reason: "its indexes cannot be read from this database" };
  if (step) return judgeScan({ ...observation, step }, { table, alias }, tuning);

  const { indexing } = evidence.engine;
  const [access, again] = evidence.tableReadsOf(query)?.filter((one) => one.alias === alias) ?? [];
  if (!access || !indexing) return { advice: null, reason: "the query's conditions could not be parsed" };
  if (again)
    return { advice: null, reason: "the query reads it more than once, and the plan does not say which is which" };
  const wanted = tableUse(query, alias)?.wanted ?? null;
  const limitShare = wanted === null ? null : Math.min(1, wanted / (table.rows || observation.rows));
  const conditions = conditionsOf(access, query, evidence.catalog);
  return judgeTableRead({ table, access, conditions, limitShare, tuning, indexing });
}
