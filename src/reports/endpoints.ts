import { groupBy, maxBy, sumBy } from "../common/collections.ts";
import { roundMs } from "../common/wording.ts";
import type { EndpointRecord } from "../database/store/records.ts";
import { endpointOf, pathPattern } from "../evidence/http/endpoint.ts";
import { capList } from "./caps.ts";
import type { Context } from "./context.ts";
import type { ENDPOINT_SORTS, GROUPINGS } from "./endpoint-rankings.ts";
import { type Filters, toChoice } from "./filters.ts";
import { hotspots } from "./hotspots.ts";
import { IGNORE_NOTHING, type Ignore } from "./ignore/rule.ts";
import { Inspection } from "./inspection.ts";
import { judge } from "./judge.ts";
import { noMatch } from "./resolve.ts";
import type { Endpoint, EndpointsReport } from "./schema/recording-reports.ts";

export interface EndpointsOptions extends Filters {
  by?: (typeof GROUPINGS)[number];
  /** Of endpoints. Queries, lines and tables go by `count` or `max` if so asked, and else by total time. */
  sort?: (typeof ENDPOINT_SORTS)[number];
  limit?: number;
  /** False spares inspecting a request of each endpoint. */
  causes?: boolean;
  ignore?: Ignore;
}

const ROWS = 20;
const BYTES_WITHOUT_CAUSES = 8000;
const FIELDS = {
  total: "totalMs",
  p95: "p95Ms",
  max: "maxMs",
  count: "count",
  queries: "averageQueries",
  errors: "errors",
} as const;

export async function endpoints(
  context: Context,
  { by = "endpoint", sort = "total", limit, causes = true, ignore = IGNORE_NOTHING, ...filters }: EndpointsOptions = {},
): Promise<EndpointsReport> {
  const choice = await toChoice(context, filters);
  const records = await context.store.endpoints(choice);
  if (records.length === 0) throw await noMatch(context);
  const requestCount = sumBy(records, ({ timesMs }) => timesMs.length);
  const first = <Row>(rows: Row[]): Row[] =>
    limit === undefined ? capList(context, rows, ROWS).shown : rows.slice(0, limit);
  if (by !== "endpoint") {
    const field = sort === "count" || sort === "max" ? FIELDS[sort] : "totalMs";
    const rows = (await hotspots(context, choice, by)).sort(
      (a, b) => (b[field] ?? 0) - (a[field] ?? 0) || b.count - a.count,
    );
    return { by, requestCount, endpoints: [], hotspots: first(rows), omitted: rows.length - first(rows).length };
  }
  const groups = groupBy(records, endpointOf);
  const rows = [...groups.values()]
    .map(toEndpoint)
    .sort((a, b) => b[FIELDS[sort]] - a[FIELDS[sort]] || b.totalMs - a.totalMs);
  const shown = limit === undefined ? capList(context, rows, ROWS, BYTES_WITHOUT_CAUSES).shown : rows.slice(0, limit);
  if (causes) for (const row of shown) row.cause = await topCause(context, row.slowestId, ignore);
  return { by, requestCount, endpoints: shown, hotspots: [], omitted: rows.length - shown.length };
}

/** One that claims no saving is no more than a note. */
async function topCause(context: Context, requestId: string, ignore: Ignore): Promise<Endpoint["cause"]> {
  const { causes } = await judge(await Inspection.open(context, requestId), ignore, false);
  const top = causes.find(({ count, savedMs }) => count > 0 || savedMs > 0);
  if (!top) return null;
  const { kind, message, count, totalMs, savedMs, place } = top;
  return { kind, message, count, totalMs, savedMs, place };
}

function toEndpoint(records: EndpointRecord[]): Endpoint {
  const times = records.flatMap(({ timesMs }) => timesMs).sort((a, b) => a - b);
  // The nearest rank, so that each figure is the time of a real request.
  const percentile = (share: number): number => roundMs(times[Math.ceil(share * times.length) - 1] ?? 0);
  const totalMs = sumBy(times, (ms) => ms);
  const slowest = maxBy(records, ({ timesMs }) => maxBy(timesMs, (ms) => ms) ?? 0) as EndpointRecord;
  return {
    method: slowest.method,
    view: slowest.view,
    path: pathPattern(slowest.path, slowest.lastPath),
    count: times.length,
    p50Ms: percentile(0.5),
    p95Ms: percentile(0.95),
    maxMs: percentile(1),
    totalMs: roundMs(totalMs),
    dbShare: totalMs > 0 ? roundMs(Math.min(1, sumBy(records, ({ dbMs }) => dbMs) / totalMs)) : 0,
    averageQueries: roundMs(sumBy(records, ({ queryCount }) => queryCount) / times.length),
    errors: sumBy(records, ({ errors }) => errors),
    slowestId: slowest.slowestId,
    cause: null,
  };
}
