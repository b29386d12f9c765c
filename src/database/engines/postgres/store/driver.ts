import catalogSql from "../../../../../queries/postgres/catalog.sql";
import tuningSql from "../../../../../queries/postgres/tuning.sql";
import useSchemaSql from "../../../../../queries/postgres/use-schema.sql";
import type { Driver } from "../../../store/driver.ts";
import { type Reader, readerOf } from "../../../store/reader.ts";
import { recordingOf } from "../../../store/recording.ts";
import { ServerError, type Session } from "../../../store/session.ts";
import type { AppDatabase, LivePlan, Recording } from "../../../store/store.ts";
import { toTable } from "./catalog-rows.ts";
import { planWithIndex } from "./hypopg.ts";
import { hasRecorded, locateSilk } from "./locate-silk.ts";
import { statements } from "./statements.ts";
import { toTuning } from "./tuning-rows.ts";

export const driver: Driver = { locateSilk, hasRecorded, openStore: openPostgresStore, openApp };

export async function openPostgresStore(
  session: Session,
  schema: string,
  silkColumns: Record<string, string[]>,
): Promise<Recording & AppDatabase> {
  const reader = withSavepoints(session);
  await reader.read(useSchemaSql, [schema]);
  return { ...recordingOf(reader, statements, silkColumns), ...openApp(session), close: () => session.close() };
}

function openApp(session: Session): AppDatabase {
  const { read, attempt } = withSavepoints(session);

  async function explain(statement: string, analyze: boolean): Promise<LivePlan> {
    const outcome = await attempt(`EXPLAIN ${analyze ? "(ANALYZE, BUFFERS) " : ""}${statement}`);
    if (outcome instanceof ServerError) return { plan: null, failure: outcome.message };
    return { plan: outcome.map((row) => Object.values(row)[0]).join("\n"), failure: null };
  }

  return {
    async catalog(names) {
      const tables = names.length === 0 ? [] : (await read(catalogSql, [JSON.stringify(names)])).map(toTable);
      return new Map(tables.map((table) => [table.name, table]));
    },
    async tuning(names) {
      const rows = names.length === 0 ? [] : await attempt(tuningSql, [JSON.stringify(names)]);
      return new Map(rows instanceof ServerError ? [] : rows.map((row) => [row.name ?? "", toTuning(row)]));
    },
    explain,
    explainWithIndex: (statement, index) =>
      session.uninterrupted(planWithIndex({ attempt, explain }, statement, index)),
  };
}

/** A failure would end the transaction. The savepoint also undoes whatever the statement locked or set. */
function withSavepoints(session: Session): Reader {
  const { read, attempt } = readerOf(session);
  return {
    read,
    async attempt(statement, parameters) {
      await read("SAVEPOINT attempt");
      const outcome = await attempt(statement, parameters);
      await read("ROLLBACK TO SAVEPOINT attempt");
      return outcome;
    },
  };
}
