import { type Field, isPrimaryKey, type Relation } from "../django/model.ts";
import { forward, isJoinable, isNullable, relationOf, reverse } from "../django/relations.ts";
import { memberOf } from "./attributes.ts";
import { fetchRows, relatedRows } from "./querysets.ts";
import type { Access, Run } from "./run.ts";
import { type Loading, listOf, lookupOf, type Row, UNKNOWN, type Value, type Written } from "./values.ts";

const MODEL_MEMBERS = /^(?:id|pk|save|delete|refresh_from_db|full_clean|get_\w+_display|_\w+|DoesNotExist)$/;

/** An attribute of a model instance; null for one that reading does not find. */
export function rowAttribute(run: Run, row: Row, name: string, written: Written | null): Value | null {
  const { model } = row;
  const field =
    model.fields.get(name) ?? (name.endsWith("_id") ? model.fields.get(name.slice(0, -"_id".length)) : undefined);
  if (field) run.fieldsRead.add(field);
  if (/^(?:a?refresh_from_db|__dict__)$/.test(name)) row.queryset?.methods.add(name.replace(/^a/, ""));
  if (field?.column && isDeferred(row, field)) run.record(row, "object", { relation: null, deferred: field });
  if (field && (field.kind === "plain" || field.name !== name)) return UNKNOWN;

  const prefetch = row.loading.prefetched.get(prefixed(row, name));
  if (prefetch && prefetch.relation !== name) return prefetchedAs(run, row, prefetch);
  const kept = run.keptOnRows.get(`${model.table} ${name}`);
  const member = kept ?? (!field && model.class ? memberOf(run, model.class, name, row) : null);
  const relation = member || MODEL_MEMBERS.test(name) ? null : relationOf(run.models, model, name);
  if (!relation) return member;
  return relation.toMany ? relatedRows(run, row, relation, written) : relatedRow(run, row, relation);
}

function prefetchedAs(run: Run, row: Row, prefetch: NonNullable<ReturnType<Loading["prefetched"]["get"]>>): Value {
  const target = relationOf(run.models, row.model, prefetch.relation);
  const item = prefetch.rows ? fetchRows(run, prefetch.rows, "all") : UNKNOWN;
  return target?.toMany === false ? item : listOf(item);
}

function relatedRow(run: Run, row: Row, relation: Relation): Value {
  if (row.from?.relation.field === relation.field && row.from.relation.reverse !== relation.reverse)
    return row.from.row;
  // A child's row holds its parent's fields too.
  if (relation.field.call === null && !relation.reverse) return { ...row, model: relation.target ?? row.model };
  run.record(row, "object", { relation, deferred: null });
  const custom = row.loading.prefetched.get(prefixed(row, relation.name))?.rows;
  if (custom) return fetchRows(run, custom, "all");
  return relation.target ? along(row, relation, row.many) : UNKNOWN;
}

/** The row at the end of one more step of a lookup. */
export function along(row: Row, relation: Relation, many: boolean): Row {
  const remembers = relation.field.kind === "one-to-one" || (relation.reverse && relation.field.kind === "foreign-key");
  return {
    ...row,
    model: relation.target ?? row.model,
    path: [...row.path, relation],
    many,
    from: remembers ? { row, relation } : null,
  };
}

export function prefixed(row: Row, name: string): string {
  return row.path.length > 0 ? `${lookupOf(row.path)}__${name}` : name;
}

export function isPrefetched(row: Row, name: string): boolean {
  const lookup = prefixed(row, name);
  return [...row.loading.prefetched.keys()].some((key) => key === lookup || key.startsWith(`${lookup}__`));
}

/** Whether the source, as it is now, loads this with the rows. */
export function isLoaded({ row, relation, prefetchable }: Pick<Access, "row" | "relation" | "prefetchable">): boolean {
  if (!relation || !prefetchable) return false;
  return isPrefetched(row, relation.name) || (!relation.toMany && isSelected(row, relation));
}

function isSelected({ loading, path }: Row, relation: Relation): boolean {
  const lookup = [...path, relation].map(({ queryName }) => queryName).join("__");
  // A bare select_related() follows every key that cannot be null.
  if (loading.selectsAll && [...path, relation].every((step) => isJoinable(step) && !isNullable(step))) return true;
  return loading.selected.some((key) => key === lookup || key.startsWith(`${lookup}__`));
}

/** Whether `only()` or `defer()` leaves a field of this row unloaded. */
export function isDeferred(row: Row, field: Field): boolean {
  const { only, deferred, selected } = row.loading;
  const joined = row.path.length === 0 || selected.some((key) => `${key}__`.startsWith(prefixed(row, "")));
  if (!joined || isPrimaryKey(field)) return false;
  const spellings = [prefixed(row, field.name), prefixed(row, `${field.name}_id`)];
  if (deferred.some(({ name }) => spellings.includes(name))) return true;
  const listed = only?.names.filter((name) => name.startsWith(prefixed(row, ""))) ?? [];
  return listed.length > 0 && !listed.some((name) => spellings.includes(name) || name.startsWith(`${spellings[0]}__`));
}

/** The way from a row to the rows that `filter(name=row)` finds. */
export function relationToward(run: Run, field: Field | undefined): Relation | null {
  return field && forward(run.models, field) ? reverse(field) : null;
}
