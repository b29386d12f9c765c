import type { Dialect } from "../../database/dialect/dialect.ts";
import type { QueryRecord } from "../../database/store/records.ts";
import { type Query, TemplatedQuery } from "./query.ts";
import { type Reading, readQuery } from "./reading.ts";
import { roughShape } from "./shape.ts";
import { matchPlainly } from "./template.ts";

export type { Query };

/** The queries of one request that share a call stack and a shape, in order. */
export interface Series {
  stack: string;
  shape: string;
  first: Query;
  queries: Query[];
}

const TEMPLATES_TRIED = 8;

/** Reads queries from their text alone. Most turns of a loop only need matching against the turn before. */
export function draftReader(dialect: Dialect): (record: QueryRecord) => Query {
  const byStack = new Map<string, { stack: string; recent: Reading[] }>();
  const known = new Map<string, Reading>();
  return (record) => {
    const seen = byStack.get(record.stack) ?? { stack: record.stack, recent: [] };
    // One string for each stack, so that the rest of them can be freed, and its hash is worked out once.
    record.stack = seen.stack;
    for (const template of seen.recent) {
      const values = matchPlainly(record.text, template);
      if (values) return new TemplatedQuery(record, template, values);
    }
    const query = readOne(record, null, known, dialect);
    if (query.template && !seen.recent.includes(query.template))
      seen.recent = [query.template, ...seen.recent.slice(0, TEMPLATES_TRIED - 1)];
    byStack.set(seen.stack, seen);
    return query;
  };
}

/** `known` holds one reading for each template, so that queries with equal templates share it. */
export function readOne(
  record: QueryRecord,
  storedPlan: string | null,
  known: Map<string, Reading>,
  dialect: Dialect,
): Query {
  const reading = readQuery(record.text, storedPlan, dialect);
  if (!reading) {
    // Not spread, which would drop the `text` of a TemplatedQuery.
    const { id, text, ms, startedAt, stack } = record;
    return { id, text, ms, startedAt, stack, shape: roughShape(text), template: null, values: [] };
  }
  const key = templateKey(reading);
  if (!known.has(key)) known.set(key, reading);
  return withTemplate(
    record,
    known.get(key) ?? reading,
    reading.values.map((value) => value.text),
  );
}

export function withTemplate(
  { id, text, ms, startedAt, stack }: QueryRecord,
  template: Reading,
  values: string[],
): Query {
  return { id, text, ms, startedAt, stack, shape: template.shape, template, values };
}

export function templateKey(reading: Reading): string {
  return reading.pieces.join("\0");
}

export function toSeries(queries: Query[]): Series[] {
  const byStack = new Map<string, Map<string, Series>>();
  const all: Series[] = [];
  for (const query of queries) {
    let byShape = byStack.get(query.stack);
    if (!byShape) {
      byShape = new Map();
      byStack.set(query.stack, byShape);
    }
    const series = byShape.get(query.shape);
    if (series) {
      series.queries.push(query);
      continue;
    }
    const started = { stack: query.stack, shape: query.shape, first: query, queries: [query] };
    byShape.set(query.shape, started);
    all.push(started);
  }
  return all;
}

/** The positions at which queries with the same stack and template as `query` hold different values. */
export function varyingPositions(series: Series, query: Query): Set<number> {
  const varying = new Set<number>();
  for (const sibling of series.queries) {
    if (sibling.template !== query.template) continue;
    for (const [position, value] of sibling.values.entries())
      if (value !== query.values[position]) varying.add(position);
  }
  return varying;
}

/** How many different statements there are among queries of one shape. Values are far shorter to compare than texts. */
export function countDistinct(queries: Query[]): number {
  const template = queries[0]?.template;
  const seen = new Set<string>();
  for (const query of queries) seen.add(template && query.template === template ? query.values.join("\0") : query.text);
  return seen.size;
}
