import { sumBy } from "../common/collections.ts";
import { roundMs } from "../common/wording.ts";
import type { Query } from "../evidence/sql/series.ts";
import { capList, capSql } from "./caps.ts";
import type { Context } from "./context.ts";
import { Inspection } from "./inspection.ts";
import { notesOn } from "./notes.ts";
import type { SlowQuery } from "./schema/parts.ts";
import type { SlowReport } from "./schema/request-reports.ts";

export interface SlowOptions {
  top?: number;
  minMs?: number;
  /** Standard deviations above the request's mean. */
  sigma?: number;
}

const DEFAULT_TOP = 10;

export async function slow(
  context: Context,
  request: string,
  { top, minMs, sigma }: SlowOptions = {},
): Promise<SlowReport> {
  const inspection = await Inspection.open(context, request);
  const timed = inspection.queries.filter(({ ms }) => ms !== null);
  const mean = sumBy(timed, ({ ms }) => ms) / timed.length || 0;
  const deviation = Math.sqrt(sumBy(timed, ({ ms }) => ((ms ?? 0) - mean) ** 2) / timed.length) || 0;
  const bySigma = sigma === undefined ? undefined : mean + sigma * deviation;
  const matching = timed.filter(
    ({ ms }) => (ms ?? 0) >= (minMs ?? 0) && (bySigma === undefined || (ms ?? 0) > bySigma),
  );
  const described = await describeSlowest(inspection, matching, top ?? (context.all ? matching.length : DEFAULT_TOP));
  const queries = top === undefined ? capList(context, described, DEFAULT_TOP).shown : described;
  return {
    request: inspection.summary,
    meanMs: timed.length > 0 ? roundMs(mean) : null,
    deviationMs: timed.length > 0 ? roundMs(deviation) : null,
    thresholdMs: minMs === undefined && bySigma === undefined ? null : roundMs(Math.max(minMs ?? 0, bySigma ?? 0)),
    queries,
    omitted: matching.length - queries.length,
    notes: notesOn(inspection),
  };
}

export async function describeSlowest(inspection: Inspection, queries: Query[], top: number): Promise<SlowQuery[]> {
  const slowest = queries.toSorted((a, b) => (b.ms ?? 0) - (a.ms ?? 0)).slice(0, top);
  await inspection.loadPlans(slowest);
  return slowest.map((query) => ({
    id: query.id,
    ms: roundMs(query.ms ?? 0),
    sql: capSql(inspection.context, inspection.shapeOf(query)),
    location: inspection.originOf(query).place,
    plan: inspection.planOf(query)?.observations[0]?.message ?? null,
  }));
}
