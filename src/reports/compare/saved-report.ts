import { InspectError } from "../../common/errors.ts";
import { readTextFile } from "../../common/text-file.ts";
import { clip } from "../../common/wording.ts";
import type { Side } from "./side.ts";

/** Gives the value with only the fields that it knows, or throws. `path` names the field in the message. */
type Reader<Value> = (value: unknown, path: string) => Value;

class BadField extends Error {}

const SAVE_AGAIN = "Save one with `silk-inspect investigate <request> --json > before.json`.";

function accept<Value>(kind: string, test: (value: unknown) => boolean): Reader<Value> {
  return (value, path) => {
    if (test(value)) return value as Value;
    throw new BadField(value === undefined ? `it has no ${path}` : `${path} is not ${kind}`);
  };
}

const text = accept<string>("text", (value) => typeof value === "string");
const amount = accept<number>("a number of 0 or more", (value) => Number.isFinite(value) && Number(value) >= 0);
const id = accept<string>("a request id", (value) => typeof value === "string" && /^[\da-f-]{32,36}$/.test(value));
const moment = accept<string>(
  "a date and time",
  (value) => typeof value === "string" && /^\d{4}-\d\d-\d\d[T ]/.test(value) && !Number.isNaN(Date.parse(value)),
);
const order = accept<"sorted" | "grouped">("sorted or grouped", (value) => value === "sorted" || value === "grouped");
const array = accept<unknown[]>("a list", Array.isArray);
const record = accept<Record<string, unknown>>("an object", (value) => typeof value === "object" && value !== null);

function orNull<Value>(read: Reader<Value>): Reader<Value | null> {
  return (value, path) => (value === null || value === undefined ? null : read(value, path));
}

function list<Item>(read: Reader<Item>): Reader<Item[]> {
  return (value, path) => array(value, path).map((item, index) => read(item, `${path}[${index}]`));
}

function object<Value>(fields: { [Name in keyof Value]: Reader<Value[Name]> }): Reader<Value> {
  return (value, path) => {
    const given = record(value, path);
    const entries = Object.entries<Reader<unknown>>(fields);
    return Object.fromEntries(
      entries.map(([name, read]) => [name, read(given[name], path ? `${path}.${name}` : name)]),
    ) as Value;
  };
}

// A stored format: a field that a later release adds must be read with `orNull`.
const readReport = object({
  request: object({
    id,
    method: text,
    path: text,
    view: orNull(text),
    status: orNull(amount),
    startedAt: moment,
    totalMs: orNull(amount),
    dbMs: amount,
    queryCount: amount,
    url: text,
  }),
  findings: list(
    object({
      rule: text,
      message: text,
      count: amount,
      totalMs: amount,
      sql: orNull(text),
      location: orNull(object({ file: text, line: amount, function: orNull(text) })),
    }),
  ),
  omitted: amount,
  time: object({ silkMs: orNull(amount) }),
  shapes: object({
    shown: list(
      object({
        fingerprint: text,
        sql: text,
        count: amount,
        totalMs: amount,
        plan: orNull(text),
        table: orNull(text),
        order: orNull(order),
      }),
    ),
    omitted: amount,
  }),
});

/** A request as `investigate --json` saved it. */
export function readSavedReport(file: string): Side {
  try {
    const { request, findings, omitted, time, shapes } = readReport(parse(file), "");
    return {
      request,
      shapes,
      findings: { shown: findings, omitted },
      silkMs: time.silkMs ?? 0,
      exchange: null,
      notes: [],
    };
  } catch (error) {
    if (!(error instanceof BadField)) throw error;
    throw new InspectError("usage", `${clip(file, 200)} is not a saved investigation: ${error.message}.`, SAVE_AGAIN);
  }
}

function parse(file: string): unknown {
  const content = readTextFile(file);
  if (content === null) throw new BadField("it cannot be read, or is over 10 MB");
  let report: Record<string, unknown>;
  try {
    // With `2>&1`, the line that names the database comes first.
    report = JSON.parse(content.slice(Math.max(0, content.search(/^[ \t]*\{/m)))) ?? {};
  } catch {
    throw new BadField(content.trim() === "" ? "it is empty" : "it is not JSON, or is cut short");
  }
  if (report.error) throw new BadField("it holds the error of a run that failed");
  if (amount(report.schemaVersion, "schemaVersion") > 1) throw new BadField("a later release of silk-inspect wrote it");
  return report;
}
