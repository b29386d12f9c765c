import { execFileSync } from "node:child_process";
import { GenericContainer, Wait } from "testcontainers";
import { inject } from "vitest";
import { isolated, silkTables } from "../../connect/support.js";
import { IMAGE } from "./image.js";

export const engine = inject("engine");
export const PASSWORD = "c0nt@iner #p%ss";

// HOME hides ~/.testcontainers.properties, which could name another engine. The reaper's image needs a registry.
Object.assign(process.env, {
  HOME: engine.env.HOME,
  DOCKER_HOST: engine.env.DOCKER_HOST,
  TESTCONTAINERS_HOST_OVERRIDE: "127.0.0.1",
  TESTCONTAINERS_RYUK_DISABLED: "true",
});

export function docker(args, input) {
  return execFileSync("docker", args, { env: engine.env, input, encoding: "utf8", stdio: "pipe" }).trim();
}

/** Options that see the tests' engine, and nothing else of this machine. */
export function withEngine({ env, ...options } = {}) {
  return isolated({ ...options, env: { ...engine.env, ...env } });
}

export function composeLabels(folder, service) {
  return { "com.docker.compose.project.working_dir": folder, "com.docker.compose.service": service };
}

/** Postgres with the user `app`, and `statements` run in the database `shop`. `customise` gets the GenericContainer. */
export async function startDatabase(name, { statements = silkTables(), customise = (builder) => builder } = {}) {
  // Fails here if the engine has died, where testcontainers would go looking for another.
  docker(["info"]);
  const builder = new GenericContainer(IMAGE)
    .withName(name)
    .withEnvironment({ POSTGRES_USER: "app", POSTGRES_PASSWORD: PASSWORD, POSTGRES_DB: "shop" })
    .withWaitStrategy(Wait.forLogMessage("ready to accept connections"));
  const container = await customise(builder).start();
  const login = ["--env", `PGPASSWORD=${PASSWORD}`, name, "psql", "--username=app", "--dbname=shop"];
  const psql = (input) => docker(["exec", "--interactive", ...login, "-qAt", "--set=ON_ERROR_STOP=1"], input);
  if (statements) psql(statements);
  return { container, psql, stop: () => container.stop() };
}
