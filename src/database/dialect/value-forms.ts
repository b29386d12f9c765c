import { pythonLiteralEnd } from "../../python/literal.ts";

/** What a printed value would be if it is not text. Text can look like any of them. */
export type ValueForm =
  | "integer"
  | "decimal"
  | "boolean"
  | "none"
  | "uuid"
  | "timestamp"
  | "date"
  | "time"
  | "interval"
  | "address"
  | "json"
  | "list"
  | "range"
  | "binary"
  | "text";

const CLOCK = "\\d\\d:\\d\\d:\\d\\d(?:\\.\\d+)?";
const ZONE = "(?:[+-]\\d\\d:\\d\\d(?::\\d\\d)?)?";
const BOUND = `(?:None|-?[\\d.]+|\\d{4}-\\d\\d-\\d\\d(?: ${CLOCK}${ZONE})?)`;
const DURATION = "(?:-?\\d+ days?, )?\\d\\d?:\\d\\d:\\d\\d(?:\\.\\d+)?";
const RANGE = `[[(]${BOUND}, ${BOUND}[\\])]`;
const CUT_SHORT = "(?:Jsonb?|Binary)\\([\\s\\S]{35,70}? \\.\\.\\. \\(\\d+ (?:bytes)?chars\\)\\)";
const QUOTED_BY_PSYCOPG2 = " ?E?'(?:[^']|'')*'::(?:jsonb|bytea)";
const OBJECT_ADDRESS = "<[\\w. ]+ at 0x[\\da-fA-F]+>";

const whole = (source: string): RegExp => new RegExp(`^(?:${source})$`);

const FORMS: [ValueForm, RegExp][] = [
  ["integer", /^(?:0|-?[1-9]\d*)$/],
  ["decimal", /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]\d+)?$/],
  ["boolean", /^(?:True|False)$/],
  ["none", /^None$/],
  ["uuid", /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/],
  ["timestamp", whole(`\\d{4}-\\d\\d-\\d\\d ${CLOCK}${ZONE}`)],
  ["date", /^\d{4}-\d\d-\d\d$/],
  ["time", whole(CLOCK + ZONE)],
  ["interval", whole(DURATION)],
  ["address", /^(?:\d{1,3}(?:\.\d{1,3}){3}|[\da-f]{0,4}(?::[\da-f.]{0,15}){2,7})(?:\/\d+)?$/],
  ["json", /^(?:Jsonb?\([\s\S]*\)| ?E?'[\s\S]*'::jsonb)$/],
  ["list", /^\[[\s\S]*\]$/],
  ["range", whole(RANGE)],
  ["binary", whole(`Binary\\([\\s\\S]*\\)|'[\\s\\S]*'::bytea|${OBJECT_ADDRESS}`)],
];

export function formOf(value: string): ValueForm {
  return FORMS.find(([, pattern]) => pattern.test(value))?.[0] ?? "text";
}

const COMPOUND = new RegExp(
  [`-?\\d+ days?, ${DURATION}`, `(?=\\[|\\(None)${RANGE}`, CUT_SHORT, QUOTED_BY_PSYCOPG2, OBJECT_ADDRESS].join("|"),
  "y",
);
const WRAPPER = /(?:Jsonb?|Binary)\(/y;

/** Where a printed object ends, for those whose text holds commas, brackets or quotes of its own. */
export function compoundEnd(text: string, start: number): number | null {
  COMPOUND.lastIndex = start;
  if (COMPOUND.test(text)) return COMPOUND.lastIndex;
  if (text[start] === "[" || text[start] === "{") return pythonLiteralEnd(text, start);
  WRAPPER.lastIndex = start;
  if (!WRAPPER.test(text)) return null;
  const end = pythonLiteralEnd(text, WRAPPER.lastIndex);
  return end !== null && text[end] === ")" ? end + 1 : null;
}

export function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
