import { InspectError } from "../common/errors.ts";
import { type ConnectOptions, survey } from "../database/connect/connect.ts";
import { openConnected } from "../database/connect/open.ts";
import type { DoctorReport } from "./schema/recording-reports.ts";

export interface Checkup {
  report: DoctorReport;
  /** Why there is no usable database. */
  error: InspectError | null;
}

export async function doctor(options: ConnectOptions): Promise<Checkup> {
  const { attempts, connection, error } = await survey(options);
  const report: DoctorReport = { projectRoot: options.projectRoot, attempts, database: null };
  if (!connection) return { report, error };
  const { server, schema, silkColumns } = connection;
  try {
    const { store, description } = await openConnected(connection, options);
    const summary = await store.summary().finally(() => store.close());
    const database = {
      description,
      engine: server.engine.name,
      appEngine: store.engine.name,
      schema,
      schemaLevel: schemaLevel(silkColumns.silk_sqlquery ?? []),
      ...summary,
    };
    return { report: { ...report, database }, error: null };
  } catch (failure) {
    if (failure instanceof InspectError) return { report, error: failure };
    throw failure;
  }
}

function schemaLevel(queryColumns: string[]): string {
  if (queryColumns.includes("pattern_hash")) return "django-silky";
  if (queryColumns.includes("analysis")) return "Silk 4.2 or newer";
  return queryColumns.includes("identifier")
    ? "Silk 4.0 or 4.1, which stores no plans"
    : "Silk before 4.0, which stores no plans";
}
