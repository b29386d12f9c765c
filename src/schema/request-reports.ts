import { z } from "zod";
import type { BreakdownReport } from "../reports/breakdown.ts";
import type { FixReport } from "../reports/fix.ts";
import type { InvestigateReport } from "../reports/investigate.ts";
import type { Nplus1Report } from "../reports/nplus1.ts";
import type { ProfileReport } from "../reports/profile.ts";
import type { ShowReport } from "../reports/show.ts";
import type { SlowReport } from "../reports/slow.ts";
import { exactly } from "./exactly.ts";
import {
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
  request,
  slowQuery,
  text,
  texts,
  time,
} from "./parts.ts";

const judged = {
  request,
  findings: z.array(finding),
  omitted,
  ignored,
  expectedQueries: maybeNumber.describe("The count of queries with the patch; null if it does not change."),
};

export const investigate = exactly<InvestigateReport>()(
  z.object({
    ...judged,
    time,
    slowest: z.array(slowQuery).describe("The slowest queries that are in no finding."),
    shapes: z.object({
      shown: z.array(
        z.object({
          fingerprint: text,
          sql: text,
          count: number,
          totalMs: number,
          plan: maybeText,
          table: maybeText,
          order: z.enum(["sorted", "grouped"]).nullable(),
        }),
      ),
      omitted,
    }),
    notes,
  }),
);

export const fix = exactly<FixReport>()(
  z.object({
    ...judged,
    patch: maybeText.describe("One whole unified diff, or null."),
    encoding: z.enum(["utf8", "latin1"]).describe("How to turn the patch into bytes."),
    base: text.describe("The folder, from the project's root, that the patch's paths start in."),
    files: texts,
    notes,
  }),
);

const share = { count: number, totalMs: number };

export const breakdown = exactly<BreakdownReport>()(
  z.object({
    request,
    time,
    byTable: z.array(z.object({ ...share, table: maybeText })),
    byLine: z.array(z.object({ ...share, location: maybePlace, via: maybeText })),
    omitted,
    notes,
  }),
);

const pattern = z.object({
  ...share,
  sql: text,
  distinct: number,
  queryIds: ids,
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
  ]),
  from: z.array(z.object({ location: maybePlace, via: maybeText, count: number })),
});

export const nplus1 = exactly<Nplus1Report>()(z.object({ request, patterns: z.array(pattern), omitted, notes }));

export const slow = exactly<SlowReport>()(
  z.object({
    request,
    meanMs: maybeNumber,
    deviationMs: maybeNumber,
    thresholdMs: maybeNumber,
    queries: z.array(slowQuery),
    omitted,
    notes,
  }),
);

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

export const profile = exactly<ProfileReport>()(
  z.object({
    request,
    profiledMs: maybeNumber,
    app: functions,
    others: functions,
    silk: functions,
    blocks: z.array(block),
    omitted,
    notes,
  }),
);

const message = z
  .object({ headers: z.record(text, text), body: maybeText, bodyBytes: maybeNumber })
  .meta({ id: "Message" });

export const show = exactly<ShowReport>()(
  z.object({
    request,
    url: text,
    sent: message,
    received: message.nullable(),
    serverTiming: z.array(z.object({ name: text, ms: maybeNumber, description: maybeText })),
    replay: maybeText,
    notes,
  }),
);
