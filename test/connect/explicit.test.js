import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { startPostgres } from "../../scripts/lib/postgres.js";
import { addDatabase, isolated, reached, refusal, silentServer, silkTables, sql } from "./support.js";

const PASSWORD = "p@ss#w%rd/?:x";
let server;
let pgVariables;
const urlAs = (user, database) => `postgres://${user}:secret@127.0.0.1:${server.port}/${database}`;

beforeAll(async () => {
  server = await startPostgres({ password: PASSWORD });
  pgVariables = { PGHOST: "127.0.0.1", PGPORT: String(server.port), PGUSER: "postgres", PGPASSWORD: PASSWORD };
  await sql(server, "postgres", "CREATE ROLE visitor LOGIN PASSWORD 'secret'");
  await addDatabase(server, "shop");
  await addDatabase(server, "empty", "SELECT 1");
  await addDatabase(server, "partial", `${silkTables()} DROP TABLE silk_sqlquery`);
  await addDatabase(server, "tenants", silkTables("north") + silkTables('"South Side"'));
  await addDatabase(server, "hidden", silkTables("profiling"));
  await addDatabase(server, "both", silkTables() + silkTables("north"));
});
afterAll(() => server.stop());

describe("--db", () => {
  test("a URL gives the schema, Silk's columns and a description with no password", async () => {
    expect(await reached(isolated({ db: server.url("shop") }))).toMatchObject({
      schema: "public",
      silkColumns: { silk_request: ["id", "path"], silk_response: ["id"], silk_sqlquery: ["id", "query"] },
      description: `postgres://postgres@127.0.0.1:${server.port}/shop (from --db)`,
    });
  });

  test.each([
    ["an unescaped password", (port) => `postgis://postgres:${PASSWORD}@localhost:${port}/shop`],
    ["key=value pairs", (port) => `host=127.0.0.1 port=${port} user=postgres password='${PASSWORD}' dbname=shop`],
    ["a list of hosts", (port) => `postgres://postgres:${PASSWORD}@%2Fno%2Fsuch%2Ffolder,127.0.0.1:${port}/shop`],
  ])("takes %s", async (_, text) => {
    expect(await reached(isolated({ db: text(server.port) }))).toMatchObject({ database: "shop" });
  });

  test("a bare name takes the rest from PG*", async () => {
    expect(await reached(isolated({ db: "shop", env: pgVariables }))).toMatchObject({ database: "shop" });
  });

  test("the password may be in .pgpass", async () => {
    const lines = [
      "# work",
      "127.0.0.1:*:other:*:no",
      `127.0.0.1:${server.port}:*:postgres:${PASSWORD.replace(":", "\\:")}`,
    ];
    const options = isolated({
      db: `postgres://postgres@127.0.0.1:${server.port}/shop`,
      files: { ".pgpass": lines.join("\r\n") },
    });
    expect(await reached(options)).toMatchObject({ database: "shop" });
  });

  test("a service comes from .pg_service.conf", async () => {
    const service = `[other]\nport=1\n[shop]\nhost=127.0.0.1\nport=${server.port}\nuser=postgres\npassword=${PASSWORD}\ndbname=shop`;
    const options = isolated({ db: "service=shop", files: { ".pg_service.conf": service } });
    expect(await reached(options)).toMatchObject({ database: "shop" });
  });

  test("a server with no database named is searched", async () => {
    const options = isolated({ db: server.url(""), schema: "profiling" });
    expect(await reached(options)).toMatchObject({ database: "hidden", schema: "profiling" });
  });

  test("a failure never falls through to another database", async () => {
    const env = { DATABASE_URL: server.url("shop") };
    expect(await refusal(isolated({ db: server.url("empty"), env }))).toMatchObject({ code: "no-silk-tables" });
    const options = isolated({ env: { ...env, SILK_DATABASE_URL: server.url("nowhere") } });
    expect((await refusal(options)).message).toContain("the database does not exist");
  });
});

describe("schemas", () => {
  test("one off the search path is found", async () => {
    expect(await reached(isolated({ db: server.url("hidden") }))).toMatchObject({ schema: "profiling" });
  });

  test("the one on the search path wins, unless the options or --schema name another", async () => {
    const db = server.url("both");
    expect((await reached(isolated({ db }))).schema).toBe("public");
    expect((await reached(isolated({ db: `${db}?options=-c%20search_path%3Dnorth,public` }))).schema).toBe("north");
    expect((await reached(isolated({ db, schema: "north" }))).schema).toBe("north");
  });

  test("equals are listed with their flags", async () => {
    const flag = `--db postgres://postgres@127.0.0.1:${server.port}/tenants`;
    expect(await refusal(isolated({ db: server.url("tenants") }))).toMatchObject({
      code: "several-databases",
      details: [`${flag} --schema 'South Side'`, `${flag} --schema north`],
    });
  });
});

describe("failures", () => {
  test.each([
    [
      "a wrong password",
      () => ({ db: urlAs("postgres", "shop") }),
      "authentication",
      /wrong user or password/,
      /PGPASSWORD/,
    ],
    [
      "no password",
      () => ({ db: `postgres://postgres@127.0.0.1:${server.port}/shop` }),
      "authentication",
      /wants a password/,
      /pgpass/,
    ],
    ["no Silk tables", () => ({ db: server.url("empty") }), "no-silk-tables", /has no Silk tables/, /migrate/],
    ["half of the tables", () => ({ db: server.url("partial") }), "no-silk-tables", /lacks silk_sqlquery/, /migrate/],
    [
      "an unknown schema",
      () => ({ db: server.url("shop"), schema: "x" }),
      "no-silk-tables",
      /no schema "x"/,
      /--schema public/,
    ],
    [
      "a table privilege",
      () => ({ db: urlAs("visitor", "shop") }),
      "permission",
      /may not read silk_request/,
      /GRANT SELECT ON public.silk_request/,
    ],
    [
      "a schema privilege",
      () => ({ db: urlAs("visitor", "hidden") }),
      "permission",
      /may not use schema/,
      /GRANT USAGE ON SCHEMA profiling/,
    ],
    [
      "Oracle",
      () => ({ db: "oracle://root:secret@localhost/shop" }),
      "no-database",
      /"oracle" is not supported/,
      /--db/,
    ],
    [
      "no MySQL",
      () => ({ db: "mysql://root:secret@localhost/shop" }),
      "no-database",
      /no-mysql.sock.*nothing is listening/,
      /Start MySQL/,
    ],
    ["no SQLite file", () => ({ db: "./db.sqlite3" }), "no-database", /db.sqlite3 does not exist/, /migrate/],
    ["a URL with no scheme", () => ({ db: "me:secret@localhost/shop" }), "usage", /not a URL/, /postgres:\/\//],
    ["a bad port", () => ({ db: "postgres://me:secret@localhost:99999/shop" }), "usage", /port/, /port/],
    ["a bad sslmode", () => ({ db: `${urlAs("me", "shop")}?sslmode=on` }), "usage", /not an sslmode/, /verify-full/],
    [
      "no TLS",
      () => ({ db: `${urlAs("me", "shop")}?sslmode=require` }),
      "no-database",
      /does not offer TLS/,
      /sslmode/,
    ],
    ["no engine", () => ({ container: "db" }), "no-database", /Neither docker nor podman/, /--db/],
  ])("%s gives its cause and the next step", async (_, flags, code, message, next) => {
    const error = await refusal(isolated(flags()));
    expect(error).toMatchObject({ code, message: expect.stringMatching(message), next: expect.stringMatching(next) });
    expect([error.message, error.next, ...error.details].join()).not.toMatch(/secret|p@ss|p%40ss/);
  });

  test("a server that is not running", async () => {
    const error = await refusal(isolated({ db: "postgres://postgres@/shop" }));
    expect(error.message).toContain("nothing is listening there");
  });

  test("a server that never answers", async () => {
    const error = await refusal(
      isolated({ db: `postgres://me@127.0.0.1:${await silentServer()}/shop?connect_timeout=1` }),
    );
    expect(error.code).toBe("timeout");
  });
});
