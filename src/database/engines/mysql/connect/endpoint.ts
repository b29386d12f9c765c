import { existsSync } from "node:fs";
import { portNumber } from "../../../connect/address.ts";
import type { Variables } from "../../../connect/candidate.ts";
import type { Keywords } from "../../../connect/keywords.ts";

export const MYSQL_PORT = "3306";
const SOCKETS = ["/run/mysqld/mysqld.sock", "/tmp/mysql.sock", "/var/lib/mysql/mysql.sock"];

export interface MysqlEndpoint {
  /** A name, an IP address, or the path of a socket. */
  host: string;
  port: number;
}

/** As for MySQL's own clients, `localhost` with no port means the socket, where there is one. */
export function mysqlEndpoint(keywords: Keywords, env: Variables): MysqlEndpoint {
  const host = keywords.unix_socket ?? keywords.socket ?? keywords.host ?? (env.MYSQL_HOST || "localhost");
  const mayBeSocket = host === "localhost" && !keywords.port;
  const socket = host.startsWith("/") ? host : mayBeSocket && (env.MYSQL_UNIX_PORT || SOCKETS.find(existsSync));
  return socket
    ? { host: socket, port: 0 }
    : { host, port: portNumber(keywords.port ?? (env.MYSQL_TCP_PORT || MYSQL_PORT)) };
}
