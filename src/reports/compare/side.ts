import type { Exchange } from "../../database/store/records.ts";
import type { Finding } from "../../rules/finding.ts";
import type { Capped } from "../caps.ts";
import type { Request } from "../schema/parts.ts";
import type { ShapeTotal } from "../schema/request-reports.ts";

export type FindingSummary = Pick<Finding, "rule" | "message" | "count" | "totalMs" | "sql" | "location">;

/** One of the two requests, from Silk's tables or from a saved report. */
export interface Side {
  request: Request;
  shapes: Capped<ShapeTotal>;
  findings: Capped<FindingSummary>;
  /** The estimate of Silk's own share of the request. */
  silkMs: number;
  /** Null once Silk has deleted the request. */
  exchange: Exchange | null;
  /** What `last` passed over; and what a bug left out, without which a missing finding would read as fixed. */
  notes: string[];
}
