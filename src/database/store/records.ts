export interface RequestRecord {
  id: string;
  method: string;
  path: string;
  view: string | null;
  /** Null, like `totalMs`, for a request that never finished. */
  status: number | null;
  startedAt: string;
  totalMs: number | null;
  dbMs: number;
  queryCount: number;
  /** The request's headers, as the JSON that Silk stored. */
  headers: string;
  /** Whether cProfile ran during the request. */
  profiled: boolean;
}

/** What tells whether two requests asked for and got the same. */
export interface Exchange {
  /** As the JSON that Silk stored. */
  queryParams: string;
  /** To within 2 bytes. Null when Silk kept no body. */
  responseBytes: number | null;
}

export interface QueryRecord {
  id: number;
  text: string;
  ms: number | null;
  /** When it began, in milliseconds since 1970. */
  startedAt: number | null;
  /** Equal for the queries that have the same traceback. */
  stack: string;
}

export const SORTS = ["recent", "slowest", "queries", "db"] as const;
export type Sort = (typeof SORTS)[number];

export interface RequestFilter {
  idPrefix?: string;
  /** The whole path is one of these. */
  paths?: string[];
  pathContains?: string;
  viewContains?: string;
  methods?: string[];
  status?: { from: number; to: number };
  since?: Date;
  until?: Date;
  minMs?: number;
  minQueries?: number;
  finished?: boolean;
  /** Keeps the requests whose path or view holds the most of these, and at least one. */
  words?: string[];
  /** Leaves `dbMs` and `queryCount` at 0, for a caller that reads the queries anyway. */
  withoutTotals?: boolean;
  sort: Sort;
  limit: number | null;
}

export interface RecordingSummary {
  rowCounts: Record<string, number>;
  newestRequestAt: string | null;
  /** The last of Silk's migrations that Django applied, if that can be read. */
  migration: string | null;
  serverVersion: string;
}

/** The filters that choose requests, without an order or a limit. */
export type RequestChoice = Omit<RequestFilter, "sort" | "limit" | "words" | "withoutTotals">;

/** The finished requests with one method and view; or, where there is no view, with one method and path. */
export interface EndpointRecord {
  method: string;
  view: string | null;
  /** The first and the last of its paths, in order. */
  path: string;
  lastPath: string;
  /** Of each request, in any order. */
  timesMs: number[];
  /** How many ended with a status from 500. */
  errors: number;
  queryCount: number;
  dbMs: number;
  slowestId: string;
}

/** Queries from any requests that have one stack and surely one shape. `id` and `text` are of one of them. */
export interface QueryGroup {
  id: number;
  text: string;
  stack: string;
  count: number;
  totalMs: number;
  maxMs: number | null;
}

/** What was sent and answered, in the forms that Silk stores. The bodies are null unless they were asked for. */
export interface Messages {
  queryParams: string;
  responseHeaders: string | null;
  /** Silk keeps none that is streamed, empty or over its size limit. */
  hasResponseBody: boolean;
  /** The request's body as Silk parsed it, and as it came. */
  body: string | null;
  rawBody: string | null;
  /** Base64. */
  responseRawBody: string | null;
}

/** A `silk_profile` block. */
export interface ProfileBlock {
  id: number;
  name: string;
  file: string;
  line: number | null;
  function: string;
  ms: number | null;
  raised: boolean;
  queryIds: number[];
}
