import { InspectError } from "../../common/errors.ts";
import type { Session } from "../store/session.ts";
import { choose } from "./choose.ts";
import { explicitFits, explicitSource } from "./explicit.ts";
import { dial } from "./failures.ts";
import { nothingFound } from "./nothing-found.ts";
import { type Attempt, type Fit, Search } from "./search.ts";
import type { Server } from "./server.ts";

export type { Attempt };

export interface ConnectOptions {
  db?: string;
  container?: string;
  schema?: string;
  /** The app's database, when Silk is routed to one of its own. */
  appDb?: string;
  /** Where `db` came from, if not from --db. */
  dbSource?: string;
  projectRoot: string | null;
  cwd: string;
  env: NodeJS.ProcessEnv;
}

export interface Connection {
  session: Session;
  server: Server;
  schema: string;
  /** The columns of each silk_* table that may be read there. */
  silkColumns: Record<string, string[]>;
  /** One line for stderr, with no password: which database, and how it was found. */
  description: string;
  /** Another session to the same database, by the same route. */
  redial(): Promise<Session>;
}

export interface Survey {
  attempts: Attempt[];
  connection: Connection | null;
  error: InspectError | null;
}

/** Opens the first database that fits. Throws an InspectError if none does, or several do. */
export async function connect(options: ConnectOptions): Promise<Connection> {
  const { connection, error } = await look(options, "until found");
  if (connection) return connection;
  throw error;
}

/** Makes the same choice as `connect`, but goes on to try every other place. The caller closes the session. */
export function survey(options: ConnectOptions): Promise<Survey> {
  return look(options, "everywhere");
}

async function look(options: ConnectOptions, extent: "until found" | "everywhere"): Promise<Survey> {
  const search = new Search(options.schema);
  let chosen: Fit | InspectError | undefined;
  let connection: Connection | null = null;
  try {
    for await (const fits of steps(options, search)) {
      if (fits.length > 0 && !chosen) {
        chosen = await choose(fits);
        if (!(chosen instanceof InspectError)) connection = use(chosen, search);
      }
      if (chosen && extent === "until found") break;
      await search.closeAllBut(connection?.session);
    }
  } catch (error) {
    await search.closeAllBut(undefined);
    throw error;
  }
  await search.closeAllBut(connection?.session);

  const { attempts, failures } = search;
  if (connection) return { attempts, connection, error: null };
  const error = chosen instanceof InspectError ? chosen : nothingFound(failures, explicitSource(options) !== null);
  return { attempts, connection, error };
}

async function* steps(options: ConnectOptions, search: Search): AsyncGenerator<Fit[]> {
  const source = explicitSource(options);
  if (source) return yield explicitFits(options, search, source);
  const { discover } = await import("./discover.ts");
  yield* discover(options, search);
}

function use({ target, database, schema, session, attempt }: Fit, search: Search): Connection {
  attempt.outcome = "used";
  const { server, source } = target;
  const { defaultSchema } = server.engine;
  const isOtherSchema = defaultSchema !== null && schema.name !== defaultSchema;
  const where = [server.label(database), server.route?.(), isOtherSchema && `schema ${schema.name}`];
  const failed = target.guessed ? search.failures.find(({ named }) => named) : undefined;
  const caveat = failed ? `; ${failed.source} led to none, see doctor` : "";
  const tables = schema.tables.filter(({ readable }) => readable);
  return {
    session,
    server,
    redial: () => dial(server, database),
    schema: schema.name,
    silkColumns: Object.fromEntries(tables.map(({ name, columns }) => [name, columns])),
    description: `${where.filter(Boolean).join(", ")} (from ${source}${caveat})`,
  };
}
