import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { startPostgres } from "../../scripts/lib/postgres.js";
import { survey } from "../../src/database/connect/connect.ts";
import { addDatabase, isolated, reached, refusal, silkTables, sql } from "./support.js";

const PASSWORD = "p@ss#w%rd";
const MANAGE = 'os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")';
let server;
let port;

const alias = (name) =>
  `{"NAME": "${name}", "USER": "postgres", "PASSWORD": "${PASSWORD}", "HOST": "localhost", "PORT": ${port}}`;
const django = (databases) => ({ "manage.py": MANAGE, "config/settings.py": `DATABASES = ${databases}` });
const compose = (name) => `services:
  db:
    image: postgis/postgis:16-3.4
    environment: { POSTGRES_DB: ${name}, POSTGRES_PASSWORD: "${PASSWORD}" }
    ports: ["${port}:5432"]`;

beforeAll(async () => {
  server = await startPostgres({ password: PASSWORD });
  port = server.port;
  for (const name of ["shop", "blog", "test_shop"]) await addDatabase(server, name);
  await addDatabase(server, "migrated", `${silkTables()} TRUNCATE silk_request`);
  await addDatabase(server, "empty", "SELECT 1");
});
afterAll(() => server.stop());

describe("each source", () => {
  const parts = (prefix, name = "NAME") => ({
    [prefix + name]: "shop",
    [`${prefix}PASSWORD`]: PASSWORD,
    [`${prefix}HOST`]: "127.0.0.1",
    [`${prefix}PORT`]: String(port),
  });
  const asFile = (variables) =>
    Object.entries(variables)
      .map(([name, value]) => `export ${name}=${value}\r\n`)
      .join("");

  test.each([
    ["SILK_DATABASE_URL", () => ({ env: { SILK_DATABASE_URL: server.url("shop"), DATABASE_URL: server.url("blog") } })],
    [
      "DATABASE_URL",
      () => ({ env: { DATABASE_URL: server.url("shop") }, files: { ".env": `DATABASE_URL=${server.url("blog")}` } }),
    ],
    ["PG*", () => ({ env: { ...parts("PG", "DATABASE"), PGUSER: "postgres" } })],
    ["DATABASE_*", () => ({ env: parts("DATABASE_") })],
    [
      "DB_* in .env",
      () => ({
        files: {
          ".env": Buffer.from(`\ufeff${asFile(parts("DB_"))}`, "utf16le"),
          ...django(`{"default": ${alias("blog")}}`),
        },
      }),
    ],
    [
      "DATABASE_URL in .env.local",
      () => ({
        files: { ".env.local": `DATABASE_URL=${server.url("shop")}`, ".env": `DATABASE_URL=${server.url("blog")}` },
      }),
    ],
    [
      "DATABASE_URL in backend/.env",
      () => ({ files: { "backend/manage.py": MANAGE, "backend/.env": `DATABASE_URL=${server.url("shop")}` } }),
    ],
    [
      "POSTGRES_* in .envs/.local/.postgres",
      () => ({
        files: {
          ".envs/.local/.postgres": asFile({ ...parts("POSTGRES_", "DB"), POSTGRES_HOST: "db", POSTGRES_PORT: 5432 }),
          "docker-compose.local.yml": compose("blog"),
        },
      }),
    ],
    [
      'DATABASES["default"] in config/settings.py',
      () => ({ files: { ...django(`{"default": ${alias("shop")}}`), "compose.yaml": compose("blog") } }),
    ],
    ["service db in compose.yaml", () => ({ files: { "compose.yaml": compose("shop") } })],
  ])("%s is used, before those after it", async (source, project) => {
    const { database, description } = await reached(isolated(project()));
    expect(database).toBe("shop");
    expect(description).toContain(`(from ${source})`);
  });
});

describe("choosing", () => {
  test("a source that fails gives way to the next", async () => {
    const files = { ".env": "DATABASE_URL=postgres://:x:/", ...django(`{"default": ${alias("shop")}}`) };
    expect(await reached(isolated({ files, env: { DATABASE_URL: server.url("empty") } }))).toMatchObject({
      database: "shop",
    });
  });

  test("of several aliases, the one that Silk records to", async () => {
    const files = django(`{"default": ${alias("empty")}, "old": ${alias("migrated")}, "profiling": ${alias("blog")}}`);
    expect(await reached(isolated({ files }))).toMatchObject({ database: "blog" });
  });

  test("one database under two addresses is one fit", async () => {
    const files = django(
      `{"default": ${alias("shop")}, "replica": ${alias("shop").replace("localhost", "127.0.0.1")}}`,
    );
    expect(await reached(isolated({ files }))).toMatchObject({ database: "shop" });
  });

  test.each(["empty", "misspelt"])("the neighbours of %s are searched, and each listed flag works", async (name) => {
    const project = isolated({ files: { ".env": `DATABASE_URL=${server.url(name)}` } });
    const { code, details } = await refusal(project);
    expect(code).toBe("several-databases");
    const picked = await Promise.all(details.map((flag) => reached({ ...project, db: flag.replace("--db ", "") })));
    expect(picked.map(({ database }) => database)).toEqual(["blog", "shop"]);
  });

  test("no connection outlives a search", async () => {
    await refusal(isolated({ env: { DATABASE_URL: server.url("empty") } }));
    const left = () =>
      sql(server, "postgres", "SELECT datname FROM pg_stat_activity WHERE application_name = 'silk-inspect'");
    await expect.poll(left).toEqual([]);
  });
});

describe("finding nothing", () => {
  test("with nothing to go on", async () => {
    expect(await refusal(isolated())).toMatchObject({ exitCode: 3, message: "Found no database with Silk's tables." });
  });

  test("the project's own failure is the one reported", async () => {
    const error = await refusal(
      isolated({ files: { ".env": `DATABASE_URL=postgres://postgres:wrong@localhost:${port}/shop` } }),
    );
    expect(error).toMatchObject({ code: "authentication", message: expect.stringMatching(/^DATABASE_URL in .env: /) });
  });

  test("a host that only a file names is reported, not dialled", async () => {
    // 127.1 is our own server, under a spelling that discovery does not take for this machine.
    const url = server.url("shop").replace("127.0.0.1", "127.1");
    const error = await refusal(isolated({ files: { ".env": `DATABASE_URL=${url}` } }));
    expect(error.message).toContain("never dialled");
    expect(error.next).toContain(`--db postgres://postgres@127.1:${port}/shop`);
    expect(await reached(isolated({ env: { DATABASE_URL: url } }))).toMatchObject({ database: "shop" });
  });

  test("a project on an engine that cannot be read is told so", async () => {
    const files = django('{"default": {"ENGINE": "django.db.backends.oracle", "NAME": "xe"}}');
    expect((await refusal(isolated({ files }))).message).toContain('oracle" is not supported');
  });

  test("a compose service that is not running", async () => {
    const error = await refusal(isolated({ files: { "compose.yaml": "services: { db: { image: postgres } }" } }));
    expect(error.next).toBe("Run docker compose up -d db.");
  });
});

test("a survey lists every place with its outcome", async () => {
  const files = {
    ".env": `DATABASE_URL=${server.url("shop")}`,
    ...django(`{"default": ${alias("blog")}}`),
    "compose.yaml": "a: [",
  };
  const { attempts, connection, error } = await survey(isolated({ files }));
  expect(await connection.session.run("SELECT current_database() AS name")).toEqual([{ name: "shop" }]);
  await connection.session.close();
  expect(error).toBeNull();
  expect(attempts.slice(0, 7).map(({ source, outcome }) => `${source}: ${outcome}`)).toEqual([
    "PG*: failed",
    "DATABASE_URL in .env: used",
    'DATABASES["default"] in config/settings.py: usable',
    "compose.yaml: failed",
    "docker: absent",
    "podman: absent",
    "containers: absent",
  ]);
  expect(JSON.stringify(attempts)).not.toMatch(/p@ss|p%40ss/);
});
