import { once } from "node:events";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { createDatabase, withClient } from "../../scripts/lib/postgres.js";
import { connect } from "../../src/database/connect/connect.ts";
import { noMysql } from "../support/cli.js";

/** As much of Silk's schema as discovery looks at, with one request. */
export function silkTables(schema = "public") {
  return `CREATE SCHEMA IF NOT EXISTS ${schema};
    CREATE TABLE ${schema}.silk_request (id text, path text);
    CREATE TABLE ${schema}.silk_response (id text);
    CREATE TABLE ${schema}.silk_sqlquery (id int, query text);
    INSERT INTO ${schema}.silk_request VALUES ('1', '/api/');`;
}

export async function sql(server, database, statement) {
  return (await withClient(server.url(database), (client) => client.query(statement))).rows;
}

export async function addDatabase(server, name, statements = silkTables()) {
  await createDatabase(server, name);
  await sql(server, name, statements);
}

/** A folder with these files, for the length of the test. */
export function folderWith(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "silk-inspect-project-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content, { mode: 0o600 });
  }
  return folder;
}

/**
 * Options for a project of `files`, cut off from this machine: no engine is on PATH, and the local server is a
 * socket that does not exist. The project's folder is also the home folder.
 */
export function isolated({ files, root = folderWith(files), env, ...flags } = {}) {
  return {
    projectRoot: root,
    cwd: root,
    env: { HOME: root, PATH: root, PGHOST: root, ...noMysql(root), ...env },
    ...flags,
  };
}

/** Connects, asks the server where it landed, and disconnects. */
export async function reached(options) {
  const { session, ...connection } = await connect(options);
  try {
    const [facts] = await session.run(`SELECT current_database() AS database, current_user AS user,
      (SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()) AS tls`);
    return { ...connection, ...facts };
  } finally {
    await session.close();
  }
}

export async function refusal(options) {
  const outcome = await reached(options).catch((error) => error);
  expect(outcome).toMatchObject({ name: "InspectError" });
  return outcome;
}

/** The port of a server that accepts connections and says nothing, for the length of the test. */
export async function silentServer() {
  const server = createServer((socket) => socket.on("error", () => {}).resume()).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  return server.address().port;
}
