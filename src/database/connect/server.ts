import type { Engine } from "../engines/engine.ts";
import type { Session } from "../store/session.ts";

/** A server and the credentials to try on it. On SQLite, a database's name is the path of its file. */
export interface Server {
  engine: Engine;
  user: string;
  hasPassword: boolean;
  /** A schema that the connection's own options put first. */
  preferredSchema?: string;
  /** Names one of its databases for people. Never holds a password. */
  label(database: string): string;
  /** The command-line flags that pick one of its databases. */
  flags(database: string): string;
  /** How it was last reached, where the label does not say. */
  route?(): string;
  open(database: string): Promise<Session>;
}

/** A database to look in. */
export interface Destination {
  /** Where it was learnt of, such as "DATABASE_URL in .env". */
  source: string;
  server: Server;
  /** Null when the source names only the server. */
  database: string | null;
  /** True when nothing ties it to the project. */
  guessed?: boolean;
}

export function databaseOf({ database, server }: Destination): string {
  return database ?? server.engine.network?.defaultDatabase(server.user) ?? "";
}

/** The first schema of `options=-c search_path=...`, which is not sent to the server because PgBouncer refuses it. */
export function schemaInOptions(options: string | undefined): string | undefined {
  return /search_path="?([^\s,"]+)/.exec(options ?? "")?.[1];
}
