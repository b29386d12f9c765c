import { z } from "zod";
import { SORTS } from "../../database/store/records.ts";
import { MEASURES } from "../check/budgets.ts";
import { FAIL_ON } from "../check/gate.ts";
import { GROUPINGS } from "../endpoint-rankings.ts";
import {
  cause,
  finding,
  findingFields,
  flag,
  ignored,
  maybeNumber,
  maybePlace,
  maybeText,
  notes,
  number,
  omitted,
  request,
  text,
  texts,
} from "./parts.ts";

export const find = z.object({
  requests: z.array(request),
  /** Whether more requests match than are listed. */
  more: flag,
  sort: z.enum(SORTS),
  /** How the plain words were understood. */
  understood: maybeText,
});
export type FindReport = z.infer<typeof find>;

const endpoint = z.object({
  method: text,
  view: maybeText,
  /** With its ids folded, and the parts in which the paths of a view differ. */
  path: text,
  count: number,
  p50Ms: number,
  p95Ms: number,
  maxMs: number,
  totalMs: number,
  /** The share of its time that went to queries, from 0 to 1. */
  dbShare: number,
  averageQueries: number,
  /** Responses with a status from 500. */
  errors: number,
  slowestId: text,
  /** The top one of its slowest request. */
  cause: cause.pick({ kind: true, message: true, count: true, totalMs: true, savedMs: true, place: true }).nullable(),
});
export type Endpoint = z.infer<typeof endpoint>;

const hotspot = z.object({
  sql: text,
  table: maybeText,
  location: maybePlace,
  /** What ran the queries, where no line of the app did. */
  via: maybeText,
  count: number,
  totalMs: number,
  maxMs: maybeNumber,
  /** One of the queries. */
  queryId: number,
});
/** A shape, a calling line or a table, over many requests. What it is not grouped by is that of its costliest part. */
export type Hotspot = z.infer<typeof hotspot>;

export const endpoints = z.object({
  by: z.enum(GROUPINGS),
  /** Of the finished requests that the filters chose. */
  requestCount: number,
  endpoints: z.array(endpoint),
  hotspots: z.array(hotspot),
  omitted,
});
export type EndpointsReport = z.infer<typeof endpoints>;

const standing = z.object({
  state: z.enum(["new", "worse", "known"]),
  /** How it is worse. */
  reason: maybeText,
});
export type Standing = z.infer<typeof standing>;
const verdict = z.object({
  fails: flag,
  /** Null without a baseline. */
  baseline: standing.nullable(),
});
export type Verdict = z.infer<typeof verdict>;

const seen = { request, requestCount: number, ...verdict.shape, endpoints: texts, endpointCount: number };

const checkCause = cause.extend(seen);
/** With the findings of it that the baseline does not excuse. */
export type CheckCause = z.infer<typeof checkCause>;

const checkFinding = findingFields.extend({
  ...seen,
  fingerprint: text,
  /** The project's line to mark: with `changed`, one in a changed file. */
  mark: maybePlace,
});
/** A finding, as its worst request shows it. */
export type CheckFinding = z.infer<typeof checkFinding>;

const breach = z.object({
  request,
  requestCount: number,
  endpoint: text,
  measure: z.enum(MEASURES),
  limit: number,
  /** Of the worst request. */
  actual: number,
  /** The line behind its most repeated query. */
  location: maybePlace,
  /** The most queries of a request when each loop counts as one, which other row counts leave alone. */
  distinctQueries: number,
});
export type Breach = z.infer<typeof breach>;

export const check = z.object({
  passed: flag,
  failOn: z.enum(FAIL_ON),
  requestCount: number,
  queryCount: number,
  causes: z.array(checkCause),
  omittedCauses: number,
  /** What fails comes first. What the baseline knows is listed only under `all`. */
  findings: z.array(checkFinding),
  omitted,
  breaches: z.array(breach.extend(verdict.shape)),
  omittedBreaches: number,
  totals: z.object({
    failingFindings: number,
    failingBreaches: number,
    passing: number,
    known: number,
    gone: number,
    unchanged: number,
  }),
  ignored,
  notes,
});
export type CheckReport = z.infer<typeof check>;

export const watchLine = z.object({
  request,
  cause: cause.nullable(),
  causeCount: number,
  finding: finding.nullable(),
  findingCount: number,
});
export type WatchLine = z.infer<typeof watchLine>;

const engine = z.enum(["postgres", "sqlite", "mysql"]);

const attempt = z.object({
  source: text,
  target: maybeText,
  outcome: z.enum(["used", "usable", "failed", "skipped", "absent"]),
  reason: maybeText,
});

const database = z.object({
  description: text,
  /** Where Silk's tables are. */
  engine,
  /** What the recorded queries ran on. */
  appEngine: engine,
  schema: text,
  schemaLevel: text,
  rowCounts: z.record(text, number),
  newestRequestAt: maybeText,
  migration: maybeText,
  serverVersion: text,
});
export type FoundDatabase = z.infer<typeof database>;

export const doctor = z.object({
  projectRoot: maybeText,
  /** Every place that was tried, in order. */
  attempts: z.array(attempt),
  database: database.nullable(),
});
export type DoctorReport = z.infer<typeof doctor>;
