import type {
  EndpointRecord,
  Exchange,
  Messages,
  ProfileBlock,
  QueryGroup,
  QueryRecord,
  RequestRecord,
} from "./records.ts";
import type { Row } from "./session.ts";

export function toRequest(row: Row): RequestRecord {
  return {
    id: row.id ?? "",
    method: row.method ?? "",
    path: row.path ?? "",
    view: row.view_name || null,
    status: toNumber(row.status_code),
    startedAt: row.started_at ?? "",
    totalMs: toNumber(row.time_taken),
    dbMs: Number(row.db_ms),
    queryCount: Number(row.query_count),
    headers: row.encoded_headers ?? "",
    profiled: row.profiled === "t",
  };
}

export function toExchange(row: Row): [string, Exchange] {
  return [row.id ?? "", { queryParams: row.query_params ?? "", responseBytes: toNumber(row.response_bytes) }];
}

export function toQuery(row: Row): QueryRecord {
  const packed = row.packed ?? "";
  const afterId = packed.indexOf(" ");
  const afterMs = packed.indexOf(" ", afterId + 1);
  const afterStart = packed.indexOf(" ", afterMs + 1);
  const afterStack = packed.indexOf(" ", afterStart + 1);
  return {
    id: Number(packed.slice(0, afterId)),
    text: packed.slice(afterStack + 1),
    ms: afterMs > afterId + 1 ? Number(packed.slice(afterId, afterMs)) : null,
    startedAt: afterStart > afterMs + 1 ? Number(packed.slice(afterMs, afterStart)) / 1000 : null,
    stack: packed.slice(afterStart + 1, afterStack),
  };
}

export function toNumber(text: string | null | undefined): number | null {
  return text === null || text === undefined ? null : Number(text);
}

export function toEndpoint(row: Row): EndpointRecord {
  return {
    method: row.method ?? "",
    view: row.view_name ?? null,
    path: row.path ?? "",
    lastPath: row.last_path ?? "",
    timesMs: toNumbers(row.times),
    errors: Number(row.errors),
    queryCount: Number(row.query_count),
    dbMs: Number(row.db_ms),
    slowestId: row.slowest_id ?? "",
  };
}

export function toQueryGroup(row: Row): QueryGroup {
  return {
    id: Number(row.id),
    text: row.query ?? "",
    stack: row.stack ?? "",
    count: Number(row.query_count),
    totalMs: Number(row.db_ms),
    maxMs: toNumber(row.max_ms),
  };
}

export function toMessages(row: Row): Messages {
  return {
    queryParams: row.query_params ?? "",
    responseHeaders: row.response_headers ?? null,
    hasResponseBody: Number(row.has_response_body) === 1,
    body: row.body ?? null,
    rawBody: row.raw_body ?? null,
    responseRawBody: row.response_raw_body ?? null,
  };
}

export function toProfileBlock(row: Row): ProfileBlock {
  return {
    id: Number(row.id),
    name: row.name ?? "",
    file: row.file_path ?? "",
    line: toNumber(row.line_num),
    function: row.func_name ?? "",
    ms: toNumber(row.time_taken),
    raised: row.exception_raised === "t",
    queryIds: toNumbers(row.query_ids),
  };
}

function toNumbers(text: string | null | undefined): number[] {
  return text ? text.split(" ").map(Number) : [];
}
