import type { TableUse } from "../plan/observe/outline.ts";
import type { Query } from "./series.ts";
import { nameParts, tableOf } from "./token.ts";
import { calledName, descendants, neighbour, type SqlNode } from "./tree.ts";

const AGGREGATE = /^(?:COUNT|SUM|AVG|MIN|MAX)$/;

/** What a query does with the table that it calls `alias`; null unless that is exactly one table. */
export function tableUse({ template, values }: Query, alias: string): TableUse | null {
  const named = (template?.nodes ?? []).filter((node) => node.kind === "table" && nameIn(node) === alias);
  const [first] = named;
  if (!template || !first || named.some((node) => tableOf(node).name !== tableOf(first).name)) return null;
  const statement = first.parent?.children ?? [];
  const number = (keyword: string): number | null => {
    const node = statement.find((one) => one.kind === "value" && neighbour(one, -1)?.text === keyword);
    return node ? Number(values[template.values.indexOf(node)]) : null;
  };
  const limit = statement.some((node) => AGGREGATE.test(calledName(node) ?? "")) ? null : number("LIMIT");
  const filtered = statement
    .filter(({ clause }) => clause === "WHERE")
    .flatMap((node) => [node, ...descendants(node)])
    .some(({ kind, text }) => kind === "word" || (kind === "column" && (nameParts(text).at(-2) ?? alias) === alias));
  // SQLite's word for no limit is -1.
  const wanted = limit === null || limit < 0 ? null : limit + (number("OFFSET") ?? 0);
  return { table: tableOf(first).name, filtered, wanted };
}

function nameIn(table: SqlNode): string {
  const { name, alias } = tableOf(table);
  return alias ?? name;
}
