// What the recorder needs of each engine. A database is `{ env, run, rows, analyze, dump, version, stop }`, where
// `env` points the fixture app at it.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { postgresSettings } from "./django.js";
import { dumpDatabase } from "./dump.js";
import { analyzeTables, createMariadbDatabase, dumpMariadb, startMariadb, withMariadb } from "./mariadb.js";
import { createDatabase, startPostgres, withClient } from "./postgres.js";
import { dumpSqlite, withSqlite } from "./sqlite.js";

/** Creates the database `name` on a running Postgres. */
export async function postgresDatabase(server, name) {
  await createDatabase(server, name);
  const use = (action) => withClient(server.url(name), action);
  const rows = (sql) => use(async (client) => (await client.query(sql)).rows);
  return {
    env: postgresSettings(server, name),
    run: rows,
    rows,
    analyze: () => rows("VACUUM ANALYZE"),
    dump: (scripts) => use((client) => dumpDatabase(client, scripts)),
    version: async () => (await rows("SHOW server_version"))[0].server_version,
    stop: server.stop,
  };
}

function sqlite(name) {
  const directory = mkdtempSync(join(tmpdir(), "silk-inspect-sqlite-"));
  const file = join(directory, `${name}.sqlite3`);
  return {
    env: { POTLUCK_DB_ENGINE: "django.db.backends.sqlite3", POTLUCK_DB_NAME: file },
    run: (script) => withSqlite(file, (database) => database.exec(script)),
    rows: (sql) => withSqlite(file, (database) => database.prepare(sql).all()),
    // Django never runs ANALYZE, so the plans that people have are made without it.
    analyze: () => {},
    dump: (scripts) => withSqlite(file, (database) => dumpSqlite(database, scripts)),
    // The plans come from Python's SQLite, not from this process's.
    version: (environment) => environment.sqlite,
    stop: () => rmSync(directory, { recursive: true, force: true }),
  };
}

async function mariadb(name) {
  const server = await startMariadb();
  await createMariadbDatabase(server, name);
  const use = (action) => withMariadb(server.url(name), action);
  const rows = (sql) => use(async (connection) => (await connection.query(sql))[0]);
  const account = { POTLUCK_DB_ENGINE: "django.db.backends.mysql", POTLUCK_DB_USER: server.user };
  return {
    env: { ...postgresSettings(server, name), ...account },
    run: rows,
    rows,
    analyze: () => use(analyzeTables),
    dump: (scripts) => use((connection) => dumpMariadb(connection, scripts)),
    version: async () => (await rows("SELECT version() AS version"))[0].version,
    stop: server.stop,
  };
}

/** Each makes an empty database of the given name, on a server of its own. */
export const startDatabase = {
  postgres: async (name, major) => postgresDatabase(await startPostgres({ major }), name),
  sqlite,
  mariadb,
};
