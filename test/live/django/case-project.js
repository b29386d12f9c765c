// A case inside fixtures/case-project, seeded once. Each request gets a copy of the code and of the rows.
import { execFileSync } from "node:child_process";
import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { fixturesDirectory } from "../../../scripts/lib/paths.js";
import { withClient } from "../../../scripts/lib/postgres.js";
import { runCli } from "../../support/cli.js";

const SEEDED = "seeded";

/** `server` is a running Postgres, or undefined for SQLite. */
export async function seedCase({ app, directory }, forks, server) {
  const workspace = realpathSync(mkdtempSync(join(tmpdir(), "silk-inspect-case-")));
  const seeded = join(workspace, SEEDED);
  const databases = server ? postgresDatabases(server) : sqliteDatabases(workspace);
  const manage = (project, database, ...command) => forks.manage(project, [command], databases.env(database));

  assemble(seeded, app, directory);
  await databases.create(SEEDED);
  await manage(seeded, SEEDED, "seed_case", app);

  /** A copy of the project that lasts until the current test ends. */
  function open() {
    const project = join(workspace, "project");
    cpSync(seeded, project, { recursive: true });
    onTestFinished(() => rmSync(project, { recursive: true, force: true }));
    return {
      /** Resolves to `{ status, body, rows, queries }`, and leaves Silk's rows in the database `recording`. */
      async request(recording, request) {
        await databases.create(recording, SEEDED);
        // The further databases that a case's own settings may add.
        for (const file of readdirSync(seeded).filter((name) => name.endsWith(".sqlite3")))
          cpSync(join(seeded, file), join(project, file));
        const output = await manage(project, recording, "request_case", app, JSON.stringify(request));
        return JSON.parse(output.trimEnd().split("\n").at(-1));
      },
      inspect: (recording, args) => runCli([...args, "--db", databases.location(recording)], { cwd: project }),
      apply: (patch) => execFileSync("git", ["apply"], { cwd: project, input: patch, stdio: "pipe" }),
    };
  }

  return { open, remove: () => rmSync(workspace, { recursive: true, force: true }) };
}

function assemble(project, app, directory) {
  cpSync(join(fixturesDirectory, "case-project"), project, { recursive: true });
  cpSync(directory, join(project, app), { recursive: true, filter: (path) => path !== join(directory, "case.json") });
  appendFileSync(join(project, app, "__init__.py"), "");
  const [settings, urls] = ["settings.py", "urls.py"].map((name) => join(project, "config", name));
  for (const file of [settings, urls]) writeFileSync(file, readFileSync(file, "utf8").replaceAll("CASE_APP", app));
  const ownSettings = join(directory, "settings.txt");
  if (existsSync(ownSettings)) appendFileSync(settings, readFileSync(ownSettings));
}

function sqliteDatabases(workspace) {
  const location = (name) => join(workspace, `${name}.sqlite3`);
  return {
    location,
    env: (name) => ({ DATABASE_ENGINE: "django.db.backends.sqlite3", DATABASE_NAME: location(name) }),
    create: (name, template) => template && cpSync(location(template), location(name)),
  };
}

function postgresDatabases(server) {
  const login = { PGHOST: "127.0.0.1", PGPORT: String(server.port), PGUSER: "postgres", PGPASSWORD: server.password };
  return {
    location: server.url,
    env: (name) => ({ ...login, DATABASE_ENGINE: "django.db.backends.postgresql", DATABASE_NAME: name }),
    create: (name, template = "template0") =>
      withClient(server.url(), async (client) => {
        await client.query(`DROP DATABASE IF EXISTS ${name} WITH (FORCE)`);
        await client.query(`CREATE DATABASE ${name} TEMPLATE ${template}`);
      }),
  };
}
