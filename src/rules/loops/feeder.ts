import { indexOfId, maxBy } from "../../common/collections.ts";
import { type Catalog, findColumn } from "../../database/store/catalog.ts";
import type { Evidence } from "../../evidence/evidence.ts";
import type { ColumnName } from "../../evidence/sql/columns.ts";
import { selectedColumns } from "../../evidence/sql/outline.ts";
import type { Query, Series } from "../../evidence/sql/series.ts";
import type { Loop } from "./find-loops.ts";
import { isEquality } from "./variation.ts";

export interface Feeder {
  query: Query;
  /** The column of its rows that the loop looks up by. */
  column: ColumnName;
  /** Whether it is itself a turn of a loop. */
  repeats: boolean;
}

/** A series that returns many rows, by the id of its first query. */
interface List {
  id: number;
  series: Series;
  columns?: ColumnName[];
}

const SERIES_SEARCHED = 200;
const EXCLUDED = /\bNOT \(["`]?\w+["`]?\.["`](\w+)["`] (?:=|IN) /g;

const feeders = new WeakMap<Loop, Feeder | null>();
const listsOf = new WeakMap<Evidence, List[]>();

/** The columns that each turn of a loop looks up by. */
export function keyColumns(loop: Loop): ColumnName[] {
  const keys = loop.roles.filter((role) => isEquality(role) && (role.varies || loop.distinct === 1));
  // exclude(author=author) finds everything but that key's rows.
  const excluded = Array.from(loop.first.shape.matchAll(EXCLUDED), ([, name]) => name);
  return keys.flatMap(({ slot }) => slot.column ?? []).filter(({ name }) => !excluded.includes(name));
}

/** The earlier query whose rows the loop walks: the latest that returns many rows and the loop's key. */
export function findFeeder(loop: Loop, evidence: Evidence): Feeder | null {
  if (!feeders.has(loop)) feeders.set(loop, searchFeeder(loop, evidence));
  return feeders.get(loop) ?? null;
}

function searchFeeder(loop: Loop, evidence: Evidence): Feeder | null {
  const keys = keyColumns(loop);
  const candidates = listsBefore(loop.queries[0]?.id ?? 0, evidence)
    .flatMap((list) => {
      const { series } = list;
      list.columns ??= selectedColumns(series.first, evidence.catalog);
      const query = series.queries.findLast(({ id }) => id < loop.first.id) ?? series.first;
      return list.columns.map((column) => ({
        query,
        column,
        repeats: series.queries.length > 1,
        encloses: encloses(series, loop),
        fit: Math.max(0, ...keys.map((key) => fitOf(column, key, loop, evidence.catalog))),
      }));
    })
    .filter(({ fit }) => fit > 0)
    .sort((a, b) => b.query.id - a.query.id);
  const code = loop.origin.culprit?.code ?? "";
  const isNamed = ({ name }: ColumnName): boolean =>
    name.endsWith("_id") && code.includes(`.${name.slice(0, -"_id".length)}`);
  // Another loop that runs in step with this one is its feeder only if no list has the key.
  const nearness = ({ repeats, encloses }: (typeof candidates)[number]): number => (encloses ? 2 : Number(!repeats));
  return maxBy(candidates, (one) => 6 * one.fit + 3 * Number(isNamed(one.column)) + nearness(one)) ?? null;
}

/** Whether a loop takes several turns for each list of a series, as an inner loop does and one in step cannot. */
function encloses({ first, queries }: Series, loop: Loop): boolean {
  const interleaved = (queries.at(-1)?.id ?? 0) > loop.first.id;
  return interleaved && loop.queries.length >= 2 * queries.length && !/ LIMIT (?:1|21)$/.test(first.text);
}

/** The latest series that start before a query and return many rows. */
function listsBefore(queryId: number, evidence: Evidence): List[] {
  const lists =
    listsOf.get(evidence) ?? evidence.series.filter(returnsManyRows).map((series) => ({ id: series.first.id, series }));
  listsOf.set(evidence, lists);
  const end = indexOfId(lists, queryId);
  return lists.slice(Math.max(0, end - SERIES_SEARCHED), end);
}

function returnsManyRows({ first, queries }: Series): boolean {
  return queries.length > 1 || !/ LIMIT (?:1|21)$/.test(first.text) || / ORDER BY .* LIMIT 21$/.test(first.text);
}

/** How surely the values of `column` are what the loop puts in `key`: 2 by a relation, 1 as the same column, 0 not. */
function fitOf(column: ColumnName, key: ColumnName, { origin }: Loop, catalog: Catalog): number {
  const same = column.table === key.table && column.name === key.name;
  switch (origin.call.trigger) {
    case "forward-relation":
      return pointsAt(column, key.table, catalog) ? 2 : 0;
    case "generic-key":
      return /(?:^|_)object_(?:id|pk)$/.test(column.name) ? 2 : 0;
    case "deferred-field":
    case "refresh":
    case "save":
      return same ? 2 : 0;
    default:
      if (isPrimary(column, catalog) && pointsAt(key, column.table, catalog)) return 2;
      if (isPrimary(column, catalog) && /(?:^|_)object_(?:id|pk)$/.test(key.name)) return 1;
      return same || (isPrimary(key, catalog) && pointsAt(column, key.table, catalog)) ? 1 : 0;
  }
}

function isPrimary({ table, name }: ColumnName, catalog: Catalog): boolean {
  return findColumn(catalog, table, name)?.primary ?? name === "id";
}

/** By the catalog's foreign keys; without the catalog, by Django's default names. */
export function pointsAt({ table, name }: ColumnName, target: string | null, catalog: Catalog): boolean {
  const references = findColumn(catalog, table, name)?.references;
  if (references) return references === target;
  return name.endsWith("_id") && Boolean(target?.endsWith(`_${name.slice(0, -"_id".length).replaceAll("_", "")}`));
}
