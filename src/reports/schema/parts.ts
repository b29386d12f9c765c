import { z } from "zod";
import { place } from "../../evidence/place.ts";
import { cause } from "../../rules/causes/cause-schema.ts";
import { finding, findingFields } from "../../rules/finding-schema.ts";

export { cause, finding, findingFields, place };

export const text = z.string();
export const number = z.number();
export const flag = z.boolean();
export const texts = z.array(text);
export const ids = z.array(number);
export const maybeText = text.nullable();
export const maybeNumber = number.nullable();

export const omitted = number.describe("How many more rows there are.");
export const notes = texts.describe("What the report cannot say, and why.");

export const maybePlace = place.nullable();

const unseen = z.enum([
  "failed",
  "refused",
  "sent-to-login",
  "redirected",
  "not-modified",
  "streamed",
  "perhaps-streamed",
]);
export type Unseen = z.infer<typeof unseen>;

export const request = z
  .object({
    id: text,
    method: text,
    path: text,
    view: maybeText,
    status: maybeNumber,
    startedAt: text,
    totalMs: maybeNumber,
    dbMs: number,
    queryCount: number,
    /** Its page in Silk. */
    url: text,
    unseen: unseen.optional().describe("Why the recording may lack the page's work. Lists of requests leave it out."),
  })
  .meta({ id: "Request" });
export type Request = z.infer<typeof request>;

export const suppressed = findingFields
  .pick({ rule: true, severity: true, message: true, location: true })
  .extend({ by: z.object({ file: text, line: number, text }) });
export type Suppressed = z.infer<typeof suppressed>;

export const ignored = z
  .object({
    count: number,
    /** Empty unless they were asked for. */
    findings: z.array(suppressed),
  })
  .meta({ id: "Ignored", description: "What .queryignore suppressed." });
export type Ignored = z.infer<typeof ignored>;

export const time = z
  .object({
    totalMs: maybeNumber,
    dbMs: number,
    /** Python, Silk itself, and the statements that Silk does not record. */
    restMs: maybeNumber,
    /** An estimate of Silk's own share of `restMs`. */
    silkMs: maybeNumber,
  })
  .meta({ id: "Time" });
export type Time = z.infer<typeof time>;

export const slowQuery = z
  .object({
    id: number,
    ms: number,
    sql: text,
    location: maybePlace,
    /** The worst thing in its stored plan. */
    plan: maybeText,
  })
  .meta({ id: "SlowQuery" });
export type SlowQuery = z.infer<typeof slowQuery>;

export const explanation = z.object({
  /** The template line, serializer field or admin column behind the queries, which no frame shows. */
  mention: z.object({ text, places: z.array(place) }).nullable(),
  /** The cause that they are part of. */
  cause: cause.pick({ message: true, place: true }).nullable(),
});
export type Explanation = z.infer<typeof explanation>;
