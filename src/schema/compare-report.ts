import { z } from "zod";
import type { CompareReport } from "../reports/compare.ts";
import { exactly } from "./exactly.ts";
import { findingFields, flag, notes, number, omitted, request, text } from "./parts.ts";

const spread = z.object({ medianMs: number, minMs: number, maxMs: number }).meta({ id: "Spread" });
const timing = z
  .object({ change: z.enum(["faster", "slower", "noise", "unsure"]), before: spread, after: spread })
  .meta({ id: "Timing" });
const total = z.object({ count: number, totalMs: number }).nullable();
const summaries = z.array(
  findingFields
    .pick({ rule: true, message: true, count: true, totalMs: true, sql: true, location: true })
    .meta({ id: "FindingSummary" }),
);

const shapeChange = z.object({
  change: z.enum(["gone", "new", "changed", "same", "unknown"]),
  fingerprint: text,
  sql: text,
  before: total,
  after: total,
  replanned: flag.nullable(),
});

export const compare = exactly<CompareReport>()(
  z.object({
    before: request,
    after: request,
    verdict: z.object({ outcome: z.enum(["better", "worse", "same", "unclear"]), summary: text }),
    timing: z.object({ samples: z.object({ before: number, after: number }), db: timing, app: timing }).nullable(),
    shapes: z.array(shapeChange),
    unchangedShapes: number,
    findings: z.object({ gone: summaries, new: summaries, remaining: summaries }),
    omitted,
    notes,
  }),
);
