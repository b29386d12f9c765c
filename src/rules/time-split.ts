import { sumBy } from "../common/collections.ts";
import type { Evidence } from "../evidence/evidence.ts";
import type { Query } from "../evidence/sql/series.ts";

export interface TimeSplit {
  totalMs: number;
  dbMs: number;
  /** Python, Silk itself, and the statements that Silk does not record. */
  restMs: number;
  /** An estimate of Silk's own share of `restMs`. */
  silkMs: number;
}

const STACK_MS = 0.5;
const LONGEST_EXPLAIN_MS = 2;
const MIN_UNEXPLAINED_MS = 100;
/** Silk's share is an estimate, so the app is blamed only for what is left after three times as much. */
const SILK_MARGIN = 3;

/** Null for a request that never finished. */
export function splitTime(evidence: Evidence): TimeSplit | null {
  const { request, queries } = evidence;
  if (request.totalMs === null) return null;
  const restMs = Math.max(0, request.totalMs - request.dbMs);
  const silkMs = sumBy(queries, silkCostIn(evidence));
  return { totalMs: request.totalMs, dbMs: request.dbMs, restMs, silkMs: Math.min(silkMs, restMs) };
}

/** The split of a request that is mostly neither a recorded query nor Silk's own work; null for any other. */
export function heavySplit(evidence: Evidence): TimeSplit | null {
  if ((evidence.request.totalMs ?? 0) < MIN_UNEXPLAINED_MS) return null;
  const split = splitTime(evidence);
  if (!split) return null;
  return split.restMs - SILK_MARGIN * split.silkMs >= Math.max(MIN_UNEXPLAINED_MS, split.totalMs / 2) ? split : null;
}

/** For each query Silk formats a stack and runs an EXPLAIN, which under SILKY_ANALYZE_QUERIES is the query again. */
export function silkCostIn(evidence: Evidence): (query: Query) => number {
  const [one] = evidence.series;
  const runTwice = one !== undefined && evidence.planOf(one.first)?.plan.analyzed;
  return ({ ms }) => STACK_MS + (runTwice ? (ms ?? 0) : Math.min(ms ?? 0, LONGEST_EXPLAIN_MS));
}
