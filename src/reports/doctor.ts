import { type Attempt, type ConnectOptions, survey } from "../connect/connect.ts";
import { InspectError } from "../errors.ts";
import { openPostgresStore } from "../store/postgres/store.ts";
import type { RecordingSummary } from "../store/records.ts";

export interface DoctorReport {
  projectRoot: string | null;
  /** Every place that was tried, in order. */
  attempts: Attempt[];
  database: (RecordingSummary & { description: string; schema: string; schemaLevel: string }) | null;
}

export interface Checkup {
  report: DoctorReport;
  /** Why there is no usable database. */
  error: InspectError | null;
}

export async function doctor(options: ConnectOptions): Promise<Checkup> {
  const { attempts, connection, error } = await survey(options);
  const report: DoctorReport = { projectRoot: options.projectRoot, attempts, database: null };
  if (!connection) return { report, error };
  const { session, schema, silkColumns, description } = connection;
  try {
    const summary = await (await openPostgresStore(session, schema, silkColumns)).summary();
    const database = { description, schema, schemaLevel: schemaLevel(silkColumns.silk_sqlquery ?? []), ...summary };
    return { report: { ...report, database }, error: null };
  } catch (failure) {
    if (failure instanceof InspectError) return { report, error: failure };
    throw failure;
  } finally {
    await session.close();
  }
}

function schemaLevel(queryColumns: string[]): string {
  if (queryColumns.includes("pattern_hash")) return "django-silky";
  if (queryColumns.includes("analysis")) return "Silk 4.2 or newer";
  return queryColumns.includes("identifier")
    ? "Silk 4.0 or 4.1, which stores no plans"
    : "Silk before 4.0, which stores no plans";
}
