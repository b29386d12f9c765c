export const ENDPOINT_SORTS = ["total", "p95", "max", "count", "queries", "errors"] as const;
export const GROUPINGS = ["endpoint", "query", "line", "table"] as const;
