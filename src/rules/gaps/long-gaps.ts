import { groupBy, sumBy } from "../../common/collections.ts";
import type { Evidence } from "../../evidence/evidence.ts";
import type { Measured } from "../../evidence/profile/activities.ts";
import type { Query } from "../../evidence/sql/series.ts";
import { silkCostIn, type TimeSplit } from "../time-split.ts";

/** The pauses between the queries of two call stacks: one, or one for each turn of a loop. */
export interface Gap {
  /** Null for the start of the request. */
  after: Query | null;
  /** Null for the response. */
  before: Query | null;
  ms: number;
  times: number;
}

export interface UnrecordedTime {
  /** Without Silk's estimated share. */
  ms: number;
  totalMs: number;
  /** The longest first. None where the time is spread between many queries. */
  gaps: Gap[];
  measured: Measured | null;
}

/** Under this, a pause may be only the ORM building a query and Silk formatting a deep stack. */
const MIN_PAUSE_MS = 20;
const MIN_SHARE = 0.15;

/** The gaps that each hold a fair share of the time outside the queries, the longest first. */
export function longGaps(evidence: Evidence, { totalMs, restMs, silkMs }: TimeSplit): Gap[] {
  const { queries, request } = evidence;
  if (queries.some(({ startedAt }) => startedAt === null)) return [];
  const start = Date.parse(request.startedAt);
  const silkCost = silkCostIn(evidence);
  const pauses = [null, ...queries].flatMap((after, index) => {
    const before = queries[index] ?? null;
    const from = after ? (after.startedAt ?? 0) + (after.ms ?? 0) + silkCost(after) : start;
    const ms = (before?.startedAt ?? start + totalMs) - from;
    return ms >= MIN_PAUSE_MS && ms <= totalMs + 1 ? [{ after, before, ms, times: 1 }] : [];
  });
  return [...groupBy(pauses, ({ after, before }) => `${after?.stack} ${before?.stack}`).values()]
    .map((same) => ({ ...(same[0] as Gap), ms: sumBy(same, ({ ms }) => ms), times: same.length }))
    .filter(({ ms }) => ms >= (restMs - silkMs) * MIN_SHARE)
    .sort((a, b) => b.ms - a.ms);
}
