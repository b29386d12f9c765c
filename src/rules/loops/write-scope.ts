import { type Catalog, findColumn } from "../../database/store/catalog.ts";
import { mainTable } from "../../evidence/sql/outline.ts";
import type { Query } from "../../evidence/sql/series.ts";
import type { Loop } from "./find-loops.ts";
import { isEquality, type Role } from "./variation.ts";

/** What each turn of a write loop changes. "same-rows": its WHERE never varies. "filter": whatever a varying WHERE finds. */
export type WriteScope = "table" | "same-rows" | "row" | "filter";

export function writeScope(loop: Loop, catalog: Catalog): WriteScope {
  if (!hasWhere(loop.first)) return "table";
  // With no template, the values are unknown, and only save() is sure to write one row.
  if (!loop.first.template) return loop.origin.call.trigger === "save" ? "row" : "filter";
  const varying = varyingConditions(loop);
  if (varying.length === 0) return "same-rows";
  const table = mainTable(loop.first);
  const picksOneRow = (role: Role): boolean => {
    const { column } = role.slot;
    if (!column || column.table !== table || !isEquality(role)) return false;
    const known = findColumn(catalog, table, column.name);
    const isUnique = known ? known.primary || known.unique : column.name === "id";
    return isUnique && role.turns.every((values) => new Set(values).size === 1);
  };
  return loop.origin.call.trigger === "save" || varying.some(picksOneRow) ? "row" : "filter";
}

export function varyingConditions({ roles }: Loop): Role[] {
  return roles.filter(({ slot, varies }) => varies && slot.clause !== "SET");
}

/** Its own, not that of a subquery in its SET. */
function hasWhere({ template, text }: Query): boolean {
  return template ? template.root.children.some(({ clause }) => clause === "WHERE") : text.includes(" WHERE ");
}
