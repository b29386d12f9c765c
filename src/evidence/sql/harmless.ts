import { type Dialect, names } from "../../database/dialect/dialect.ts";
import { type Catalog, familyOfType, findColumn } from "../../database/store/catalog.ts";
import { columnOf } from "./columns.ts";
import type { Reading } from "./reading.ts";
import { tableOf } from "./token.ts";
import { calledName, neighbour, type SqlNode } from "./tree.ts";

/** The bracketed keywords, and what Django's ORM calls on every engine. None of them writes, locks, sleeps or leaves the server. */
const HARMLESS = new Set([
  "",
  "NOT IN",
  ...names(`IN ON OVER EXISTS ANY ALL AND OR NOT CAST COALESCE NULLIF COUNT SUM AVG MIN MAX
  ROW_NUMBER RANK DENSE_RANK PERCENT_RANK CUME_DIST NTILE LAG LEAD FIRST_VALUE LAST_VALUE NTH_VALUE
  UPPER LOWER LENGTH TRIM LTRIM RTRIM REPLACE SUBSTRING SUBSTR
  ABS CEILING FLOOR ROUND MOD POWER SQRT EXP LN LOG SIGN PI SIN COS TAN ASIN ACOS ATAN ATAN2 RADIANS DEGREES`),
]);
const BEFORE_A_BRACKET = /^(?:and|or|not|in|exists|any|all|between|case|when|then|else|select)$/i;

/** Why a statement must not be run for `--analyze`; null when it is one plain SELECT that only reads stored tables. */
export function reasonNotToRun(reading: Reading, catalog: Catalog): string | null {
  if (!isSelect(reading)) return "it is not a SELECT";
  const { nodes, dialect } = reading;
  for (const node of nodes) {
    const reason = reasonAgainst(node, catalog, dialect);
    if (reason) return reason;
  }
  return null;
}

export function isSelect({ nodes }: Reading): boolean {
  const first = nodes.find((node) => node.kind !== "open");
  return first?.kind === "keyword" && first.text.startsWith("SELECT");
}

export function locksRows({ kind, text }: SqlNode): boolean {
  return kind === "keyword" && text.startsWith("FOR ");
}

/** SQLite's REGEXP is a call too. */
export function callsUnknownFunction({ nodes, dialect }: Reading): boolean {
  return nodes.some((node) => node.text === "REGEXP" || unknownFunctionOf(node, dialect) !== null);
}

function unknownFunctionOf(node: SqlNode, dialect: Dialect): string | null {
  const name = functionOf(node);
  return name === null || HARMLESS.has(name) || dialect.harmless.has(name) ? null : name;
}

function reasonAgainst(node: SqlNode, catalog: Catalog, dialect: Dialect): string | null {
  const name = unknownFunctionOf(node, dialect);
  if (name !== null) return `it calls ${name.toLowerCase()}(), which is not known to be harmless`;
  if (locksRows(node)) return `it locks rows (${node.text.split(" OF ")[0]})`;
  if (node.kind === "word" && /^(?:from|join|for|into|with|lock|procedure)$/i.test(node.text))
    return "it holds a hand-written subquery";
  if (
    node.kind === "cast" &&
    dialect.castsRunCode &&
    familyOfType(node.text.replace(/^(?:::|AS )/, "")) === "other" &&
    !/^::ts(?:vector|query)$/.test(node.text)
  ) {
    return `it casts to a type that is not known to be harmless (${node.text})`;
  }
  if (node.kind === "table") {
    const { name: table } = tableOf(node);
    if (!catalog.has(table)) return `the table ${table} is not in this database`;
    if (!catalog.get(table)?.stored) return `${table} is a view or a foreign table, which can run any function`;
  }
  if (node.kind === "column") {
    // Postgres reads t.f as the call f(t) when t has no such column.
    const { table, name: column } = columnOf(node, catalog);
    if (catalog.has(table ?? "") && !node.text.endsWith("*") && !findColumn(catalog, table, column))
      return `${table} has no column ${column}`;
  }
  return null;
}

/** In hand-written SQL, a name may be quoted or stand apart from its bracket. */
function functionOf(node: SqlNode): string | null {
  const name = calledName(node);
  const before = name === "" ? neighbour(node, -1) : undefined;
  const isCall = before?.kind === "column" || (before?.kind === "word" && !BEFORE_A_BRACKET.test(before.text));
  return isCall ? before.text.toUpperCase() : name;
}
