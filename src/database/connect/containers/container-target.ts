import { shellWord } from "../../../common/shell.ts";
import type { Session } from "../../store/session.ts";
import type { Engine } from "../../store/store.ts";
import type { Variables } from "../candidate.ts";
import { directServer } from "../direct-server.ts";
import { engineKeyword } from "../engines.ts";
import { isMissingDatabase } from "../failures.ts";
import type { Keywords } from "../libpq/connection-string.ts";
import { DEFAULT_PORT } from "../libpq/defaults.ts";
import { MYSQL_PORT } from "../mysql/endpoint.ts";
import { mysqlServer } from "../mysql/server.ts";
import { type Destination, type Server, schemaInOptions } from "../server.ts";
import { type Container, publishesHere, runEngine } from "./engine.ts";
import { type Login, openThroughExec } from "./exec.ts";
import { imageSettings } from "./image-settings.ts";
import { serverInContainer } from "./recognise.ts";

const DEFAULTS = { postgres: { user: "postgres", port: DEFAULT_PORT }, mysql: { user: "root", port: MYSQL_PORT } };

/** The server in a container, with the container's own credentials wherever `given` has none. */
export async function containerTarget(
  source: string,
  container: Container,
  given: Keywords,
  env: Variables,
): Promise<Destination> {
  const engine = serverInContainer(container) ?? (given.engine === "mysql" ? "mysql" : "postgres");
  const settings = (suffix: "" | "_FILE"): Keywords => imageSettings(engine, container.env, suffix, given.user);
  const own = { ...(await secrets(container, settings("_FILE"), env)), ...settings("") };
  const ownUser = own.user ?? DEFAULTS[engine].user;
  const user = given.user ?? ownUser;
  const portInCommand = /(?:^| )(?:-p ?|(?:-c ?|--)port=)(\d+)/.exec(container.command.join(" "))?.[1];
  const login = {
    ...engineKeyword(engine),
    user,
    password: given.password ?? (user === ownUser ? own.password : undefined),
    port: portInCommand ?? own.port ?? given.port ?? DEFAULTS[engine].port,
  };
  const server = await containerServer(container, login, env);
  const database = given.dbname ?? own.dbname ?? null;
  return { source, server: { ...server, preferredSchema: schemaInOptions(given.options) }, database };
}

async function secrets({ engine, id }: Container, paths: Keywords, env: Variables): Promise<Keywords> {
  const values = Object.entries(paths).map(async ([keyword, path = ""]) => {
    const { stdout, failure } = await runEngine(engine, ["exec", id, "cat", "--", path], env);
    return [keyword, failure ? undefined : stdout.replace(/\n+$/, "")];
  });
  return Object.fromEntries(await Promise.all(values));
}

async function containerServer(container: Container, login: Login, env: Variables): Promise<Server> {
  const { engine, name, usesHostNetwork, published } = container;
  const address = usesHostNetwork ? { host: "127.0.0.1", port: login.port } : published.get(login.port);
  const kind = login.engine === "mysql" ? "mysql" : "postgres";
  const serverAt = kind === "mysql" ? mysqlServer : directServer;
  let direct = address && (await publishesHere(engine, env)) ? serverAt({ ...login, ...address }, env) : null;

  async function open(database: string): Promise<Session> {
    try {
      if (direct) return await direct.open(database);
    } catch (error) {
      if (isMissingDatabase(error)) throw error;
      // Another server may hold the port, or the password may have changed since the volume was made.
      direct = null;
    }
    return openThroughExec(container, login, database, env);
  }

  return {
    engine: kind,
    user: login.user,
    hasPassword: login.password !== undefined,
    label: (database) => `${database ? `database "${database}" in ` : ""}container ${name}`,
    flags: (database) => `--container ${shellWord(name)} --db ${shellWord(nameForFlag(kind, database))}`,
    route: () => (direct ? `on port ${address?.port}` : `through ${engine} exec`),
    open,
  };
}

function nameForFlag(engine: Engine, database: string): string {
  return /^[\w-]+$/.test(database) ? database : `${engine}:///${encodeURIComponent(database)}`;
}
