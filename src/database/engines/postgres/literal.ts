import { UNPRINTABLE_CLASS, unicodeEscape } from "../../../common/unprintable.ts";
import { pythonLiteralToJson } from "../../../python/literal.ts";
import type { Expected } from "../../dialect/dialect.ts";
import { formOf, isJson, type ValueForm } from "../../dialect/value-forms.ts";

// Written as escapes, so that the statement is one line and is still right after it has been through a terminal.
const NEEDS_ESCAPE = new RegExp(String.raw`[\\${UNPRINTABLE_CLASS}]`, "gu");

function quoteText(value: string): string {
  const doubled = value.replaceAll("'", "''");
  const escaped = doubled.replace(NEEDS_ESCAPE, (character) =>
    character === "\\" ? "\\\\" : unicodeEscape(character),
  );
  return escaped === doubled ? `'${doubled}'` : `E'${escaped}'`;
}

// An array passed as text in Postgres's own spelling, as search weights are. Python would print a set with spaces.
const NUMBER_ARRAY = /^\{-?[\d.]+(?:,-?[\d.]+)*\}$/;

const ACCEPTS: Partial<Record<Expected, ValueForm[]>> = {
  integer: ["integer", "decimal"],
  decimal: ["integer", "decimal"],
  timestamp: ["timestamp", "date"],
  date: ["date", "timestamp"],
  interval: ["interval", "time", "integer"],
  // `[1, 5]` is a list or a closed range; Django's ranges are half open.
  "not-text": ["integer", "decimal", "boolean", "uuid", "timestamp", "date", "interval", "address", "json", "range"],
};

/** Whether a printed value can be of this type. */
export function fitsType(value: string, type: Expected): boolean {
  if (type === "text" || type === "key") return true;
  const form = formOf(value);
  if (form === "none") return true;
  if (type === "json") return form === "json" || isJson(value);
  if (type === "list" && NUMBER_ARRAY.test(value)) return true;
  return ACCEPTS[type]?.includes(form) ?? form === type;
}

/** The value as psycopg would have written it, or null when Silk's text has lost part of it. */
export function toLiteral(value: string, type: Expected): string | null {
  if (type === "text" || (type === "list" && NUMBER_ARRAY.test(value))) return quoteText(value);
  const form = formOf(value);
  if (type === "key") return form === "integer" ? value : quoteText(value);
  if (form === "none") return "NULL";
  // Before Django 4.2, JSON was passed as a string.
  if (type === "json" && form !== "json") return quoteText(value);
  switch (form) {
    case "integer":
    case "decimal":
      return value;
    case "boolean":
      return value.toLowerCase();
    case "timestamp":
      return `'${value}'::${/[+-]\d\d:\d\d(?::\d\d)?$/.test(value) ? "timestamptz" : "timestamp"}`;
    case "time":
      return `'${value}'::${type === "interval" ? "interval" : /[+-]/.test(value) ? "timetz" : "time"}`;
    case "interval":
      return `'${value.replace(", ", " +")}'::interval`;
    case "uuid":
    case "date":
      return `'${value}'::${form}`;
    case "address":
      return `'${value}'::inet`;
    case "range":
      return quoteText(value.replaceAll("None", "").replace(", ", ","));
    case "json":
      return jsonLiteral(value);
    case "list":
      return listLiteral(value);
    default:
      return null;
  }
}

function jsonLiteral(value: string): string | null {
  const [, type, repr] = /^(Jsonb?)\(([\s\S]*)\)$/.exec(value) ?? [];
  const json = repr === undefined ? unquoteJson(value) : pythonLiteralToJson(repr);
  return json === null ? null : `${quoteText(json)}::${type?.toLowerCase() ?? "jsonb"}`;
}

/** psycopg2 prints JSON quoted already. It is quoted again here, and not trusted. */
function unquoteJson(value: string): string | null {
  const [, escapes, inner = ""] = /^ ?(E?)'([\s\S]*)'::jsonb$/.exec(value) ?? [];
  const json = (escapes ? inner.replaceAll("\\\\", "\\") : inner).replaceAll("''", "'");
  return isJson(json) ? json : null;
}

function listLiteral(value: string): string | null {
  // Django wraps the integers of an array, as in [Int4(1)].
  const json = pythonLiteralToJson(/['"]/.test(value) ? value : value.replace(/Int[248]\((-?\d+)\)/g, "$1"));
  // Read as text, since a number may have more digits than JavaScript keeps.
  const parts = json?.match(/"(?:[^"\\]|\\.)*"|[^\s"]/g);
  if (!parts || parts.includes("{")) return null;
  const spelled = parts.map((part) =>
    part.startsWith('"')
      ? `"${(JSON.parse(part) as string).replace(/["\\]/g, "\\$&")}"`
      : part.replace("[", "{").replace("]", "}"),
  );
  return quoteText(spelled.join(""));
}
