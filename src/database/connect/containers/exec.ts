import type { ClientCommand } from "../../store/client-process.ts";
import { ServerError, type Session } from "../../store/session.ts";
import type { Variables } from "../candidate.ts";
import type { Keywords } from "../libpq/connection-string.ts";
import type { Container } from "./engine.ts";

export type Login = Keywords & { user: string; port: string };

const SOCKET_REFUSED = /Peer authentication|No such file or directory|through socket|Access denied.*@'localhost'/;

/** A session through the container's own client: by the server's socket, else by its port there. */
export async function openThroughExec(
  container: Container,
  login: Login,
  database: string,
  env: Variables,
): Promise<Session> {
  const open = login.engine === "mysql" ? throughMysql : throughPsql;
  try {
    return await open(container, login, database, env);
  } catch (error) {
    if (!(error instanceof ServerError && SOCKET_REFUSED.test(error.message))) throw error;
    return open(container, { ...login, host: "127.0.0.1" }, database, env);
  }
}

async function throughPsql(container: Container, login: Login, database: string, env: Variables): Promise<Session> {
  const { openPsqlSession } = await import("../../store/postgres/psql-session.ts");
  const settings = {
    PGHOST: login.host,
    PGPORT: login.port,
    PGUSER: login.user,
    PGPASSWORD: login.password,
    PGDATABASE: database,
    PGCLIENTENCODING: "UTF8",
    LC_MESSAGES: "C",
  };
  return openPsqlSession(execCommand(container, "psql", settings, env));
}

async function throughMysql(container: Container, login: Login, database: string, env: Variables): Promise<Session> {
  const { openClientSession } = await import("../../store/mysql/client-session.ts");
  // The container may share the app's MYSQL_HOST, so the host is always given.
  const where = login.host
    ? [`--host=${login.host}`, `--port=${login.port}`]
    : ["--host=localhost", "--protocol=socket"];
  const flags = [`--user=${login.user}`, ...where, ...(database ? [`--database=${database}`] : [])];
  return openClientSession(execCommand(container, "sh", { MYSQL_PWD: login.password }, env), flags);
}

/** `--env NAME` copies the value from the engine client's environment, so that it stands in no argument list. */
function execCommand({ engine, id }: Container, program: string, variables: Variables, env: Variables): ClientCommand {
  const settings = Object.entries(variables).filter(([, value]) => value);
  const args = ["exec", "--interactive", ...settings.flatMap(([name]) => ["--env", name]), id, program];
  return { program: engine, args, env: { ...env, ...Object.fromEntries(settings) } };
}
