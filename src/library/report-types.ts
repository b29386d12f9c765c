import type * as check from "../reports/check.ts";
import type * as compare from "../reports/compare.ts";
import type * as endpoints from "../reports/endpoints.ts";
import type * as explain from "../reports/explain.ts";
import type * as find from "../reports/find.ts";
import type * as fix from "../reports/fix.ts";
import type * as investigate from "../reports/investigate.ts";
import type * as queries from "../reports/queries.ts";
import type * as trace from "../reports/trace.ts";
import type { SCHEMA_VERSION } from "../schema/version.ts";

export type { Request } from "../reports/request.ts";
export type { Finding, Place } from "../rules/finding.ts";

export type Versioned<Report> = { schemaVersion: typeof SCHEMA_VERSION } & Report;

export type CheckReport = Versioned<check.CheckReport>;
export type CompareReport = Versioned<compare.CompareReport>;
export type EndpointsReport = Versioned<endpoints.EndpointsReport>;
export type ExplainReport = Versioned<explain.ExplainReport>;
export type FindReport = Versioned<find.FindReport>;
export type FixReport = Versioned<fix.FixReport>;
export type InvestigateReport = Versioned<investigate.InvestigateReport>;
export type QueriesReport = Versioned<queries.QueriesReport>;
export type TraceReport = Versioned<trace.TraceReport>;
