import { sumBy } from "../common/collections.ts";
import type { Evidence } from "../evidence/evidence.ts";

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

/** Null for a request that never finished. */
export function splitTime(evidence: Evidence): TimeSplit | null {
  const { request, queries, series } = evidence;
  if (request.totalMs === null) return null;
  const restMs = Math.max(0, request.totalMs - request.dbMs);
  // For each query Silk formats a stack and runs an EXPLAIN, which under SILKY_ANALYZE_QUERIES is the query again.
  const runTwice = series[0] !== undefined && evidence.planOf(series[0].first)?.plan.analyzed;
  const silkMs = sumBy(queries, ({ ms }) => STACK_MS + (runTwice ? (ms ?? 0) : Math.min(ms ?? 0, LONGEST_EXPLAIN_MS)));
  return { totalMs: request.totalMs, dbMs: request.dbMs, restMs, silkMs: Math.min(silkMs, restMs) };
}
