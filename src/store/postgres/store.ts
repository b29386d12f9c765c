import catalogSql from "../../../queries/postgres/catalog.sql";
import endpointsSql from "../../../queries/postgres/endpoints.sql";
import exchangesSql from "../../../queries/postgres/exchanges.sql";
import finishedSql from "../../../queries/postgres/finished.sql";
import lastMigrationSql from "../../../queries/postgres/last-migration.sql";
import messagesSql from "../../../queries/postgres/messages.sql";
import pathsSql from "../../../queries/postgres/paths.sql";
import plansSql from "../../../queries/postgres/plans.sql";
import profileBlocksSql from "../../../queries/postgres/profile-blocks.sql";
import pythonProfileSql from "../../../queries/postgres/python-profile.sql";
import queriesSql from "../../../queries/postgres/queries.sql";
import queryGroupsSql from "../../../queries/postgres/query-groups.sql";
import requestOfProfileSql from "../../../queries/postgres/request-of-profile.sql";
import requestOfQuerySql from "../../../queries/postgres/request-of-query.sql";
import requestsSql from "../../../queries/postgres/requests.sql";
import responseBytesSql from "../../../queries/postgres/response-bytes.sql";
import summarySql from "../../../queries/postgres/summary.sql";
import tracebacksSql from "../../../queries/postgres/tracebacks.sql";
import tuningSql from "../../../queries/postgres/tuning.sql";
import useSchemaSql from "../../../queries/postgres/use-schema.sql";
import withMatchingSql from "../../../queries/postgres/with-matching.sql";
import type { RequestChoice } from "../records.ts";
import type { LivePlan, SilkStore } from "../store.ts";
import { toTable } from "./catalog-rows.ts";
import { planWithIndex } from "./hypopg.ts";
import { readFailure } from "./read-failure.ts";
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
    engine: "postgres",
    storesPlans,
    async requests({ sort, limit, withoutTotals, ...choice }) {
      const parameters = [...choiceParameters(choice), sort, limit, String(!withoutTotals)];
      return (await read(withMatchingSql + requestsSql, parameters)).map(toRequest);
    },
    paths: async () => (await read(pathsSql)).map((row) => row.path ?? ""),
    endpoints: async (choice) => (await read(withMatchingSql + endpointsSql, choiceParameters(choice))).map(toEndpoint),
    queryGroups: async (choice) =>
      (await read(withMatchingSql + queryGroupsSql, choiceParameters(choice))).map(toQueryGroup),
    finished: async (since) =>
      (await read(finishedSql, [since?.toISOString() ?? null])).map((row) => ({
        id: row.id ?? "",
        endedAt: Number(row.ended_at),
      })),
    messages: async (requestId, withBodies) =>
      (await read(messagesSql, [requestId, String(withBodies)])).map(toMessages)[0] ?? null,
    pythonProfile: async (requestId) => (await read(pythonProfileSql, [requestId]))[0]?.pyprofile ?? "",
    profileBlocks: async (requestId) => (await read(profileBlocksSql, [requestId])).map(toProfileBlock),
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

function choiceParameters({ idPrefix, paths, status, ...rest }: RequestChoice): Parameter[] {
  const filters = JSON.stringify({ ...rest, statusFrom: status?.from, statusTo: status?.to });
  return [filters, idPrefix ?? null, paths ? JSON.stringify(paths) : null];
}
