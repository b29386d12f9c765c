import { z } from "zod";
import type { Ignored } from "../ignore/apply.ts";
import type { Time } from "../reports/breakdown.ts";
import type { Request } from "../reports/request.ts";
import type { SlowQuery } from "../reports/slow.ts";
import { type Finding, type Fix, type Place, SEVERITIES } from "../rules/finding.ts";
import { exactly } from "./exactly.ts";

export const text = z.string();
export const number = z.number();
export const flag = z.boolean();
export const texts = z.array(text);
export const ids = z.array(number);
export const maybeText = text.nullable();
export const maybeNumber = number.nullable();

export const omitted = number.describe("How many more rows there are.");
export const notes = texts.describe("What the report cannot say, and why.");

export const place = exactly<Place>()(z.object({ file: text, line: number, function: maybeText })).meta({
  id: "Place",
});
export const maybePlace = place.nullable();

export const request = exactly<Request>()(
  z.object({
    id: text,
    method: text,
    path: text,
    view: maybeText,
    status: maybeNumber,
    startedAt: text,
    totalMs: maybeNumber,
    dbMs: number,
    queryCount: number,
    url: text,
  }),
).meta({ id: "Request" });

const fix = exactly<Fix>()(
  z.object({
    kind: z
      .enum([
        "select_related",
        "prefetch_related",
        "filtered_prefetch",
        "annotate",
        "undefer",
        "batch",
        "bulk_update",
        "cache",
        "add_index",
        "expression_index",
      ])
      .nullable(),
    argument: maybeText.describe("The lookup or field, as Django spells it."),
    summary: text,
    edit: maybePlace.describe("The line to change."),
    snippet: maybeText,
    effect: maybeText,
    inferred: flag.describe("True when no source confirms the names."),
    patchable: flag,
    whyNoPatch: maybeText,
  }),
).meta({ id: "Fix" });

export const findingFields = exactly<Finding>()(
  z.object({
    rule: text,
    severity: z.enum(SEVERITIES),
    message: text,
    count: number,
    totalMs: number,
    savedMs: number.describe("About what the fix would save. Findings are ranked by it."),
    sql: maybeText,
    queryIds: ids,
    location: maybePlace.describe("The line that ran the query."),
    evidence: z.array(
      z.object({ kind: z.enum(["queries", "feeder", "frame", "source", "plan", "time", "warning"]), text }),
    ),
    fix,
  }),
);
export const finding = findingFields.meta({ id: "Finding" });

export const ignored = exactly<Ignored>()(
  z.object({
    count: number,
    findings: z.array(
      findingFields
        .pick({ rule: true, severity: true, message: true, location: true })
        .extend({ by: z.object({ file: text, line: number, text }) }),
    ),
  }),
).meta({ id: "Ignored", description: "What .queryignore suppressed." });

export const time = exactly<Time>()(
  z.object({ totalMs: maybeNumber, dbMs: number, restMs: maybeNumber, silkMs: maybeNumber }),
).meta({ id: "Time" });

export const slowQuery = exactly<SlowQuery>()(
  z.object({ id: number, ms: number, sql: text, location: maybePlace, plan: maybeText }),
).meta({ id: "SlowQuery" });
