import { printedName } from "../../../identifier.ts";
import type { Table } from "../../../store/catalog.ts";
import type { Row } from "../../../store/session.ts";
import type { Index, IndexKey } from "../../../store/tuning.ts";

const TOKEN = /"(?:[^"]|"")*"|'(?:[^']|'')*'|`[^`]*`|[(),]/g;
const ALWAYS = { ordered: true, valid: true, scans: null };

/** `rows` has one for each key of each index, in order. */
export function toIndexes(rows: Row[], { columns }: Table): Index[] {
  const indexes = [...new Set(rows.map((row) => row.name ?? ""))].map((name): Index => {
    const keys = rows.filter((row) => row.name === name);
    const { expressions, predicate } = partsOf(keys[0]?.definition ?? "");
    const enforces = keys[0]?.is_unique === "1";
    return { ...ALWAYS, name, predicate, enforces, keys: keys.map((key, at) => toKey(key, expressions[at] ?? "")) };
  });
  // An integer primary key is the table's own order, and has no index to its name.
  const rowId = rows.some((row) => row.origin === "pk") ? undefined : columns.find(({ primary }) => primary);
  if (!rowId) return indexes;
  const keys = [toKey({ column_name: rowId.name }, "")];
  return [{ ...ALWAYS, name: "INTEGER PRIMARY KEY", predicate: null, enforces: true, keys }, ...indexes];
}

function toKey(row: Row, expression: string): IndexKey {
  return {
    definition: row.column_name ? printedName(row.column_name) : expression.replace(/\s+(?:ASC|DESC)$/i, ""),
    descending: row.is_descending === "1",
    // LIKE ignores case, so only an index that does too can serve it.
    serves: row.collation?.toUpperCase() === "NOCASE" ? ["equal", "range", "prefix"] : ["equal", "range"],
  };
}

/** SQLite tells an index's expressions and condition only in its CREATE INDEX statement. */
function partsOf(definition: string): { expressions: string[]; predicate: string | null } {
  const expressions: string[] = [];
  let depth = 0;
  let start = 0;
  for (const { 0: token, index } of definition.matchAll(TOKEN)) {
    if (token === "(" && depth++ === 0) start = index + 1;
    if (depth === 1 && (token === "," || token === ")")) {
      expressions.push(definition.slice(start, index).trim());
      start = index + 1;
    }
    if (token === ")" && --depth === 0) break;
  }
  return { expressions, predicate: /^\s*WHERE\s*(.*)/is.exec(definition.slice(start))?.[1] ?? null };
}
