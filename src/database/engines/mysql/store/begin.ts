import beginSnapshot from "../../../../../queries/mysql/begin-snapshot.sql";
import limitMariadb from "../../../../../queries/mysql/limit-mariadb.sql";
import limitMysql from "../../../../../queries/mysql/limit-mysql.sql";
import limitSession from "../../../../../queries/mysql/limit-session.sql";
import readOnlySession from "../../../../../queries/mysql/read-only-session.sql";
import serverSql from "../../../../../queries/mysql/server.sql";
import { InspectError } from "../../../../common/errors.ts";
import { LOCK_TIMEOUT_MS, STATEMENT_TIMEOUT_MS } from "../../../store/session.ts";
import { IDLE_TIMEOUT_MS, type Transport } from "../../../store/transport.ts";

/** Opens the read-only snapshot, the same on every route. */
export async function begin(execute: Transport["execute"]): Promise<string | null> {
  const [server] = await execute(serverSql, []);
  const isMariadb = server?.is_mariadb === "1";
  const [major = 0, minor = 0] = (server?.version ?? "").split(".").map(Number);
  if (isMariadb ? major * 100 + minor < 1006 : major < 8) {
    const next = "Reading needs MySQL 8.0 or MariaDB 10.6, or newer.";
    throw new InspectError("database", `The server is too old: ${server?.version}.`, next);
  }
  await execute(readOnlySession, []);
  await execute(limitSession, [LOCK_TIMEOUT_MS / 1000, IDLE_TIMEOUT_MS / 1000]);
  await execute(isMariadb ? limitMariadb : limitMysql, [STATEMENT_TIMEOUT_MS]);
  await execute(beginSnapshot, []);
  return server?.connection_id ?? null;
}

export function killStatement(connectionId: string): string {
  return `KILL ${Number(connectionId)}`;
}
