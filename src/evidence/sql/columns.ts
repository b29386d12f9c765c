import { type Catalog, findColumn } from "../../database/store/catalog.ts";
import { nameParts, tableOf } from "./token.ts";
import type { SqlNode } from "./tree.ts";

export interface ColumnName {
  /** Null when the statement does not say which table it is in. */
  table: string | null;
  name: string;
}

const tablesByScope = new WeakMap<SqlNode, { name: string; alias: string | null }[]>();

/** The tables that a node can see, those of its own statement first. */
function visibleTables(node: SqlNode): { name: string; alias: string | null }[] {
  const scope = node.parent;
  if (!scope) return [];
  let tables = tablesByScope.get(scope);
  if (!tables) {
    tables = [...scope.children.filter((child) => child.kind === "table").map(tableOf), ...visibleTables(scope)];
    tablesByScope.set(scope, tables);
  }
  return tables;
}

/** Which column a node names, with aliases such as U0 resolved. */
export function columnOf(node: SqlNode, catalog: Catalog): ColumnName {
  const parts = nameParts(node.text);
  const name = parts.at(-1) ?? "";
  const qualifier = parts.at(-2);
  const tables = visibleTables(node);
  if (qualifier !== undefined)
    return { table: tables.find(({ alias }) => alias === qualifier)?.name ?? qualifier, name };
  const owner = node.clause === "SET" ? tables[0] : tables.find((table) => findColumn(catalog, table.name, name));
  return { table: owner?.name ?? null, name };
}

// A comma with a space before it is how extra(tables=...) joins.
const TABLE_MENTION =
  /(?:\b(?:FROM|JOIN|UPDATE)|(?<=") ,) (?:"[^"\n]+"\.)?"((?:[^"\n]|"")+)"|(?:\b(?:FROM|JOIN|UPDATE)|(?<=`) ,) `([^`\n]+)`|\b(?:from|join) ([a-z_]\w*)/gi;

/** The tables that a query seems to name, found before it is read so that the catalog can help to read it. */
export function mentionedTables(text: string): string[] {
  return [
    ...new Set(
      Array.from(
        text.matchAll(TABLE_MENTION),
        ([, quoted, ticked, bare]) => quoted?.replaceAll('""', '"') ?? ticked ?? bare ?? "",
      ),
    ),
  ];
}
