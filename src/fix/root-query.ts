import type { Source } from "../project/flow/values.ts";
import type { Evidence } from "../rules/evidence.ts";
import { mainTable } from "../sql/outline.ts";
import type { Series } from "../sql/series.ts";

/** The recorded query that fetched a source's rows, last before the loop. */
export function rootSeries(source: Source, before: number, evidence: Evidence): Series | undefined {
  return evidence.series.findLast((series) => series.first.id < before && fetchesRows(series, source, evidence));
}

export function fetchesRows({ first }: Series, source: Source, evidence: Evidence): boolean {
  return (
    mainTable(first) === source.model.table &&
    !/^(?:count|exists|aggregate)$/.test(evidence.originOf(first).cause.trigger)
  );
}
