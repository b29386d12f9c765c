// Import only the types outside a schema: zod is slow to load.
import { z } from "zod";
import { place } from "../evidence/place.ts";
import { SEVERITIES } from "./finding.ts";

const maybeText = z.string().nullable();

export const fix = z
  .object({
    /** Null when the evidence does not point to one kind of change. */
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
    summary: z.string(),
    /** Where the queryset is built, else the view or admin class. */
    edit: place.nullable().describe("The line to change."),
    /** Python in the user's own names. */
    snippet: maybeText,
    /** Such as "41 queries become 1". */
    effect: maybeText,
    inferred: z.boolean().describe("True when no source confirms the names."),
    /** Whether `silk-inspect fix` has a patch for it. */
    patchable: z.boolean(),
    whyNoPatch: maybeText,
  })
  .meta({ id: "Fix" });

const evidenceLine = z.object({
  kind: z.enum(["queries", "feeder", "frame", "source", "plan", "time", "warning"]),
  text: z.string(),
  /** The template, serializer or admin lines that the text names. */
  places: z.array(place).optional(),
});

export const findingFields = z.object({
  rule: z.string(),
  severity: z.enum(SEVERITIES),
  message: z.string(),
  count: z.number(),
  totalMs: z.number(),
  savedMs: z.number().describe("About what the fix would save. Findings are ranked by it."),
  sql: maybeText,
  queryIds: z.array(z.number()),
  location: place.nullable().describe("The line that ran the query."),
  evidence: z.array(evidenceLine),
  fix,
});
export const finding = findingFields.meta({ id: "Finding" });

export type Fix = z.infer<typeof fix>;
export type EvidenceLine = z.infer<typeof evidenceLine>;
export type Finding = z.infer<typeof finding>;
