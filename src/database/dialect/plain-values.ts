// For SQLite and MySQL, Django turns every value into a number, a boolean, None or a string before the driver sees it.

import { endOf } from "../../common/sticky.ts";
import type { Expected } from "./dialect.ts";
import { formOf, isJson, type ValueForm } from "./value-forms.ts";

const JSON_STRING = String.raw`"(?:[^"\\]|\\.)*"`;
const PATH = String.raw`\$(?:\.${JSON_STRING}|\[(?:#-|last-)?\d+\])+`;
const PATH_ARGUMENT = new RegExp(`(?<=, )${PATH}(?=[,)])`, "y");
const JSON_PART = new RegExp(`${JSON_STRING}|[[\\]{}]|[\\w.+\\-,: ]+`, "y");
const OBJECT_ADDRESS = /<[\w. ]+ at 0x[\da-fA-F]+>/y;

const NUMBERS: ValueForm[] = ["integer", "decimal", "boolean"];
const DATES: ValueForm[] = ["timestamp", "date"];
const LOOKS: Partial<Record<Expected, ValueForm[]>> = {
  integer: NUMBERS,
  decimal: NUMBERS,
  boolean: NUMBERS,
  interval: NUMBERS,
  timestamp: DATES,
  date: DATES,
  time: ["time"],
  address: ["address"],
  "not-text": [...NUMBERS, ...DATES, "uuid"],
};
const SPELLINGS: Partial<Record<Expected, RegExp>> = {
  // The 32 digits may look like a number, and are never one.
  uuid: /^[\da-f]{8}(?:-?[\da-f]{4}){3}-?[\da-f]{12}$/,
  path: new RegExp(`^${PATH}$`),
  setting: /^[\w/%:+ -]+$/,
};
const BARE = new Set<Expected>(["integer", "decimal", "boolean", "interval", "not-text"]);

export function fitsPlainly(value: string, type: Expected): boolean {
  if (type === "text" || value === "None") return true;
  if (type === "json") return isJson(value);
  return SPELLINGS[type]?.test(value) ?? LOOKS[type]?.includes(formOf(value)) ?? false;
}

export function plainLiteral(value: string, type: Expected, quote: (text: string) => string): string {
  if (type !== "text" && value === "None") return "NULL";
  const form = formOf(value);
  if (!BARE.has(type) || !NUMBERS.includes(form)) return quote(value);
  return form === "boolean" ? String(Number(value === "True")) : value;
}

export function plainCompoundEnd(text: string, start: number): number | null {
  return endOf(PATH_ARGUMENT, text, start) || endOf(OBJECT_ADDRESS, text, start) || jsonEnd(text, start);
}

function jsonEnd(text: string, start: number): number | null {
  const first = text[start];
  // Anywhere else, a double quote starts one of SQLite's names.
  if (first !== "{" && first !== "[" && !(first === '"' && text.endsWith("JSON_EXTRACT(", start))) return null;
  let depth = 0;
  for (let at = start, end = endOf(JSON_PART, text, at); end > 0; at = end, end = endOf(JSON_PART, text, at)) {
    depth += Number("{[".includes(text.charAt(at))) - Number("}]".includes(text.charAt(at)));
    if (depth === 0) return isJson(text.slice(start, end)) ? end : null;
  }
  return null;
}
