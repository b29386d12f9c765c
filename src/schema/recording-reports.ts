import { z } from "zod";
import { MEASURES } from "../check/budgets.ts";
import { FAIL_ON } from "../check/gate.ts";
import type { CheckReport } from "../reports/check.ts";
import type { DoctorReport } from "../reports/doctor.ts";
import { type EndpointsReport, GROUPINGS } from "../reports/endpoints.ts";
import type { FindReport } from "../reports/find.ts";
import type { WatchEvent } from "../reports/watch.ts";
import { SORTS } from "../store/records.ts";
import { exactly } from "./exactly.ts";
import {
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

export const find = exactly<FindReport>()(
  z.object({ requests: z.array(request), more: flag, sort: z.enum(SORTS), understood: maybeText }),
);

const endpoint = z.object({
  method: text,
  view: maybeText,
  path: text,
  count: number,
  p50Ms: number,
  p95Ms: number,
  maxMs: number,
  totalMs: number,
  dbShare: number,
  averageQueries: number,
  errors: number,
  slowestId: text,
});

const hotspot = z.object({
  sql: text,
  table: maybeText,
  location: maybePlace,
  via: maybeText,
  count: number,
  totalMs: number,
  maxMs: maybeNumber,
  queryId: number,
});

export const endpoints = exactly<EndpointsReport>()(
  z.object({
    by: z.enum(GROUPINGS),
    requestCount: number,
    endpoints: z.array(endpoint),
    hotspots: z.array(hotspot),
    omitted,
  }),
);

const judged = {
  request,
  requestCount: number,
  fails: flag,
  baseline: z.object({ state: z.enum(["new", "worse", "known"]), reason: maybeText }).nullable(),
};

const cause = findingFields.extend({
  ...judged,
  endpoints: texts,
  endpointCount: number,
  fingerprint: text,
  mark: maybePlace,
});

const breach = z.object({
  ...judged,
  endpoint: text,
  measure: z.enum(MEASURES),
  limit: number,
  actual: number,
  location: maybePlace,
  distinctQueries: number,
});

export const check = exactly<CheckReport>()(
  z.object({
    passed: flag,
    failOn: z.enum(FAIL_ON),
    requestCount: number,
    queryCount: number,
    findings: z.array(cause),
    omitted,
    breaches: z.array(breach),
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
  }),
);

export const watchLine = exactly<Omit<Extract<WatchEvent, { event: "request" }>, "event">>()(
  z.object({ request, finding: finding.nullable(), findingCount: number }),
);

const engine = z.enum(["postgres", "sqlite", "mysql"]);

const attempt = z.object({
  source: text,
  target: maybeText,
  outcome: z.enum(["used", "usable", "failed", "skipped", "absent"]),
  reason: maybeText,
});

const database = z.object({
  description: text,
  engine,
  appEngine: engine,
  schema: text,
  schemaLevel: text,
  rowCounts: z.record(text, number),
  newestRequestAt: maybeText,
  migration: maybeText,
  serverVersion: text,
});

export const doctor = exactly<DoctorReport>()(
  z.object({ projectRoot: maybeText, attempts: z.array(attempt), database: database.nullable() }),
);
