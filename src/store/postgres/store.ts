import catalogSql from "../../../queries/postgres/catalog.sql";
import exchangesSql from "../../../queries/postgres/exchanges.sql";
import lastMigrationSql from "../../../queries/postgres/last-migration.sql";
import plansSql from "../../../queries/postgres/plans.sql";
import queriesSql from "../../../queries/postgres/queries.sql";
import requestOfProfileSql from "../../../queries/postgres/request-of-profile.sql";
import requestOfQuerySql from "../../../queries/postgres/request-of-query.sql";
import requestsSql from "../../../queries/postgres/requests.sql";
import responseBytesSql from "../../../queries/postgres/response-bytes.sql";
import summarySql from "../../../queries/postgres/summary.sql";
import tracebacksSql from "../../../queries/postgres/tracebacks.sql";
import tuningSql from "../../../queries/postgres/tuning.sql";
import useSchemaSql from "../../../queries/postgres/use-schema.sql";
import type { Exchange, QueryRecord, RequestFilter, RequestRecord } from "../records.ts";
import type { LivePlan, SilkStore } from "../store.ts";
import { toTable } from "./catalog-rows.ts";
import { planWithIndex } from "./hypopg.ts";
import { readFailure } from "./read-failure.ts";
import { type Parameter, type Row, ServerError, type Session } from "./session.ts";
import { toTuning } from "./tuning-rows.ts";

export async function openPostgresStore(
  session: Session,
  schema: string,
  silkColumns: Record<string, string[]>,
): Promise<SilkStore> {
  const read = (statement: string, parameters: Parameter[] = []): Promise<Row[]> =>
    session.run(statement, parameters).catch((error: unknown) => Promise.reject(readFailure(error)));

  /** Runs a statement whose failure must not end the snapshot, and undoes whatever it locked or set. */
  async function attempt(statement: string, parameters: Parameter[] = []): Promise<Row[] | ServerError> {
    await read("SAVEPOINT attempt");
    const outcome = await session
      .run(statement, parameters)
      .catch((error: unknown) => (error instanceof ServerError ? error : Promise.reject(error)));
    await read("ROLLBACK TO SAVEPOINT attempt");
    return outcome;
  }

  async function explain(statement: string, analyze: boolean): Promise<LivePlan> {
    const outcome = await attempt(`EXPLAIN ${analyze ? "(ANALYZE, BUFFERS) " : ""}${statement}`);
    if (outcome instanceof ServerError) return { plan: null, failure: outcome.message };
    return { plan: outcome.map((row) => Object.values(row)[0]).join("\n"), failure: null };
  }

  async function textsById(statement: string, ids: number[]): Promise<Map<number, string>> {
    const rows = ids.length === 0 ? [] : await read(statement, [`{${ids.join(",")}}`]);
    return new Map(rows.map((row) => [Number(row.id), row.text ?? ""]));
  }

  const storesPlans = silkColumns.silk_sqlquery?.includes("analysis") ?? false;
  await read(useSchemaSql, [schema]);
  return {
    storesPlans,
    requests: async (filter) => (await read(requestsSql, requestParameters(filter))).map(toRequest),
    exchanges: async (ids) => new Map((await read(exchangesSql, [JSON.stringify(ids)])).map(toExchange)),
    requestIdOf: async (kind, id) =>
      (await read(kind === "query" ? requestOfQuerySql : requestOfProfileSql, [id]))[0]?.request_id ?? null,
    queries: async (requestId) => (await read(queriesSql, [requestId])).map(toQuery).sort((a, b) => a.id - b.id),
    tracebacks: (ids) => textsById(tracebacksSql, ids),
    plans: (ids) => textsById(plansSql, storesPlans ? ids : []),
    async catalog(names) {
      const tables = names.length === 0 ? [] : (await read(catalogSql, [JSON.stringify(names)])).map(toTable);
      return new Map(tables.map((table) => [table.name, table]));
    },
    async tuning(names) {
      const rows = names.length === 0 ? [] : await attempt(tuningSql, [JSON.stringify(names)]);
      return new Map(rows instanceof ServerError ? [] : rows.map((row) => [row.name ?? "", toTuning(row)]));
    },
    async responseBytes(requestId) {
      const rows = await attempt(responseBytesSql, [requestId]);
      return rows instanceof ServerError ? null : toNumber(rows[0]?.bytes);
    },
    explain,
    explainWithIndex: (statement, index) =>
      session.uninterrupted(planWithIndex({ attempt, explain }, statement, index)),
    async summary() {
      const [{ newest = null, server_version: serverVersion, ...counts } = {} as Row] = await read(summarySql);
      const migrations = await attempt(lastMigrationSql);
      return {
        rowCounts: Object.fromEntries(Object.entries(counts).map(([table, count]) => [table, Number(count)])),
        newestRequestAt: newest,
        migration: migrations instanceof ServerError ? null : (migrations[0]?.name ?? null),
        serverVersion: `PostgreSQL ${serverVersion}`,
      };
    },
    close: () => session.close(),
  };
}

function requestParameters({
  idPrefix,
  paths,
  sort,
  limit,
  status,
  withoutTotals,
  ...rest
}: RequestFilter): Parameter[] {
  const filters = JSON.stringify({ ...rest, statusFrom: status?.from, statusTo: status?.to });
  return [filters, idPrefix ?? null, paths ? JSON.stringify(paths) : null, sort, limit, String(!withoutTotals)];
}

function toRequest(row: Row): RequestRecord {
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

function toExchange(row: Row): [string, Exchange] {
  return [row.id ?? "", { queryParams: row.query_params ?? "", responseBytes: toNumber(row.response_bytes) }];
}

function toQuery(row: Row): QueryRecord {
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

function toNumber(text: string | null | undefined): number | null {
  return text === null || text === undefined ? null : Number(text);
}
