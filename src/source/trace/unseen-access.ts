import type { Evidence } from "../../evidence/evidence.ts";
import { countDistinct, type Series } from "../../evidence/sql/series.ts";
import type { Relation } from "../django/model.ts";
import type { Access } from "../flow/run.ts";
import type { Row } from "../flow/values.ts";
import type { Step } from "./holders.ts";
import { asksForAll } from "./relation-query.ts";
import type { SourceReader } from "./source-reader.ts";
import { USES } from "./witnesses.ts";

/** The access behind a query that reading did not come to. Null when the query need not be a relation's at all. */
export function unseenAccess(
  row: Row,
  step: Step,
  series: Series,
  evidence: Evidence,
  reader: SourceReader,
): (Access & { certain: boolean }) | null {
  const { trigger } = evidence.originOf(series.first).call;
  const common = { row, sites: [], mention: null, narrowing: [], inWhile: false, ...step };
  const { relation } = step;
  if (!relation?.toMany) return { ...common, use: "object", prefetchable: true, certain: true };
  if (trigger === "prefetch") {
    const isPlain = row.loading.prefetched.size > 0 || asksForAll(series.first, relation);
    return { ...common, use: "all", prefetchable: true, certain: isPlain };
  }
  const [use] = USES[trigger] ?? [];
  const turnsByKey = series.queries.length === 1 || countDistinct(series.queries) > 1;
  if (!use || !turnsByKey || trigger === "get") return null;
  const certain = use === "all" && callsAll(row, relation, series, evidence, reader);
  return { ...common, use, prefetchable: use !== "aggregate", certain };
}

/** `Review.objects.filter(book=book)` sends the same SQL as `book.reviews.all()`, and no prefetch serves it. */
function callsAll(
  { model }: Row,
  relation: Relation,
  { first }: Series,
  evidence: Evidence,
  reader: SourceReader,
): boolean {
  const { frames, call, culprit } = evidence.originOf(first);
  const caller = frames[call.entry + 1];
  if (caller && caller === culprit && reader.checkout.locate(caller.file))
    return (caller.code ?? "").includes(`.${relation.name}.all()`);
  const buildsOwn = new RegExp(
    `\\b${relation.target?.name}\\.\\w+\\.filter\\(|\\.${relation.name}\\.(?!all\\b|count|exists|add|create|set|remove|clear)\\w+\\(`,
  );
  const hasLookAlike = model.class?.lineage.some(({ module, definition }) => buildsOwn.test(module.source(definition)));
  const isBare =
    / FROM [^ ]+ WHERE [^ ]+ = \?(?: ORDER BY |$)/.test(first.shape) || relation.field.kind !== "foreign-key";
  return asksForAll(first, relation) && isBare && (call.via !== "template" || !hasLookAlike);
}
