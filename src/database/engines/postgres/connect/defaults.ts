import { existsSync } from "node:fs";
import { userInfo } from "node:os";
import { portNumber } from "../../../connect/address.ts";
import { type Keywords, withoutBlanks } from "../../../connect/keywords.ts";
import { serviceKeywords } from "./user-files.ts";

export const DEFAULT_PORT = "5432";
const SOCKET_DIRECTORIES = ["/var/run/postgresql", "/tmp"];

export interface Endpoint {
  /** The name that certificates and .pgpass know the server by. */
  host: string;
  /** What is dialled: `hostaddr` if there is one. */
  address: string;
  port: number;
}

export function keywordsFromEnvironment(env: NodeJS.ProcessEnv): Keywords {
  return withoutBlanks({
    host: env.PGHOST,
    hostaddr: env.PGHOSTADDR,
    port: env.PGPORT,
    dbname: env.PGDATABASE,
    user: env.PGUSER,
    password: env.PGPASSWORD,
    passfile: env.PGPASSFILE,
    service: env.PGSERVICE,
    options: env.PGOPTIONS,
    sslmode: env.PGSSLMODE,
    sslrootcert: env.PGSSLROOTCERT,
    sslcert: env.PGSSLCERT,
    sslkey: env.PGSSLKEY,
    channel_binding: env.PGCHANNELBINDING,
    connect_timeout: env.PGCONNECT_TIMEOUT,
  });
}

/** Fills the gaps as libpq does: from the service file, then PG*, then the built-in defaults. */
export function withDefaults(given: Keywords, env: NodeJS.ProcessEnv): Keywords {
  const service = given.service ?? env.PGSERVICE;
  const keywords = { ...keywordsFromEnvironment(env), ...(service ? serviceKeywords(service, env) : {}), ...given };
  return { ...keywords, user: keywords.user ?? systemUser(env) };
}

/** One for each of the comma-separated hosts, to be tried in order. */
export function endpoints(keywords: Keywords): Endpoint[] {
  const ports = (keywords.port ?? "").split(",");
  const addresses = keywords.hostaddr?.split(",");
  return (keywords.host ?? keywords.hostaddr ?? "").split(",").map((name, index) => {
    const port = portNumber(ports[ports.length > 1 ? index : 0] || DEFAULT_PORT);
    const host = name || SOCKET_DIRECTORIES.find((path) => existsSync(`${path}/.s.PGSQL.${port}`)) || "localhost";
    return { host, address: addresses?.[index] || host, port };
  });
}

function systemUser(env: NodeJS.ProcessEnv): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under an id that has no entry in /etc/passwd.
    return env.USER ?? "postgres";
  }
}
