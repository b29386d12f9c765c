import { shellWord } from "../../../../common/shell.ts";
import type { Variables } from "../../../connect/candidate.ts";
import type { Keywords } from "../../../connect/keywords.ts";
import type { Server } from "../../../connect/server.ts";
import { CONNECT_TIMEOUT_MS } from "../../../store/transport.ts";
import { mysqlEncryption } from "./encryption.ts";
import { mysqlEndpoint } from "./endpoint.ts";

/** A MySQL or MariaDB server that is dialled over TCP or a socket. */
export function mysqlServer(keywords: Keywords, env: Variables): Omit<Server, "engine"> {
  const { user = "root", password } = keywords;
  const { host, port } = mysqlEndpoint(keywords, env);
  const isSocket = host.startsWith("/");
  const authority = isSocket ? encodeURIComponent(host) : `${host.includes(":") ? `[${host}]` : host}:${port}`;
  const label = (database: string): string =>
    `mysql://${encodeURIComponent(user)}@${authority}/${encodeURIComponent(database)}`;

  return {
    user,
    hasPassword: password !== undefined,
    label,
    flags: (database) => `--db ${shellWord(label(database))}`,
    async open(database) {
      const { openMysqlSession } = await import("../store/direct-session.ts");
      return openMysqlSession({
        ...{ host, port, user, database },
        password: password ?? env.MYSQL_PWD,
        encryption: mysqlEncryption(keywords, isSocket),
        timeoutMs: Math.max(Number(keywords.connect_timeout), 0) * 1000 || CONNECT_TIMEOUT_MS,
      });
    },
  };
}
