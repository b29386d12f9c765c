import type { Reader } from "./reader.ts";
import type { QueryRecord, RequestChoice } from "./records.ts";
import {
  toEndpoint,
  toExchange,
  toMessages,
  toNumber,
  toProfileBlock,
  toQuery,
  toQueryGroup,
  toRequest,
} from "./rows.ts";
import { type Parameter, type Row, ServerError } from "./session.ts";
import type { Recording } from "./store.ts";

/** On every engine, a statement of one name takes the same parameters and returns the same columns. */
export interface Statements {
  endpoints: string;
  exchanges: string;
  finished: string;
  lastMigration: string;
  messages: string;
  paths: string;
  plans: string;
  profileBlocks: string;
  pythonProfile: string;
  queries: string;
  queryGroups: string;
  requestOfProfile: string;
  requestOfQuery: string;
  requests: string;
  responseBytes: string;
  summary: string;
  tracebacks: string;
  withMatching: string;
}

export function recordingOf(
  { read, attempt }: Reader,
  sql: Statements,
  silkColumns: Record<string, string[]>,
): Omit<Recording, "close"> {
  async function textsById(statement: string, ids: number[]): Promise<Map<number, string>> {
    const rows = ids.length === 0 ? [] : await read(statement, [JSON.stringify(ids)]);
    return new Map(rows.map((row) => [Number(row.id), row.text ?? ""]));
  }

  const storesPlans = silkColumns.silk_sqlquery?.includes("analysis") ?? false;
  return {
    storesPlans,
    async requests({ sort, limit, withoutTotals, ...choice }) {
      const parameters = [...choiceParameters(choice), sort, limit ?? Number.MAX_SAFE_INTEGER, String(!withoutTotals)];
      return (await read(sql.withMatching + sql.requests, parameters)).map(toRequest);
    },
    paths: async () => (await read(sql.paths)).map((row) => row.path ?? ""),
    endpoints: async (choice) =>
      (await read(sql.withMatching + sql.endpoints, choiceParameters(choice))).map(toEndpoint),
    queryGroups: async (choice) =>
      (await read(sql.withMatching + sql.queryGroups, choiceParameters(choice))).map(toQueryGroup),
    finished: async (since) =>
      (await read(sql.finished, [since?.toISOString() ?? null])).map((row) => ({
        id: row.id ?? "",
        endedAt: Number(row.ended_at),
      })),
    messages: async (requestId, withBodies) =>
      (await read(sql.messages, [requestId, String(withBodies)])).map(toMessages)[0] ?? null,
    pythonProfile: async (requestId) => (await read(sql.pythonProfile, [requestId]))[0]?.pyprofile ?? "",
    profileBlocks: async (requestId) => (await read(sql.profileBlocks, [requestId])).map(toProfileBlock),
    exchanges: async (ids) => new Map((await read(sql.exchanges, [JSON.stringify(ids)])).map(toExchange)),
    requestIdOf: async (kind, id) =>
      (await read(kind === "query" ? sql.requestOfQuery : sql.requestOfProfile, [id]))[0]?.request_id ?? null,
    async queries<Read extends QueryRecord>(requestId: string, readOne = (record: QueryRecord) => record as Read) {
      const queries: Read[] = [];
      const take = (row: Row): void => void queries.push(readOne(toQuery(row)));
      (await read(sql.queries, [requestId], take)).forEach(take);
      return queries.sort((a, b) => a.id - b.id);
    },
    tracebacks: (ids) => textsById(sql.tracebacks, ids),
    plans: (ids) => textsById(sql.plans, storesPlans ? ids : []),
    async responseBytes(requestId) {
      const rows = await attempt(sql.responseBytes, [requestId]);
      return rows instanceof ServerError ? null : toNumber(rows[0]?.bytes);
    },
    async summary() {
      const [{ newest = null, server_version: serverVersion, ...counts } = {}] = await read(sql.summary);
      const migrations = await attempt(sql.lastMigration);
      return {
        rowCounts: Object.fromEntries(Object.entries(counts).map(([table, count]) => [table, Number(count)])),
        newestRequestAt: newest,
        migration: migrations instanceof ServerError ? null : (migrations[0]?.name ?? null),
        serverVersion: serverVersion ?? "",
      };
    },
  };
}

export function choiceParameters({ idPrefix, paths, status, ...rest }: RequestChoice): Parameter[] {
  const filters = JSON.stringify({ ...rest, statusFrom: status?.from, statusTo: status?.to });
  return [filters, idPrefix ?? null, paths ? JSON.stringify(paths) : null];
}
