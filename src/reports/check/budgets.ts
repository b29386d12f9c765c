import { groupBy, maxBy, sumBy } from "../../common/collections.ts";
import type { RequestRecord } from "../../database/store/records.ts";
import { endpointOf, foldIds } from "../../evidence/http/endpoint.ts";
import type { Series } from "../../evidence/sql/series.ts";
import { wildcard } from "../ignore/wildcard.ts";
import type { Inspection } from "../inspection.ts";
import type { Breach } from "../schema/recording-reports.ts";

export const MEASURES = ["queries", "repeats", "ms"] as const;
export type Measure = (typeof MEASURES)[number];

/** The most that one request may take. Null lifts a limit that is set more widely. */
export type Budget = Partial<Record<Measure, number | null>>;

export interface EndpointBudget {
  /** A method or none, then a path or a view's name. */
  pattern: string;
  budget: Budget;
}

/** Holds requests to their budgets, and keeps one breach for each endpoint and measure. */
export class Budgets {
  readonly breaches = new Map<string, Breach>();
  /** The patterns that no request has matched. */
  readonly unused: Set<string>;
  private readonly overall: Budget;
  private readonly endpoints: (EndpointBudget & { matches(request: RequestRecord): boolean })[];

  constructor(overall: Budget, endpoints: EndpointBudget[]) {
    this.overall = overall;
    this.endpoints = endpoints.map((entry) => ({ ...entry, matches: matcher(entry.pattern) }));
    this.unused = new Set(endpoints.map(({ pattern }) => pattern));
  }

  add(inspection: Inspection): void {
    const { request, summary, series } = inspection;
    const own = this.endpoints.filter(({ matches }) => matches(request));
    for (const { pattern } of own) this.unused.delete(pattern);
    const budgets = [...own.map(({ budget }) => budget), this.overall];
    const repeated = maxBy([...groupBy(series, ({ shape }) => shape).values()], sizeOf) ?? [];
    const spent = { queries: summary.queryCount, repeats: sizeOf(repeated), ms: summary.totalMs ?? 0 };
    for (const measure of MEASURES) {
      const limit = budgets.find((budget) => budget[measure] !== undefined)?.[measure] ?? null;
      const actual = spent[measure];
      if (limit === null || actual <= limit) continue;
      const endpoint = endpointOf(request);
      const before = this.breaches.get(`${measure} ${endpoint}`);
      const busiest = maxBy(repeated, ({ queries }) => queries.length);
      const location = busiest ? inspection.originOf(busiest.first).place : null;
      this.breaches.set(`${measure} ${endpoint}`, {
        ...(before && before.actual >= actual
          ? before
          : { endpoint, measure, limit, actual, request: summary, location }),
        requestCount: (before?.requestCount ?? 0) + 1,
        distinctQueries: Math.max(before?.distinctQueries ?? 0, series.length),
      });
    }
  }
}

function sizeOf(series: Series[]): number {
  return sumBy(series, ({ queries }) => queries.length);
}

function matcher(pattern: string): (request: RequestRecord) => boolean {
  const [, wanted, rest = ""] = /^(?:([A-Za-z]+)\s+)?(.*)$/s.exec(pattern.trim()) ?? [];
  const matches = wildcard(rest.replaceAll("[", "[[]"));
  return ({ method, path, view }) =>
    (wanted === undefined || wanted.toUpperCase() === method) &&
    (matches(path) || matches(foldIds(path)) || (view !== null && matches(view)));
}
