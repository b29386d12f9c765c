import type * as compare from "../../reports/schema/compare-report.ts";
import type * as query from "../../reports/schema/query-reports.ts";
import type * as recording from "../../reports/schema/recording-reports.ts";
import type * as request from "../../reports/schema/request-reports.ts";
import type { SCHEMA_VERSION } from "../../reports/schema/version.ts";

export type { Place } from "../../evidence/place.ts";
export type { Request } from "../../reports/schema/parts.ts";
export type { Finding } from "../../rules/finding.ts";

export type Versioned<Report> = { schemaVersion: typeof SCHEMA_VERSION } & Report;

export type CheckReport = Versioned<recording.CheckReport>;
export type CompareReport = Versioned<compare.CompareReport>;
export type EndpointsReport = Versioned<recording.EndpointsReport>;
export type ExplainReport = Versioned<query.ExplainReport>;
export type FindReport = Versioned<recording.FindReport>;
export type FixReport = Versioned<request.FixReport>;
export type InvestigateReport = Versioned<request.InvestigateReport>;
export type QueriesReport = Versioned<query.QueriesReport>;
export type TraceReport = Versioned<query.TraceReport>;
