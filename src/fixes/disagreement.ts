import type { Loop } from "../rules/loops/find-loops.ts";
import type { Queryset } from "../source/flow/values.ts";
import { staleSource } from "./freshness.ts";
import { accessesBehind } from "./match.ts";
import { fetchesRows, rootSeries } from "./root-query.ts";
import type { Setting } from "./setting.ts";

/** Where what was read is not what was recorded. */
export function disagreement(queryset: Queryset, loop: Loop, { evidence, reader }: Setting): string | null {
  const views = reader
    .viewRunsToward(loop.origin)
    .filter((run) => accessesBehind(loop.first, run, evidence, reader).length > 0);
  if (!loop.origin.culprit && new Set(views.map(({ view }) => view)).size > 1)
    return `several views have the URL name ${evidence.request.view}`;
  // Silk does not record raw().
  if (queryset.methods.has("raw")) return null;
  // Querysets that are walked one after the other are not all fetched before the first turn.
  const root =
    rootSeries(queryset, loop.first.id, evidence) ??
    evidence.series.find(
      (series) =>
        series.shape !== loop.first.shape &&
        series.first.id < (loop.queries.at(-1)?.id ?? 0) &&
        fetchesRows(series, queryset, evidence),
    );
  if (!root) return `no recorded query fetched these ${queryset.model.name} rows, so they may come from a cache`;
  const origin = evidence.originOf(root.first);
  if (queryset.related && origin.call.trigger === "prefetch")
    return "the rows were prefetched somewhere that was not found";
  return staleSource([origin], reader);
}
