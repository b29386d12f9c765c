import { ServerError, type Session } from "../../store/postgres/session.ts";
import { directServer } from "../direct-server.ts";
import { isMissingDatabase } from "../failures.ts";
import type { Variables } from "../lead.ts";
import type { Keywords } from "../libpq/connection-string.ts";
import { DEFAULT_PORT } from "../libpq/defaults.ts";
import { type Server, schemaInOptions, shellWord, type Target } from "../server.ts";
import { type Container, publishesHere, runEngine } from "./engine.ts";
import { imageSettings } from "./recognise.ts";

type Login = Keywords & { user: string; port: string };

const SOCKET_REFUSED = /Peer authentication|No such file or directory/;

/** Postgres in a container, with the container's own credentials wherever `given` has none. */
export async function containerTarget(
  source: string,
  container: Container,
  given: Keywords,
  env: Variables,
): Promise<Target> {
  const own = { ...(await secrets(container, env)), ...imageSettings(container.env) };
  const ownUser = own.user ?? "postgres";
  const user = given.user ?? ownUser;
  const portInCommand = /(?:^| )(?:-p ?|(?:-c ?|--)port=)(\d+)/.exec(container.command.join(" "))?.[1];
  const login = {
    user,
    password: given.password ?? (user === ownUser ? own.password : undefined),
    port: portInCommand ?? own.port ?? given.port ?? DEFAULT_PORT,
  };
  const server = await containerServer(container, login, env);
  const database = given.dbname ?? own.dbname ?? null;
  return { source, server: { ...server, preferredSchema: schemaInOptions(given.options) }, database };
}

async function secrets({ engine, id, env: containerEnv }: Container, env: Variables): Promise<Keywords> {
  const paths = Object.entries(imageSettings(containerEnv, "_FILE"));
  const values = paths.map(async ([keyword, path = ""]) => {
    const { stdout, failure } = await runEngine(engine, ["exec", id, "cat", "--", path], env);
    return [keyword, failure ? undefined : stdout.replace(/\n+$/, "")];
  });
  return Object.fromEntries(await Promise.all(values));
}

async function containerServer(container: Container, login: Login, env: Variables): Promise<Server> {
  const { engine, name, usesHostNetwork, published } = container;
  const address = usesHostNetwork ? { host: "127.0.0.1", port: login.port } : published.get(login.port);
  let direct = address && (await publishesHere(engine, env)) ? directServer({ ...login, ...address }, env) : null;

  async function open(database: string): Promise<Session> {
    try {
      if (direct) return await direct.open(database);
    } catch (error) {
      if (isMissingDatabase(error)) throw error;
      // Another server may hold the port, or the password may have changed since the volume was made.
      direct = null;
    }
    try {
      return await openThroughExec(container, login, database, env);
    } catch (error) {
      if (!(error instanceof ServerError && SOCKET_REFUSED.test(error.message))) throw error;
      return openThroughExec(container, { ...login, host: "127.0.0.1" }, database, env);
    }
  }

  return {
    user: login.user,
    hasPassword: login.password !== undefined,
    label: (database) => `database "${database}" in container ${name}`,
    flags: (database) => `--container ${shellWord(name)} --db ${shellWord(nameForFlag(database))}`,
    route: () => (direct ? `on port ${address?.port}` : `through ${engine} exec`),
    open,
  };
}

async function openThroughExec(
  { engine, id }: Container,
  login: Login,
  database: string,
  env: Variables,
): Promise<Session> {
  const { openPsqlSession } = await import("../../store/postgres/psql-session.ts");
  const settings = Object.entries({
    PGHOST: login.host,
    PGPORT: login.port,
    PGUSER: login.user,
    PGPASSWORD: login.password,
    PGDATABASE: database,
    PGCLIENTENCODING: "UTF8",
    LC_MESSAGES: "C",
  }).filter(([, value]) => value);
  // `--env NAME` copies the value from the engine client's environment, so that it stands in no argument list.
  const args = ["exec", "--interactive", ...settings.flatMap(([name]) => ["--env", name]), id, "psql"];
  return openPsqlSession({ program: engine, args, env: { ...env, ...Object.fromEntries(settings) } });
}

function nameForFlag(database: string): string {
  return /^[\w-]+$/.test(database) ? database : `postgres:///${encodeURIComponent(database)}`;
}
