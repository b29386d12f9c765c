import { z } from "zod";
import { findingFields, flag, notes, number, omitted, request, text } from "./parts.ts";

const spread = z.object({ medianMs: number, minMs: number, maxMs: number }).meta({ id: "Spread" });
export type Spread = z.infer<typeof spread>;
const timing = z
  .object({
    /** "noise": the difference is one that the same code shows. "unsure": it is larger, but too few requests show it. */
    change: z.enum(["faster", "slower", "noise", "unsure"]),
    before: spread,
    after: spread,
  })
  .meta({ id: "Timing" });
export type Timing = z.infer<typeof timing>;
const total = z.object({ count: number, totalMs: number }).nullable();
const summaries = z.array(
  findingFields
    .pick({ rule: true, message: true, count: true, totalMs: true, sql: true, location: true })
    .meta({ id: "FindingSummary" }),
);

const shapeChange = z.object({
  /** "unknown": a capped report does not list it, so it may have run there too. */
  change: z.enum(["gone", "new", "changed", "same", "unknown"]),
  fingerprint: text,
  sql: text,
  before: total,
  after: total,
  /** Whether Postgres ran it in another way. Null unless both plans are known. */
  replanned: flag.nullable(),
});
export type ShapeChange = z.infer<typeof shapeChange>;

const verdict = z.object({ outcome: z.enum(["better", "worse", "same", "unclear"]), summary: text });
export type Verdict = z.infer<typeof verdict>;

const timings = z.object({ samples: z.object({ before: number, after: number }), db: timing, app: timing });
export type Timings = z.infer<typeof timings>;

const findingChanges = z.object({
  gone: summaries,
  new: summaries,
  /** As they are in the later request. */
  remaining: summaries,
});
export type FindingChanges = z.infer<typeof findingChanges>;

export const compare = z.object({
  before: request,
  after: request,
  verdict: verdict,
  /** Null when a request never finished. */
  timing: timings.nullable(),
  /** Those that differ, the largest change first. */
  shapes: z.array(shapeChange),
  unchangedShapes: number,
  findings: findingChanges,
  /** How many more shapes and findings `all` would give. */
  omitted,
  notes,
});
export type CompareReport = z.infer<typeof compare>;
