// Of the earlier rows that have a fitting key, the ones that a loop is over.
import type { Evidence } from "../../evidence/evidence.ts";
import { clausesOf } from "../../evidence/sql/clauses.ts";
import { countDistinct, type Series } from "../../evidence/sql/series.ts";
import { statementsAround } from "../code/enclosing.ts";
import type { Access } from "../flow/run.ts";
import { type Holder, returnsSeveral, type Step } from "./holders.ts";
import { returnedFetcher, staysInItsFunction } from "./local-rows.ts";
import type { SourceReader } from "./source-reader.ts";

export function isSameStep(a: Step | Access, b: Step | Access): boolean {
  return (
    a.deferred === b.deferred && a.relation?.field === b.relation?.field && a.relation?.reverse === b.relation?.reverse
  );
}

/** None when the recording and the source leave it open. Several when one query's rows hold the relation at several lookups. */
export function pickHolders(
  all: Holder[],
  series: Series,
  witnesses: Access[],
  evidence: Evidence,
  reader: SourceReader,
): Holder[] {
  const origin = evidence.originOf(series.first);
  const isPrefetch = origin.call.trigger === "prefetch";
  const varies = countDistinct(series.queries) > 1;
  let holders = all.filter(
    (holder) =>
      (witnesses.length === 0 || witnesses.some((access) => isSameStep(access, holder.step))) &&
      (!varies || (returnsSeveral(holder.series, evidence) && !hasOneKey(holder))) &&
      !staysInItsFunction(holder, series, evidence, reader),
  );
  const prefer = (isBetter: (holder: Holder) => boolean): void => {
    if (holders.some(isBetter)) holders = holders.filter(isBetter);
  };
  if (isPrefetch) prefer((holder) => isOneFetch(holder.series, series, evidence));
  else prefer((holder) => returnsSeveral(holder.series, evidence));
  // A loop that loads one row a turn gives no more rows than it has turns.
  prefer(
    (holder) => !loadsOneRow(holder.series, evidence) || holder.series.queries.length >= countDistinct(series.queries),
  );
  // What a key has loaded is reached through that key.
  if (witnesses.length > 0)
    prefer(
      (holder) =>
        evidence.originOf(holder.series.first).call.trigger !== "forward-relation" ||
        witnesses.some((access) => isSameStep(access, holder.step) && access.row.path.length > 0),
    );
  prefer((holder) => !isOfAnotherTag(holder, evidence));
  const words: string[] = origin.culprit?.code?.match(/(?<=[."'])\w+/g) ?? [];
  if (!isPrefetch) prefer(({ step }) => words.includes((step.relation ?? step.deferred).name));
  const copies = holders.filter((holder) => handsOnPrefetches(holder, evidence, reader));
  prefer((holder) => !copies.includes(holder));
  prefer((holder) => !isWayBack(holder, holders, evidence));
  // An inner loop takes several turns for each list that it runs within.
  prefer(
    ({ series: lists }) =>
      !loadsOneRow(lists, evidence) &&
      (lists.queries.at(-1)?.id ?? 0) > series.first.id &&
      series.queries.length >= 2 * lists.queries.length,
  );

  const nearest = Math.max(...holders.map(({ shared }) => shared));
  const best = holders.find(({ shared }) => shared === nearest);
  if (!best) return [];
  // A template's stacks all look alike, and two loops in step may each feed the other.
  const isRival = (other: Holder): boolean =>
    !isSameStep(other.step, best.step) &&
    (other.series === best.series ||
      copies.includes(other) ||
      (origin.call.via === "serializer" && returnedFetcher(best.series, series, evidence, reader) !== null) ||
      (!isPrefetch && (origin.call.via === "template" || loadsOneRow(best.series, evidence))));
  if (witnesses.length === 0 && [...holders, ...copies].some(isRival)) return [];
  prefer((other) => other.series === best.series);
  prefer(({ rows }) => rows.path.every(({ name }) => words.includes(name)));
  return holders;
}

/** Whether the query asked for one value of the key, so that all its rows refer to the same row. */
function hasOneKey({ series: { first, queries }, rows, step: { relation } }: Holder): boolean {
  if (!relation?.field.column || relation.reverse || queries.length > 1 || rows.path.length > 0) return false;
  const { where } = clausesOf(first);
  return (
    !/ OR |\bNOT \(/.test(where) && where.includes(`"${relation.field.model.table}"."${relation.field.column}" = `)
  );
}

/** Rows that a template tag fetched, where the loop is not under that tag. */
function isOfAnotherTag({ series, shared }: Holder, evidence: Evidence): boolean {
  const { frames } = evidence.originOf(series.first);
  return frames
    .slice(0, frames.length - Math.ceil(shared))
    .some(({ module }) => module === "django/template/library.py");
}

function loadsOneRow({ first }: Series, evidence: Evidence): boolean {
  return !/^(?:iterate|prefetch)$/.test(evidence.originOf(first).call.trigger);
}

/** A queryset's prefetches run from the line that evaluates it. */
export function isOneFetch(one: Series, other: Series, evidence: Evidence): boolean {
  const [a, b] = [one, other].map(({ first }) => {
    const { frames, call } = evidence.originOf(first);
    return frames
      .slice(call.entry + 1)
      .map(({ file, line }) => `${file}:${line}`)
      .join();
  });
  return a === b;
}

/** A helper that fetches rows again by key, as their child models, may copy what the first ones had loaded. */
function handsOnPrefetches({ series: { first }, step }: Holder, evidence: Evidence, reader: SourceReader): boolean {
  if (!step.relation || !/"(?:id|\w+_ptr_id)" IN \(/.test(clausesOf(first).where)) return false;
  const cache = step.relation.toMany ? /_prefetched_objects_cache/ : /fields_cache|query\.select_related/;
  return reader.localFrames(evidence.originOf(first)).some(({ file, frame }) => {
    const module = frame.passThrough ? null : reader.models.codebase.module(file);
    const definition =
      module && statementsAround(module, reader.lineNow(frame)).findLast(({ is }) => is === "function");
    return module && definition && cache.test(module.source(definition));
  });
}

/** A `Prefetch` whose rows join the very rows that it is for. */
function isWayBack({ series, rows }: Holder, all: Holder[], evidence: Evidence): boolean {
  return (
    rows.path.length > 0 &&
    evidence.originOf(series.first).call.trigger === "prefetch" &&
    all.some(
      (other) =>
        other.rows.model === rows.model && other.rows.path.length === 0 && isOneFetch(other.series, series, evidence),
    )
  );
}
