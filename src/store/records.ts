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
