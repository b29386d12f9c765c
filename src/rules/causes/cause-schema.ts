// Import only the types outside a schema: zod is slow to load.
import { z } from "zod";
import { place } from "../../evidence/place.ts";
import { SEVERITIES } from "../finding.ts";
import { fix } from "../finding-schema.ts";

const line = z.object({
  role: z.enum(["loop", "calls", "function", "caller", "receiver", "sender", "empties"]),
  /** Null for a loop inside a framework. */
  place: place.nullable(),
  text: z.string(),
});

const part = z.object({
  message: z.string(),
  count: z.number(),
  totalMs: z.number(),
  place: place.nullable(),
  otherPlaces: z.array(place),
  /** One of its queries. */
  queryId: z.number(),
  /** What ends this part alone. */
  advice: z.string().nullable(),
});

export const cause = z
  .object({
    kind: z.enum(["lazy-loads", "loop", "repeated-call", "receiver", "query", "unrecorded-time"]),
    message: z.string(),
    severity: z.enum(SEVERITIES),
    /** How often the function that the message names was called, at least. */
    calls: z.number().nullable(),
    count: z.number(),
    totalMs: z.number(),
    savedMs: z.number(),
    /** Null when neither the stacks nor the source name a line. */
    place: place.nullable(),
    lines: z.array(line),
    parts: z.array(part).describe("Its dearest parts. None when it is one finding."),
    omittedParts: z.number(),
    findings: z.array(z.number()).describe("Indexes of its findings, as far as the report lists them."),
    findingCount: z.number(),
    fix,
  })
  .meta({ id: "Cause", description: "One thing to change." });

export type CauseLine = z.infer<typeof line>;
export type CausePart = z.infer<typeof part>;
export type Cause = z.infer<typeof cause>;
