import { shellWord } from "../../../common/shell.ts";
import type { Engine, Login, ServerEngine } from "../../engines/engine.ts";
import { DEFAULT_ENGINE, SERVER_ENGINES } from "../../engines/engines.ts";
import type { Session } from "../../store/session.ts";
import type { Variables } from "../candidate.ts";
import { isMissingDatabase } from "../failures.ts";
import type { Keywords } from "../keywords.ts";
import { type Destination, type Server, schemaInOptions } from "../server.ts";
import { openThroughExec } from "./exec.ts";
import { imageSettings, serverInContainer } from "./recognise.ts";
import { askRuntime, type Container, publishesHere } from "./runtime.ts";

/** The server in a container, with the container's own credentials wherever `given` has none. */
export async function containerTarget(
  source: string,
  container: Container,
  given: Keywords,
  env: Variables,
): Promise<Destination> {
  const engine =
    serverInContainer(container) ?? SERVER_ENGINES.find(({ name }) => name === given.engine) ?? DEFAULT_ENGINE;
  const { image, superuser, defaultPort } = engine.network;
  const settings = (suffix: "" | "_FILE"): Keywords => imageSettings(image, container.env, suffix, given.user);
  const own = { ...(await secrets(container, settings("_FILE"), env)), ...settings("") };
  const ownUser = own.user ?? superuser;
  const user = given.user ?? ownUser;
  const portInCommand = /(?:^| )(?:-p ?|(?:-c ?|--)port=)(\d+)/.exec(container.command.join(" "))?.[1];
  const login = {
    user,
    password: given.password ?? (user === ownUser ? own.password : undefined),
    port: portInCommand ?? own.port ?? given.port ?? defaultPort,
  };
  const server = await containerServer(engine, container, login, env);
  const database = given.dbname ?? own.dbname ?? null;
  return { source, server: { ...server, preferredSchema: schemaInOptions(given.options) }, database };
}

async function secrets({ runtime, id }: Container, paths: Keywords, env: Variables): Promise<Keywords> {
  const values = Object.entries(paths).map(async ([keyword, path = ""]) => {
    const { stdout, failure } = await askRuntime(runtime, ["exec", id, "cat", "--", path], env);
    return [keyword, failure ? undefined : stdout.replace(/\n+$/, "")];
  });
  return Object.fromEntries(await Promise.all(values));
}

async function containerServer(
  engine: ServerEngine,
  container: Container,
  login: Login,
  env: Variables,
): Promise<Server> {
  const { runtime, name, usesHostNetwork, published } = container;
  const address = usesHostNetwork ? { host: "127.0.0.1", port: login.port } : published.get(login.port);
  let direct = address && (await publishesHere(runtime, env)) ? engine.serverAt({ ...login, ...address }, env) : null;

  async function open(database: string): Promise<Session> {
    try {
      if (direct) return await direct.open(database);
    } catch (error) {
      if (isMissingDatabase(error)) throw error;
      // Another server may hold the port, or the password may have changed since the volume was made.
      direct = null;
    }
    return openThroughExec(engine.network.image, container, login, database, env);
  }

  return {
    engine,
    user: login.user,
    hasPassword: login.password !== undefined,
    label: (database) => `${database ? `database "${database}" in ` : ""}container ${name}`,
    flags: (database) => `--container ${shellWord(name)} --db ${shellWord(nameForFlag(engine, database))}`,
    route: () => (direct ? `on port ${address?.port}` : `through ${runtime} exec`),
    open,
  };
}

function nameForFlag(engine: Engine, database: string): string {
  return /^[\w-]+$/.test(database) ? database : `${engine.name}:///${encodeURIComponent(database)}`;
}
