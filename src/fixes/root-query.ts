import type { Evidence } from "../evidence/evidence.ts";
import { mainTable } from "../evidence/sql/outline.ts";
import type { Series } from "../evidence/sql/series.ts";
import type { Queryset } from "../source/flow/values.ts";

/** The recorded query that fetched a source's rows, last before the loop. */
export function rootSeries(queryset: Queryset, before: number, evidence: Evidence): Series | undefined {
  return evidence.series.findLast((series) => series.first.id < before && fetchesRows(series, queryset, evidence));
}

export function fetchesRows({ first }: Series, queryset: Queryset, evidence: Evidence): boolean {
  return (
    mainTable(first) === queryset.model.table &&
    !/^(?:count|exists|aggregate)$/.test(evidence.originOf(first).call.trigger)
  );
}
