import type { Column, Family } from "./catalog.ts";
import type { Row } from "./session.ts";

/** By the types that Django declares on SQLite and MySQL. A UUID in char(32) is text there, and a duration a number. */
const FAMILIES: [Family, RegExp][] = [
  ["boolean", /^(?:bool|tinyint\(1\))/],
  ["integer", /^(?:tiny|small|medium|big)?int(?:eger)?\b/],
  ["decimal", /^(?:decimal|numeric|real|double|float)\b/],
  ["text", /^(?:n?(?:var)?char|(?:tiny|medium|long)?text|clob|enum|set)\b/],
  ["uuid", /^uuid\b/],
  ["timestamp", /^(?:datetime|timestamp)\b/],
  ["date", /^date\b/],
  ["time", /^time\b/],
  ["json", /^json\b/],
  ["binary", /^(?:(?:tiny|medium|long)?blob|(?:var)?binary)\b/],
];

/** `checks` is the text of the table's constraints: SQLite and MariaDB keep JSON as text that must be valid. */
export function toColumn(row: Row, checks: string): Column {
  const name = row.name ?? "";
  const isJson = ['"', "`"].some((quote) =>
    checks.toLowerCase().includes(`json_valid(${quote}${name.toLowerCase()}${quote})`),
  );
  const type = isJson ? "json" : (row.type ?? "").toLowerCase();
  return {
    name,
    family: FAMILIES.find(([, pattern]) => pattern.test(type))?.[0] ?? "other",
    nullable: row.is_nullable === "1",
    primary: row.is_primary === "1",
    unique: row.is_unique === "1",
    generated: row.is_generated === "1",
    references: row.referenced ?? null,
    plannedWidth: null,
    declared: type,
  };
}
