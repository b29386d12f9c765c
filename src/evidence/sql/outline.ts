import type { Catalog } from "../../database/store/catalog.ts";
import { type ColumnName, columnOf, mentionedTables } from "./columns.ts";
import type { Query } from "./series.ts";
import { tableOf } from "./token.ts";

export type Verb = "SELECT" | "UPDATE" | "DELETE";

export function verbOf({ text }: Query): Verb {
  if (text.startsWith("UPDATE")) return "UPDATE";
  return text.startsWith("DELETE") ? "DELETE" : "SELECT";
}

/** The table that a query is about: the model's own, rather than one joined to it or one in a subquery. */
export function mainTable({ template, text }: Query): string | null {
  if (!template) return mentionedTables(text)[0] ?? null;
  const tables = template.nodes.filter((node) => node.kind === "table");
  const table = tables.find((node) => node.parent === template.root) ?? tables[0];
  return table ? tableOf(table).name : null;
}

/** The columns that a query returns as they are. */
export function selectedColumns({ template }: Query, catalog: Catalog): ColumnName[] {
  const selected = template?.root.children.filter((node) => node.clause === "SELECT" && node.kind === "column") ?? [];
  return selected.map((node) => columnOf(node, catalog));
}
