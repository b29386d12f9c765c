import { maxBy, sumBy } from "../common/collections.ts";
import type { FreshPlan } from "../common/vocabulary.ts";
import { idList, milliseconds, percent, roundMs } from "../common/wording.ts";
import type { Evidence } from "../evidence/evidence.ts";
import { mainTable } from "../evidence/sql/outline.ts";
import type { Query, Series } from "../evidence/sql/series.ts";
import { advise, type EvidenceLine, type Finding, severityOf } from "./finding.ts";
import { judgeScans } from "./indexes/scans.ts";
import { frameEvidence, planEvidence } from "./quotes.ts";

const SLOW_QUERY_MS = 100;
/** A finding whose fix saves less of its queries' time leaves them slow. */
const EXPLAINED_SHARE = 0.25;

export function slowestIfSlow(series: Series): Query | null {
  const slowest = maxBy(series.queries, (query) => query.ms);
  return slowest && (slowest.ms ?? 0) >= SLOW_QUERY_MS ? slowest : null;
}

/** A single query that is slow, and that no other finding explains. */
export function slowQuery(evidence: Evidence, earlier: Finding[]): Finding[] {
  const slow = evidence.series.flatMap((series) => {
    const slowest = slowestIfSlow(series);
    return slowest && !evidence.originOf(slowest).call.debugPage ? [{ series, slowest }] : [];
  });
  const explaining =
    slow.length > 0 ? earlier.filter(({ savedMs, totalMs }) => savedMs >= totalMs * EXPLAINED_SHARE) : [];
  const explained = new Set(explaining.flatMap((finding) => finding.queryIds));
  return slow
    .filter(({ slowest }) => !explained.has(slowest.id))
    .map(({ series, slowest }) => {
      const queries = series.queries.filter((query) => (query.ms ?? 0) >= SLOW_QUERY_MS);
      const totalMs = sumBy(queries, (query) => query.ms);
      const queryIds = queries.map((query) => query.id);
      const { totalMs: requestMs } = evidence.request;
      return {
        rule: "slow-query",
        severity: severityOf(totalMs, 1),
        message: `Slow query: one on ${mainTable(slowest) ?? "a table"} takes ${milliseconds(slowest.ms)}`,
        count: queries.length,
        totalMs: roundMs(totalMs),
        savedMs: roundMs(totalMs),
        sql: evidence.shapeOf(slowest),
        queryIds,
        location: evidence.originOf(slowest).place,
        evidence: [
          {
            kind: "queries",
            text: `${idList(queryIds)}${requestMs ? `: ${percent(totalMs, requestMs)} of the request` : ""}`,
          },
          frameEvidence(evidence, slowest),
          ...planEvidence(evidence, slowest),
          ...whyNoIndex(evidence, slowest),
        ],
        fix: advise(null, advice(evidence, slowest)),
      };
    });
}

function whyNoIndex(evidence: Evidence, query: Query): EvidenceLine[] {
  return judgeScans(evidence, query, evidence.planOf(query))
    .flatMap(({ table, verdict }) => (verdict.advice ? [] : [`No index is advised for ${table}: ${verdict.reason}`]))
    .slice(0, 2)
    .map((text) => ({ kind: "warning", text }));
}

function advice(evidence: Evidence, query: Query): string {
  const reading = evidence.planOf(query);
  const { say } = evidence;
  const offer = (plan: FreshPlan, gain: string): string =>
    evidence.canPlan(query, plan) ? ` ${say.explain(query.id, plan)} ${gain}.` : "";
  if (!reading) return `Cannot tell why: Silk stored no plan that can be read.${offer("live", "makes one")}`;
  if (reading.observations.length > 0)
    return `Start from the plan line above; ${say.explain(query.id)} shows the whole plan.`;
  const guess = /^(?:UPDATE|DELETE)\b/.test(query.shape) ? "changed many rows" : "returned much data";
  return `Cannot tell why: nothing stands out in its plan, so it may have waited for a lock or ${guess}.${offer("analyze", "measures it")}`;
}
