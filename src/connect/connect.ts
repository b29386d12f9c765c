import { InspectError } from "../errors.ts";
import { locateSilk } from "../store/postgres/locate-silk.ts";
import type { Session } from "../store/postgres/session.ts";
import { directTarget } from "./direct-server.ts";
import { explainFailure, NAME_IT } from "./failures.ts";
import { parseConnectionString } from "./libpq/connection-string.ts";
import { silkSchemas } from "./silk-schemas.ts";

export interface ConnectOptions {
  db?: string;
  container?: string;
  schema?: string;
  projectRoot: string | null;
  cwd: string;
  env: NodeJS.ProcessEnv;
}

export interface Connection {
  session: Session;
  schema: string;
  silkColumns: Record<string, string[]>;
  description: string;
}

export interface Attempt {
  source: string;
  target: string | null;
  outcome: "used" | "usable" | "failed" | "skipped" | "absent";
  reason: string | null;
}

export async function connect(options: ConnectOptions): Promise<Connection> {
  const text = options.db ?? options.env.SILK_DATABASE_URL;
  if (!text) throw new InspectError("no-database", "No database was named.", NAME_IT);
  const { server, database } = directTarget("--db", parseConnectionString(text), options.env);
  const label = server.label(database ?? server.user);
  let session: Session | undefined;
  try {
    session = await server.open(database ?? server.user);
    const location = await locateSilk(session, options.schema);
    const [schema] = silkSchemas(location, label, options.schema, server.preferredSchema);
    const silkColumns = Object.fromEntries(schema?.tables.map(({ name, columns }) => [name, columns]) ?? []);
    return { session, schema: schema?.name as string, silkColumns, description: `${label} (from --db)` };
  } catch (error) {
    await session?.close();
    throw explainFailure(error, label);
  }
}

export async function survey(
  options: ConnectOptions,
): Promise<{ attempts: Attempt[]; connection: Connection | null; error: InspectError | null }> {
  try {
    return { attempts: [], connection: await connect(options), error: null };
  } catch (error) {
    return { attempts: [], connection: null, error: explainFailure(error, "the database") };
  }
}
