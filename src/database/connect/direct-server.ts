import { shellWord } from "../../common/shell.ts";
import { ServerError, type Session } from "../store/session.ts";
import { CONNECT_TIMEOUT_MS } from "../store/transport.ts";
import type { Keywords } from "./libpq/connection-string.ts";
import { type Endpoint, endpoints, withDefaults } from "./libpq/defaults.ts";
import { encryptionFor } from "./libpq/encryption.ts";
import { passwordFromFile } from "./libpq/user-files.ts";
import { mysqlServer } from "./mysql/server.ts";
import { type Destination, type Server, schemaInOptions } from "./server.ts";
import { sqliteServer } from "./sqlite.ts";

export function directTarget(source: string, given: Keywords, env: NodeJS.ProcessEnv): Destination {
  if (given.engine === "sqlite") return { source, server: sqliteServer, database: given.dbname ?? "" };
  if (given.engine === "mysql") return { source, server: mysqlServer(given, env), database: given.dbname ?? null };
  const keywords = withDefaults(given, env);
  return { source, server: directServer(keywords, env), database: keywords.dbname ?? null };
}

/** A Postgres server that is dialled over TCP or a socket. */
export function directServer(keywords: Keywords & { user: string }, env: NodeJS.ProcessEnv): Server {
  const { user } = keywords;
  const hosts = endpoints(keywords);
  const label = (database: string): string =>
    `postgres://${encodeURIComponent(user)}@${hosts.map(authority).join()}/${encodeURIComponent(database)}`;

  async function open(database: string): Promise<Session> {
    const { openDirectSession } = await import("../store/postgres/direct-session.ts");
    let failure: unknown;
    for (const endpoint of hosts) {
      const entry = { ...keywords, host: endpoint.host, port: String(endpoint.port), dbname: database };
      try {
        return await openDirectSession({
          host: endpoint.address,
          port: endpoint.port,
          user,
          database,
          password: () => keywords.password ?? passwordFromFile(entry, env),
          encryption: encryptionFor(keywords, endpoint, env),
          channelBinding: keywords.channel_binding === "require",
          timeoutMs: Math.max(Number(keywords.connect_timeout), 0) * 1000 || CONNECT_TIMEOUT_MS,
        });
      } catch (error) {
        failure = error;
        // As in libpq, a server that answers with a refusal ends the list.
        if (!(error instanceof ServerError) || error.sqlState) break;
      }
    }
    throw failure;
  }

  return {
    engine: "postgres",
    user,
    hasPassword: keywords.password !== undefined,
    preferredSchema: schemaInOptions(keywords.options),
    label,
    flags: (database) => `--db ${shellWord(label(database))}`,
    open,
  };
}

function authority({ host, port }: Endpoint): string {
  return `${host.includes(":") && !host.startsWith("/") ? `[${host}]` : encodeURIComponent(host)}:${port}`;
}
