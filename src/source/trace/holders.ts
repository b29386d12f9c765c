// Which earlier rows a query follows a relation of, going by keys alone.

import { indexOfId } from "../../common/collections.ts";
import type { Evidence } from "../../evidence/evidence.ts";
import { clausesOf } from "../../evidence/sql/clauses.ts";
import { mainTable, verbOf } from "../../evidence/sql/outline.ts";
import type { Query, Series } from "../../evidence/sql/series.ts";
import type { Frame } from "../../evidence/stack/parse.ts";
import { type Field, isA, isPrimaryKey, type Model, type Relation } from "../django/model.ts";
import type { Models } from "../django/models.ts";
import { forward, reverse } from "../django/relations.ts";
import { lookupOf } from "../flow/values.ts";
import { type Fetched, fetchedBy } from "./fetched.ts";
import { loadsDeferred, loadsRelation } from "./relation-query.ts";

export type Step = { relation: Relation; deferred: null } | { relation: null; deferred: Field };

/** Rows that may be the ones whose attribute was read. */
export interface Holder {
  series: Series;
  rows: Fetched;
  step: Step;
  /** How many outer frames the two stacks share. */
  shared: number;
}

const SERIES_SEARCHED = 200;
const RETURNS_NO_ROWS = /^(?:count|exists|aggregate|deferred-field|refresh|validation)$/;

export function returnsRows({ first }: Series, evidence: Evidence): boolean {
  return verbOf(first) === "SELECT" && !RETURNS_NO_ROWS.test(evidence.originOf(first).call.trigger);
}

export function returnsSeveral({ first, queries }: Series, evidence: Evidence): boolean {
  return (
    queries.length > 1 ||
    (/^(?:iterate|prefetch)$/.test(evidence.originOf(first).call.trigger) && !/ LIMIT 1$/.test(first.text))
  );
}

/** The last query of a series before another query. */
export function lastBefore({ first, queries }: Series, query: Query): Query {
  return queries.findLast(({ id }) => id < query.id) ?? first;
}

/** The latest first. */
export function holdersOf(series: Series, models: Models, evidence: Evidence): Holder[] {
  const { first: query } = series;
  const end = indexOfId(
    evidence.series.map(({ first }) => first),
    query.id,
  );
  const steps = new Map<Model, Step[]>();
  const stepsFrom = (model: Model): Step[] => {
    if (!steps.has(model)) steps.set(model, stepsBehind(query, model, models, evidence));
    return steps.get(model) ?? [];
  };
  const { frames } = evidence.originOf(query);
  const before = evidence.series
    .slice(Math.max(0, end - SERIES_SEARCHED), end)
    .filter((earlier) => returnsRows(earlier, evidence));
  const unmodelled = before.filter(({ first }) => !models.forTable(mainTable(first) ?? ""));
  // Later rows with the same key may be the holders, though their model is not in the source.
  const isOvertaken = (earlier: Series, { relation }: Step): boolean =>
    relation?.reverse === false &&
    unmodelled.some(
      ({ first }) => first.id > earlier.first.id && clausesOf(first).select.includes(`."${relation.field.column}"`),
    );
  return before
    .flatMap((earlier) => {
      const all = fetchedBy(earlier.first, models);
      return all.flatMap((rows) =>
        stepsFrom(rows.model)
          .filter((step) => needsQuery(step, rows, all) && !isOvertaken(earlier, step))
          .map((step) => ({
            series: earlier,
            rows,
            step,
            shared: sharedFrames(frames, evidence.originOf(earlier.first).frames),
          })),
      );
    })
    .sort((a, b) => lastBefore(b.series, query).id - lastBefore(a.series, query).id);
}

function stepsBehind(query: Query, model: Model, models: Models, evidence: Evidence): Step[] {
  const own = [...model.fields.values()];
  if (evidence.originOf(query).call.trigger === "deferred-field")
    return own
      .filter((field) => !isPrimaryKey(field) && loadsDeferred(field, query, evidence))
      .map((deferred) => ({ relation: null, deferred }));
  const inbound = [...(models.forTable(mainTable(query) ?? "")?.fields.values() ?? [])].filter((field) => {
    const target = field.kind === "plain" || field.kind === "generic-key" ? null : models.targetOf(field);
    return target !== null && isA(model, target);
  });
  return [
    // A child never queries for its parent.
    ...own.flatMap((field) =>
      field.call === null && field.kind === "one-to-one" ? [] : (forward(models, field) ?? []),
    ),
    ...inbound.flatMap((field) => reverse(field) ?? []),
  ]
    .filter((relation) => loadsRelation(model, relation, query, models, evidence))
    .map((relation) => ({ relation, deferred: null }));
}

/** Not for what the query brought along. */
function needsQuery({ relation, deferred }: Step, { path, columns }: Fetched, all: Fetched[]): boolean {
  if (columns.size === 0) return false;
  if (deferred) return !columns.has(deferred.column ?? "");
  const cameFrom = path.at(-1);
  if (cameFrom?.field === relation.field && cameFrom.reverse !== relation.reverse && !relation.toMany) return false;
  const lookup = lookupOf([...path, relation]);
  return !all.some((other) => lookupOf(other.path) === lookup);
}

export function sharedFrames(one: Frame[], other: Frame[]): number {
  let count = 0;
  for (; count < one.length && count < other.length; count++) {
    const [a, b] = [one.at(-1 - count), other.at(-1 - count)];
    if (a?.file !== b?.file || a?.function !== b?.function) break;
    // One function, at two lines.
    if (a?.line !== b?.line) return count + 0.5;
  }
  return count;
}

/** Whether the line that ran a query fetched another table's rows too, as a batching helper does. */
export function fetchesSeveralModels({ first }: Series, evidence: Evidence): boolean {
  const lineOf = (query: Query): string | null => {
    const { frames, call } = evidence.originOf(query);
    const caller = frames[call.entry + 1];
    return call.trigger === "iterate" && caller?.kind === "project" ? `${caller.file}:${caller.line}` : null;
  };
  const line = lineOf(first);
  return (
    line !== null &&
    evidence.series.some((other) => lineOf(other.first) === line && mainTable(other.first) !== mainTable(first))
  );
}
