import { relationOf } from "../django/relations.ts";
import { spotsOf } from "../flow/spots.ts";
import { ANY_MODEL, birthOf, type Queryset, type Row, type Rows, type Spot } from "../flow/values.ts";
import { isOneFetch } from "./pick-holder.ts";
// From a recorded query to the queryset in the source that ran it, and back.

import { groupBy, maxBy } from "../../common/collections.ts";
import type { Evidence } from "../../evidence/evidence.ts";
import { mainTable } from "../../evidence/sql/outline.ts";
import type { Series } from "../../evidence/sql/series.ts";
import type { Model } from "../django/model.ts";
import type { Run } from "../flow/run.ts";
import { couldBeOf, type Fit, fitOf } from "./fit.ts";
import { returnsRows, returnsSeveral, sharedFrames } from "./holders.ts";
import { loadsRelation } from "./relation-query.ts";
import type { SourceReader } from "./source-reader.ts";
import { agreementOf, listsChoices } from "./witnesses.ts";

interface Candidate extends Fit {
  rows: Rows;
  /** Whether reading saw it evaluated where the recording did. */
  seen: boolean;
}

/** What it is worth to be evaluated at the recorded line, and by the recorded kind of machinery. */
const AT_LINE = 6;
const BY_MACHINERY = 2;

const typed = new WeakMap<Queryset, Map<Model, Queryset>>();

/** A row of the one queryset that accounts for a query; null when none does, or two do equally. */
export function findQueryset(series: Series, run: Run, evidence: Evidence, reader: SourceReader): Row | null {
  const { first: query } = series;
  const origin = evidence.originOf(query);
  const model = run.models.forTable(mainTable(query) ?? "");
  if (!model) return null;
  const { trigger } = origin.call;
  const forChoices =
    listsChoices(origin) ||
    origin.frames.some((frame) => frame.module === "django/forms/models.py" && frame.function === "__iter__");
  const many = trigger === "iterate" || trigger === "prefetch";
  const possible = [
    ...new Set([
      ...run.fetches.filter((fetch) => fetch.many === many).map(({ rows }) => rows),
      ...(many ? [...run.built.values()].flat() : []),
    ]),
  ]
    .filter((rows) => (rows.model === ANY_MODEL ? couldBeOf(rows.loading, model) : rows.model.table === model.table))
    .filter(({ queryset }) => !queryset.isUsedUp && queryset.inPrefetch === (trigger === "prefetch"))
    .filter(({ queryset }) => queryset.choices === forChoices || (forChoices && queryset.fetches.size === 0));
  const bonuses = new Map(possible.map((rows) => [rows, placeBonus(rows, series, run, evidence, reader)]));
  // What the recorded line evaluates rules out the others, even if it does not fit.
  const isSeen = possible.some((rows) => rows.model !== ANY_MODEL && bonuses.get(rows) === AT_LINE);
  const candidates = possible
    .filter((rows) => !isSeen || bonuses.get(rows) === AT_LINE)
    .flatMap((rows): Candidate[] => {
      const fit = fitWithKey(rows, model, series, run);
      const bonus = bonuses.get(rows) ?? 0;
      // A queryset of no known model, which is evaluated somewhere else, is only a look-alike.
      if (rows.model === ANY_MODEL && bonus < 0) return [];
      const prefetches = 2 * prefetchesThatRan(rows, model, series, run, evidence);
      return fit ? [{ ...fit, score: fit.score + bonus + prefetches, rows, seen: bonus === AT_LINE }] : [];
    })
    .filter(isEnough);
  const ranked = [...groupBy(candidates, ({ rows }) => birthOf(rows.queryset)).values()]
    .flatMap((same) => maxBy(same, ({ score, rows }) => score + timesHandedOn(rows) / 100) ?? [])
    .sort((a, b) => b.score - a.score);
  const best = whereTheyMeet(ranked.filter(({ score }) => score === ranked[0]?.score).map(({ rows }) => rows));
  if (!best) return null;
  const { queryset, loading, model: named } = best;
  const own = named === ANY_MODEL ? withModel(queryset, model) : queryset;
  return { is: "row", model: own.model, queryset: own, loading, path: [], many, from: null };
}

/** How many of a queryset's prefetches the recording shows to have run with that query. */
function prefetchesThatRan({ loading }: Rows, model: Model, fetch: Series, run: Run, evidence: Evidence): number {
  const names = new Set([...loading.prefetched.keys()].map((lookup) => lookup.split("__")[0] ?? ""));
  if (names.size === 0) return 0;
  const prefetches = evidence.series.filter(
    (other) =>
      other.first.id > fetch.first.id &&
      evidence.originOf(other.first).call.trigger === "prefetch" &&
      isOneFetch(other, fetch, evidence),
  );
  return [...names]
    .flatMap((name) => relationOf(run.models, model, name) ?? [])
    .filter((relation) => prefetches.some(({ first }) => loadsRelation(model, relation, first, run.models, evidence)))
    .length;
}

/** Of two forms of a view's queryset that fit alike, the later one has more places for an edit. */
function timesHandedOn({ queryset, loading }: Rows): number {
  return queryset.servedBy || queryset.fetches.size > 0 ? loading.trail.filter(({ returned }) => returned).length : 0;
}

/** Branches that fit a query equally well count as one from the first place that they all pass; null if there is none. */
function whereTheyMeet([first, ...others]: Rows[]): Rows | null {
  if (!first || others.length === 0) return first ?? null;
  const passes = (rows: Rows, spot: Spot): boolean => spotsOf(rows).some(({ tip }) => tip === spot.tip);
  const [spot, ...trail] = spotsOf(first).filter((one) => others.every((other) => passes(other, one)));
  if (!spot) return null;
  const methods = new Set([first, ...others].flatMap(({ queryset }) => [...queryset.methods]));
  return { ...first, queryset: { ...first.queryset, spots: [spot], methods }, loading: { ...first.loading, trail } };
}

/** The recorded queries that may have fetched a row which reading has followed, the likeliest first. */
export function findFetches(
  row: Row,
  loop: Series,
  run: Run,
  evidence: Evidence,
  reader: SourceReader,
): { series: Series; score: number }[] {
  const { queryset, loading } = row;
  if (!queryset) return [];
  const end = loop.queries.at(-1)?.id ?? 0;
  const fetches = run.fetches.filter(({ rows }) => rows.queryset === queryset);
  const { frames } = evidence.originOf(loop.first);
  const scored = evidence.series
    .filter((series) => series.first.id < end && series !== loop && mainTable(series.first) === queryset.model.table)
    .filter((series) => returnsRows(series, evidence) && mayBeFetchOf(queryset, series, run, evidence))
    .flatMap((series) => {
      const fit = fitOf(loading, queryset.model, series.first, run.models);
      const origin = evidence.originOf(series.first);
      const isThere = fetches.some((fetch) => agreementOf(fetch, origin, reader) >= 0);
      const isLikely = series.first.id < loop.first.id && returnsSeveral(series, evidence);
      const nearness = sharedFrames(frames, origin.frames) / 1000;
      return fit ? [{ series, score: fit.score + (isThere ? AT_LINE : 0), rank: 2 * Number(isLikely) + nearness }] : [];
    });
  return scored.reverse().sort((a, b) => b.score + b.rank - a.score - a.rank);
}

function mayBeFetchOf({ inPrefetch, related }: Queryset, { first }: Series, run: Run, evidence: Evidence): boolean {
  const { trigger } = evidence.originOf(first).call;
  if (/^(?:forward-relation|reverse-one-to-one|generic-key)$/.test(trigger)) return false;
  if (related && !loadsRelation(ANY_MODEL, related, first, run.models, evidence)) return false;
  return trigger !== "prefetch" || inPrefetch || related !== null;
}

/** `row.relation` and a `Prefetch` add a condition of their own. */
function fitWithKey({ loading, link, queryset }: Rows, model: Model, { first }: Series, run: Run): Fit | null {
  const fit = fitOf(loading, model, first, run.models);
  const column = link && !link.byFilter && link.relation.reverse ? link.relation.field.column : null;
  if (!fit || (column && !first.shape.includes(column))) return null;
  const isKeyed = (link && !link.byFilter) || queryset.inPrefetch;
  if (isKeyed && !first.shape.includes(" WHERE ")) return null;
  return isKeyed ? { ...fit, score: fit.score + 2, unexplained: Math.max(0, fit.unexplained - 1) } : fit;
}

function placeBonus(rows: Rows, { first }: Series, run: Run, evidence: Evidence, reader: SourceReader): number {
  const origin = evidence.originOf(first);
  const fetches = run.fetches.filter((fetch) => fetch.rows === rows);
  const agreeing = fetches.filter((fetch) => agreementOf(fetch, origin, reader) >= 0);
  if (agreeing.length > 0) return agreeing.some(({ mention }) => !mention) ? AT_LINE : BY_MACHINERY;
  // Had a line of the project evaluated it first, that line would be on the stack.
  const [earliest] = fetches;
  if (earliest && !earliest.mention && earliest.sites.length > 0) return -BY_MACHINERY;
  return rows.queryset.servedBy === run.view && run.view ? BY_MACHINERY : 0;
}

function isEnough({ rows, seen, shown, unexplained }: Candidate): boolean {
  if (seen || shown > 0) return true;
  return rows.queryset.servedBy !== null || (rows.model !== ANY_MODEL && unexplained === 0);
}

function withModel(queryset: Queryset, model: Model): Queryset {
  const known = typed.get(queryset) ?? new Map<Model, Queryset>();
  typed.set(queryset, known.set(model, known.get(model) ?? { ...queryset, model }));
  return known.get(model) ?? queryset;
}
