// Whether following a relation would send a recorded query.
import { findColumn } from "../../database/store/catalog.ts";
import type { Evidence } from "../../evidence/evidence.ts";
import { clausesOf } from "../../evidence/sql/clauses.ts";
import type { ColumnName } from "../../evidence/sql/columns.ts";
import { mainTable, selectedColumns } from "../../evidence/sql/outline.ts";
import type { Query } from "../../evidence/sql/series.ts";
import { slotOf } from "../../evidence/sql/slots.ts";
import { textOf } from "../../python/ast.ts";
import { type Field, fieldOption, isA, type Model, metaOption, type Relation } from "../django/model.ts";
import type { Models } from "../django/models.ts";
import { throughTable } from "../django/relations.ts";

const LOADS_ONE = /^(?:forward-relation|reverse-one-to-one|generic-key|deferred-field)$/;

export function loadsDeferred({ column, model }: Field, query: Query, evidence: Evidence): boolean {
  return (
    evidence.originOf(query).call.trigger === "deferred-field" &&
    selectedColumns(query, evidence.catalog).some(({ table, name }) => name === column && table === model.table)
  );
}

export function loadsRelation(
  owner: Model,
  relation: Relation,
  query: Query,
  models: Models,
  evidence: Evidence,
): boolean {
  const { trigger } = evidence.originOf(query).call;
  const { field, reverse, toMany, target } = relation;
  const isGeneric = field.kind === "generic-key";
  const lazily = isGeneric ? "generic-key" : reverse ? "reverse-one-to-one" : "forward-relation";
  if (trigger !== "prefetch" && (toMany ? LOADS_ONE.test(trigger) : trigger !== lazily)) return false;
  const table = mainTable(query);
  const through = field.kind === "many-to-many" ? throughTable(models, field) : null;
  // The table of a package's model is only a guess from its name; the foreign key knows.
  const referenced =
    !reverse && field.column ? findColumn(evidence.catalog, field.model.table, field.column)?.references : null;
  // From Django 5.1, count() and exists() on a many-to-many relation ask its join table alone.
  const joinTableAlone = (trigger === "count" || trigger === "exists") && through !== null && table === through;
  if (!isGeneric && (target || !toMany) && table !== target?.table && table !== referenced && !joinTableAlone)
    return false;
  const keys = keysOf(query, evidence);
  if (through !== null) {
    const toItself = target && isA(owner, target) && keys.some(({ name }) => /^(?:from|to)_/.test(name));
    return keys.some((key) => key.table === through && (!toItself || key.name.startsWith(reverse ? "to_" : "from_")));
  }
  if (reverse) return keys.some(({ name }) => name === field.column);
  if (toMany) return keys.some(({ name }) => /content_type|object_(?:id|pk)/.test(name));
  const key = textOf(fieldOption(field, "to_field"));
  const isKey = (column: ColumnName): boolean =>
    column.name === key ||
    (findColumn(evidence.catalog, column.table, column.name)?.primary ?? /^id$|_ptr_id$/.test(column.name));
  return trigger !== "prefetch" || keys.some(isKey);
}

function keysOf({ template }: Query, { catalog }: Evidence): ColumnName[] {
  return (template?.values.slice(0, 50) ?? []).flatMap((value) => slotOf(value, catalog).column ?? []);
}

/** Whether it asks for all the related rows and in their usual order, as `all()` and a plain prefetch do. */
export function asksForAll(query: Query, { target, field }: Relation): boolean {
  const { where, order, select } = clausesOf(query);
  const conditions = where.split(/ AND | OR /).filter((condition) => !/content_type/.test(condition));
  if (conditions.length > 1 || /^SELECT DISTINCT/.test(select) || / LIMIT /.test(query.shape)) return false;
  const ordering = target && metaOption(target, "ordering");
  if (ordering?.is !== "sequence") return ordering !== null || order === "" || field.kind === "many-to-many";
  const name = textOf(ordering.items[0]);
  const first = name && target?.fields.get(name.replace(/^-/, ""));
  if (!name || !first || first.kind !== "plain") return true;
  return order.split(", ")[0]?.endsWith(`"${first.column}" ${name.startsWith("-") ? "DESC" : "ASC"}`) ?? false;
}
