import { type Catalog, familyOfType, findColumn } from "../store/catalog.ts";
import { columnOf } from "./columns.ts";
import type { Reading } from "./reading.ts";
import { tableOf } from "./token.ts";
import { calledName, type SqlNode } from "./tree.ts";

/** What Django's ORM calls, and the bracketed keywords. None of them writes, locks, sleeps or leaves the server. */
const HARMLESS = new Set([
  "",
  "NOT IN",
  ...`IN ON OVER EXISTS ANY ALL ARRAY AND OR NOT CAST COALESCE GREATEST LEAST NULLIF
  COUNT SUM AVG MIN MAX STDDEV_POP STDDEV_SAMP VAR_POP VAR_SAMP ARRAY_AGG STRING_AGG JSONB_AGG BOOL_AND BOOL_OR BIT_AND BIT_OR
  ROW_NUMBER RANK DENSE_RANK PERCENT_RANK CUME_DIST NTILE LAG LEAD FIRST_VALUE LAST_VALUE NTH_VALUE
  UPPER LOWER LENGTH TRIM LTRIM RTRIM LPAD RPAD LEFT RIGHT REPLACE REVERSE SUBSTRING SUBSTR STRPOS CONCAT ASCII CHR MD5 HOST
  ABS CEILING FLOOR ROUND MOD POWER SQRT EXP LN LOG SIGN RANDOM PI SIN COS TAN ASIN ACOS ATAN ATAN2 RADIANS DEGREES
  EXTRACT DATE_TRUNC DATE_PART AGE NOW STATEMENT_TIMESTAMP ARRAY_LENGTH CARDINALITY UNNEST ISEMPTY JSONB_BUILD_OBJECT
  TO_TSVECTOR TO_TSQUERY PLAINTO_TSQUERY PHRASETO_TSQUERY WEBSEARCH_TO_TSQUERY SETWEIGHT TS_RANK TS_RANK_CD TS_HEADLINE
  SIMILARITY WORD_SIMILARITY STRICT_WORD_SIMILARITY UNACCENT`.split(/\s+/),
]);

/** Why a statement must not be run for `--analyze`; null when it is one plain SELECT that only reads stored tables. */
export function reasonNotToRun({ nodes }: Reading, catalog: Catalog): string | null {
  const first = nodes.find((node) => node.kind !== "open");
  if (first?.kind !== "keyword" || !first.text.startsWith("SELECT")) return "it is not a SELECT";
  for (const node of nodes) {
    const reason = reasonAgainst(node, catalog);
    if (reason) return reason;
  }
  return null;
}

function reasonAgainst(node: SqlNode, catalog: Catalog): string | null {
  const name = calledName(node);
  if (name !== null && !HARMLESS.has(name))
    return `it calls ${name.toLowerCase()}(), which is not known to be harmless`;
  if (node.kind === "keyword" && node.text.startsWith("FOR ")) return `it locks rows (${node.text.split(" OF ")[0]})`;
  if (node.kind === "word" && /^(?:from|join|for|into|with)$/i.test(node.text))
    return "it holds a hand-written subquery";
  if (
    node.kind === "cast" &&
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
