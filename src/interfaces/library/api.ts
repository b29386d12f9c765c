// All that the package promises. The build ships this file as its type declarations, so it holds only types.
import type {
  CheckReport,
  CompareReport,
  EndpointsReport,
  ExplainReport,
  Finding,
  FindReport,
  FixReport,
  InvestigateReport,
  Place,
  QueriesReport,
  Request,
  TraceReport,
} from "./report-types.ts";

/** Connects to nothing yet. Each call reads a new snapshot and the source as it is then, and disconnects. */
export declare function createInspector(options?: InspectorOptions): Inspector;

/** A failure that the user can act on. */
export declare class InspectError extends Error {
  private constructor();
  /** Such as "usage", "not-found" or "no-database". */
  readonly code: string;
  /** The step to take. */
  readonly next: string;
  readonly details: string[];
}

/** Each but `rules` is the command line's flag of that name. */
export interface InspectorOptions {
  db?: string;
  appDb?: string;
  container?: string;
  schema?: string;
  /** The project's root. By default it is found from the working directory. */
  source?: string;
  roots?: string[];
  silkUrl?: string;
  /** Lifts every cap on rows and ids. */
  all?: boolean;
  /** Lifts masking. */
  reveal?: boolean;
  /** The project's own rules, for `investigate`, `compare` and `check`. */
  rules?: Rule[];
}

/** A `request` is a Silk URL, a request id or its start, an app path, or "last". A number is a query's id. */
export interface Inspector {
  find(options?: RequestFilters & { words?: string; sort?: FindReport["sort"]; limit?: number }): Promise<FindReport>;
  investigate(request: string): Promise<InvestigateReport>;
  queries(requestOrQuery: string | number, options?: { offset?: number }): Promise<QueriesReport>;
  explain(requestOrQuery: string | number, options?: { live?: boolean; analyze?: boolean }): Promise<ExplainReport>;
  trace(requestOrQuery: string | number): Promise<TraceReport>;
  /** The patch's paths start at the project's root. It writes nothing. */
  fix(request: string): Promise<FixReport>;
  /** Each is a request, or a file that holds an `investigate` report. By default `after` is the endpoint's newest. */
  compare(before: string, after?: string): Promise<CompareReport>;
  endpoints(
    options?: RequestFilters & {
      by?: EndpointsReport["by"];
      sort?: "total" | "p95" | "max" | "count" | "queries" | "errors";
      limit?: number;
      /** False leaves out each endpoint's top cause, which takes inspecting its slowest request. */
      causes?: boolean;
    },
  ): Promise<EndpointsReport>;
  /** A check that fails resolves, with `passed: false`. */
  check(
    options?: RequestFilters & {
      failOn?: CheckReport["failOn"];
      maxQueries?: number;
      maxRepeats?: number;
      maxMs?: number;
      config?: string;
      baseline?: string;
      changedSince?: string;
    },
  ): Promise<CheckReport>;
}

export interface RequestFilters {
  /** The path contains this. */
  path?: string;
  /** The view's name contains this. */
  view?: string;
  /** "GET", or a list such as "PUT,PATCH". */
  method?: string;
  /** 404, or a class such as "5xx". */
  status?: number | string;
  /** As text: "15m", "2h", "yesterday" or an ISO date. */
  since?: Date | string;
  until?: Date | string;
  minMs?: number;
  minQueries?: number;
  /** Leaves out the paths that contain one of these, or match it if it has a `*`. */
  exclude?: string[];
}

export interface Rule {
  /** Becomes `Finding.rule`. Lower case with dashes, and not the name of a built-in rule. */
  name: string;
  /** Called once for each request, synchronously. */
  check(evidence: Evidence): RuleFinding[];
}

/** What is known of one request. */
export interface Evidence {
  engine: "postgres" | "sqlite" | "mysql";
  request: Request;
  /** Every query is in one group. The groups are in the order of their first queries. */
  groups: QueryGroup[];
}

/** The queries that have one shape and one call stack, such as those of a loop. */
export interface QueryGroup {
  /** The shape: the statement with `?` for each value. */
  sql: string;
  queryIds: number[];
  totalMs: number;
  /** The tables that it names, with the server's estimate of their rows. Empty if they are not in this database. */
  tables: { name: string; rows: number | null }[];
  /** The line that ran the queries. */
  location: Place | null;
  /** Innermost first. */
  frames: (Place & { code: string | null; kind: "project" | "package" | "framework" })[];
  /** The plan that Silk stored for the first query, masked as in reports. */
  plan: string | null;
}

export interface RuleFinding {
  /** The consequence. */
  message: string;
  /** The action. */
  advice: string;
  /** By default "medium", at which `check` fails. */
  severity?: Finding["severity"];
  /** They give the finding its count, time, SQL and location. None for a finding on the whole request. */
  queryIds?: number[];
  /** About what the advice would save. Findings are ranked by it; by default 0. */
  savedMs?: number;
}
