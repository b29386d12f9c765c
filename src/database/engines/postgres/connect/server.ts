import { shellWord } from "../../../../common/shell.ts";
import type { Keywords } from "../../../connect/keywords.ts";
import { type Server, schemaInOptions } from "../../../connect/server.ts";
import { ServerError, type Session } from "../../../store/session.ts";
import { CONNECT_TIMEOUT_MS } from "../../../store/transport.ts";
import { type Endpoint, endpoints } from "./defaults.ts";
import { encryptionFor } from "./encryption.ts";
import { passwordFromFile } from "./user-files.ts";

/** A Postgres server that is dialled over TCP or a socket. */
export function postgresServer(keywords: Keywords, env: NodeJS.ProcessEnv): Omit<Server, "engine"> {
  const { user = "postgres" } = keywords;
  const hosts = endpoints(keywords);
  const label = (database: string): string =>
    `postgres://${encodeURIComponent(user)}@${hosts.map(authority).join()}/${encodeURIComponent(database)}`;

  async function open(database: string): Promise<Session> {
    const { openDirectSession } = await import("../store/direct-session.ts");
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
