import { z } from "zod";
import {
  explanation,
  flag,
  ids,
  maybeNumber,
  maybePlace,
  maybeText,
  notes,
  number,
  omitted,
  place,
  request,
  text,
  texts,
} from "./parts.ts";

export const queryDetail = z.object({
  id: number,
  ms: maybeNumber,
  recorded: text.describe("As Silk stored it, with values unquoted: never run it."),
  runnable: maybeText.describe("Null unless it is certain and whole; `doubt` says why."),
  /** Why `runnable` is null. */
  doubt: maybeText,
  location: maybePlace,
});
export type QueryDetail = z.infer<typeof queryDetail>;

const structure = z.object({
  tables: texts,
  joins: z.array(z.object({ type: text, table: text, on: maybeText })),
  predicates: z.array(z.object({ table: maybeText, column: text, operator: text, wrappers: texts, required: flag })),
});

export const queries = z.object({
  request,
  queries: z.array(queryDetail),
  /** The query that the argument named, if it named one. */
  queryId: maybeNumber,
  /** Of that query; null for a whole request, and for SQL that the parser does not know. */
  structure: structure.nullable(),
  /** How many come after the last one listed. */
  omitted,
  offset: number,
  notes,
});
export type QueriesReport = z.infer<typeof queries>;

const trial = z.object({
  costBefore: maybeNumber,
  costAfter: maybeNumber,
  used: flag,
  /** Why it could not be tried. */
  failure: maybeText,
});
/** What the planner makes of an index that HypoPG pretends is there. */
export type Trial = z.infer<typeof trial>;

const indexNote = z.object({
  table: text,
  advice: z
    .object({
      summary: text,
      declaration: maybeText,
      imports: texts,
      caveat: maybeText,
    })
    .nullable(),
  /** Why there is no advice, or why an index that is there does not serve. */
  reason: maybeText,
  /** Only for a plan made now, in a database that has HypoPG. */
  trial: trial.nullable(),
  /** The table's indexes that no query has read since the statistics were reset, and that enforce nothing. */
  unused: texts,
});
/** What an index could do for one large scan. */
export type IndexNote = z.infer<typeof indexNote>;

export const explained = z.object({
  queryId: number,
  ms: maybeNumber,
  /** How many of the request's queries have this shape. The plan is that of the slowest. */
  count: number,
  sql: text,
  location: maybePlace,
  source: z.enum(["stored", "live", "analyze"]),
  plan: maybeText,
  observations: z.array(
    z.object({
      kind: z.enum(["seq-scan", "nested-loop", "sort", "misestimate"]),
      message: text,
      lines: texts,
      table: maybeText,
    }),
  ),
  indexes: z.array(indexNote),
  /** Why the plan is missing, unread, or not from the source that was asked for. */
  problem: maybeText,
  canAnalyze: flag.describe("Whether it may be run for a measured plan."),
});
export type Explained = z.infer<typeof explained>;

export const explain = z.object({ request, plans: z.array(explained), omitted, notes });
export type ExplainReport = z.infer<typeof explain>;

const frame = place.extend({
  code: maybeText,
  kind: z.enum(["project", "package", "framework"]),
  culprit: flag,
  repeats: number,
});
export type TraceFrame = z.infer<typeof frame>;

const folded = z.object({ folded: number, packages: texts });
export type FoldedFrames = z.infer<typeof folded>;

const excerpt = z.object({
  file: text,
  lines: z.array(z.object({ number, text })),
  matches: flag.nullable(),
  movedTo: maybeNumber,
});

export const stack = z.object({
  queryIds: ids,
  count: number,
  totalMs: number,
  sql: text,
  location: maybePlace,
  via: maybeText,
  ...explanation.shape,
  frames: z.array(z.union([frame, folded])).describe("Innermost first."),
  /** The lines around the culprit, from the local checkout. */
  source: excerpt.nullable(),
  warning: maybeText,
});
export type Trace = z.infer<typeof stack>;

export const trace = z.object({ request, traces: z.array(stack), omitted, notes });
export type TraceReport = z.infer<typeof trace>;
