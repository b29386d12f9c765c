import { z } from "zod";
import {
  cause,
  explanation,
  finding,
  flag,
  ids,
  ignored,
  maybeNumber,
  maybePlace,
  maybeText,
  notes,
  number,
  omitted,
  place,
  request,
  slowQuery,
  text,
  texts,
  time,
} from "./parts.ts";

const judged = {
  request,
  causes: z.array(cause).describe("What to change, the largest saving first."),
  omittedCauses: number,
  findings: z.array(finding),
  omitted,
  ignored,
  expectedQueries: maybeNumber.describe("The count of queries with the patch; null if it does not change."),
};

const shapeTotal = z.object({
  /** Equal for one shape in any request. Saved reports hold it, so it must not change between releases. */
  fingerprint: text,
  /** For reading only. */
  sql: text,
  count: number,
  totalMs: number,
  /** A hash of how Postgres reads its tables, which an index changes. Null with no stored plan. */
  plan: maybeText,
  table: maybeText,
  /** "sorted" with an ORDER BY, "grouped" with a GROUP BY alone, and null with neither. */
  order: z.enum(["sorted", "grouped"]).nullable(),
});
export type ShapeTotal = z.infer<typeof shapeTotal>;

export const investigate = z.object({
  ...judged,
  time,
  slowest: z.array(slowQuery).describe("The slowest queries that are in no finding."),
  /** For `compare`, which may be given this report after Silk has deleted the request. */
  shapes: z.object({
    shown: z.array(shapeTotal),
    omitted,
  }),
  notes,
});
export type InvestigateReport = z.infer<typeof investigate>;

export const fix = z.object({
  ...judged,
  patch: maybeText.describe("One whole unified diff, or null."),
  encoding: z.enum(["utf8", "latin1"]).describe("How to turn the patch into bytes."),
  base: text.describe("The folder, from the project's root, that the patch's paths start in."),
  files: texts,
  notes,
});
export type FixReport = z.infer<typeof fix>;

const share = { count: number, totalMs: number };

const treeNode = z.object({
  depth: number,
  /** Null for a framework's loop or a signal, which `label` names. */
  place: maybePlace,
  label: text.describe("The recorded line, or what the framework does here."),
  calls: number.describe("How often the line was reached, at least."),
  ...share,
  /** Those that were seen to repeat the line, outermost first. With no source they have no place. */
  loops: z.array(z.object({ place: maybePlace, code: maybeText, iterations: number })),
  folded: number.describe("How many calls between this one and its parent are left out."),
  /** Of what this very line ran, if anything. */
  queryId: maybeNumber,
});
export type TreeNode = z.infer<typeof treeNode>;

export const breakdown = z.object({
  request,
  time,
  tree: z.array(treeNode).describe("The heavy paths of the call tree, each node after its parent."),
  byFunction: z.array(z.object({ name: text, place, calls: number, ...share })),
  byTable: z.array(z.object({ ...share, table: maybeText })),
  /** `location` is null where no line of the app is on the stack; `via` then says what ran the queries. */
  byLine: z.array(z.object({ ...share, location: maybePlace, via: maybeText, mention: explanation.shape.mention })),
  omitted,
  notes,
});
export type BreakdownReport = z.infer<typeof breakdown>;

const pattern = z.object({
  ...share,
  sql: text,
  /** How many different sets of values it ran with. */
  distinct: number,
  queryIds: ids,
  /** The rule that it breaks, or why its repeats are not a loop. */
  verdict: z.enum([
    "n-plus-one",
    "duplicate",
    "write-loop",
    "batches",
    "separate-calls",
    "debug-page",
    "cascade",
    "too-few",
    "awaited",
    "databases",
  ]),
  /** The lines that ran it, the busiest first. */
  from: z.array(z.object({ location: maybePlace, via: maybeText, count: number, ...explanation.shape })),
});
export type Pattern = z.infer<typeof pattern>;

export const nplus1 = z.object({ request, patterns: z.array(pattern), omitted, notes });
export type Nplus1Report = z.infer<typeof nplus1>;

export const slow = z.object({
  request,
  meanMs: maybeNumber,
  deviationMs: maybeNumber,
  /** What `minMs` and `sigma` come to; null without them. */
  thresholdMs: maybeNumber,
  queries: z.array(slowQuery),
  omitted,
  notes,
});
export type SlowReport = z.infer<typeof slow>;

const functions = z.array(
  z
    .object({
      function: text,
      file: maybeText,
      line: maybeNumber,
      owner: z.enum(["app", "package", "framework", "builtin", "silk"]),
      calls: number,
      ownMs: number,
      cumulativeMs: number,
    })
    .meta({ id: "HotFunction" }),
);

const block = z.object({
  name: text,
  location: maybePlace,
  ms: maybeNumber,
  raised: flag,
  queryCount: number,
  dbMs: number,
  queryIds: ids,
  shapes: z.array(z.object({ sql: text, count: number })),
});
export type Block = z.infer<typeof block>;

export const profile = z.object({
  request,
  /** The time that cProfile saw; null when it was off. */
  profiledMs: maybeNumber,
  /** The app's functions and Silk's by cumulative time; all others by their own time. */
  app: functions,
  others: functions,
  silk: functions,
  blocks: z.array(block),
  omitted,
  notes,
});
export type ProfileReport = z.infer<typeof profile>;

const message = z
  .object({
    headers: z.record(text, text),
    /** Null unless it was asked for and is text. */
    body: maybeText,
    bodyBytes: maybeNumber,
  })
  .meta({ id: "Message" });
export type Message = z.infer<typeof message>;

export const show = z.object({
  request,
  /** The address that was requested. */
  url: text,
  sent: message,
  /** Null for a request that never finished. */
  received: message.nullable(),
  serverTiming: z.array(z.object({ name: text, ms: maybeNumber, description: maybeText })),
  /** Code that sends the request again, if that was asked for. */
  replay: maybeText,
  notes,
});
export type ShowReport = z.infer<typeof show>;
