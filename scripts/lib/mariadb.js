// A throwaway MariaDB server, from the system's package, for the live tests and the recorder.
import { execFile, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import mysql from "mysql2/promise";
import { inserts, readDump } from "./dump.js";
import { freePort } from "./free-port.js";

const USER = "potluck";
const SETTINGS = [
  "--bind-address=127.0.0.1",
  "--skip-name-resolve",
  "--character-set-server=utf8mb4",
  "--default-time-zone=+00:00",
  "--max-allowed-packet=256M",
  "--innodb-flush-log-at-trx-commit=0",
  "--innodb-doublewrite=0",
];

/**
 * Starts a server on a free loopback port, with a data folder and a socket of its own and one account that may do
 * anything. `flags` are further arguments for `mariadbd`.
 */
export async function startMariadb({ password = randomBytes(12).toString("hex"), flags = [] } = {}) {
  const workDirectory = mkdtempSync(join(tmpdir(), "silk-inspect-mariadb-"));
  const [directory, socket, setup] = ["data", "socket", "setup.sql"].map((name) => join(workDirectory, name));
  const options = { cwd: workDirectory, env: { PATH: [process.env.PATH, "/usr/sbin"].join(delimiter) } };
  // The system's option files would point it at the system's data, and it runs as root only when told to.
  const own = ["--no-defaults", `--datadir=${directory}`, `--tmpdir=${workDirectory}`, "--innodb-log-file-size=16M"];
  if (process.getuid?.() === 0) own.push("--user=root");
  let child;
  const cleanUp = () => {
    process.off("exit", cleanUp);
    child?.kill("SIGKILL");
    rmSync(workDirectory, { recursive: true, force: true, maxRetries: 5 });
  };
  process.on("exit", cleanUp);

  try {
    await promisify(execFile)("mariadb-install-db", [...own, "--skip-test-db"], options);
    const account = `${USER}@'127.0.0.1' IDENTIFIED BY ${mysql.escape(password)}`;
    writeFileSync(setup, `GRANT ALL ON *.* TO ${account} WITH GRANT OPTION;\n`);
    const port = await freePort();
    const args = [...own, `--socket=${socket}`, `--port=${port}`, `--init-file=${setup}`, ...SETTINGS, ...flags];
    child = spawn("mariadbd", args, { ...options, stdio: ["ignore", "ignore", "pipe"] });
    await untilReady(child);
    const url = (database = "") =>
      `mysql://${USER}:${encodeURIComponent(password)}@127.0.0.1:${port}/${encodeURIComponent(database)}`;
    return { port, user: USER, password, socket, directory, url, stop: async () => cleanUp() };
  } catch (error) {
    cleanUp();
    throw error.code === "ENOENT" ? new Error("MariaDB is not installed: apt-get install mariadb-server") : error;
  }
}

function untilReady(child) {
  return new Promise((resolve, reject) => {
    let log = "";
    const watch = (chunk) => {
      log += chunk;
      if (!log.includes("ready for connections")) return;
      child.stderr.off("data", watch).resume();
      resolve();
    };
    child.stderr.on("data", watch);
    once(child, "close").then(() => reject(new Error(`MariaDB did not start:\n${log}`)), reject);
  });
}

/** Calls `use` with a mysql2 connection to `url`, and disconnects afterwards. */
export async function withMariadb(url, use) {
  const asText = { dateStrings: true, jsonStrings: true, supportBigNumbers: true };
  const connection = await mysql.createConnection({ uri: url, multipleStatements: true, ...asText });
  try {
    return await use(connection);
  } finally {
    await connection.end();
  }
}

export async function createMariadbDatabase(server, database) {
  await withMariadb(server.url(), (connection) => connection.query("CREATE DATABASE ??", [database]));
}

export async function analyzeTables(connection) {
  const [tables] = await connection.query({ sql: "SHOW TABLES", rowsAsArray: true });
  await connection.query("ANALYZE TABLE ??", [tables.flat()]);
}

/** Creates `database` and restores fixtures/recordings/<recordingName> into it. */
export async function loadMariadbRecording(server, recordingName = "mariadb", database = recordingName) {
  await createMariadbDatabase(server, database);
  await withMariadb(server.url(database), async (connection) => {
    await connection.query(`SET foreign_key_checks = 0; ${readDump(recordingName)}`);
    await analyzeTables(connection);
  });
}

/** `scripts` maps a table's name to the SQL that fills it, which is written in place of its rows. */
export async function dumpMariadb(connection, scripts) {
  const rowsOf = async (sql) => (await connection.query({ sql, rowsAsArray: true }))[0];
  const statements = [];
  for (const [name] of await rowsOf("SHOW TABLES")) {
    const table = mysql.escapeId(name);
    const [[, definition]] = await rowsOf(`SHOW CREATE TABLE ${table}`);
    statements.push(`${definition.replace(/ AUTO_INCREMENT=\d+/, "")};`);
    if (scripts[name]) statements.push(scripts[name]);
    else statements.push(...inserts(table, await rowsOf(`SELECT * FROM ${table}`), literal));
  }
  return `${statements.join("\n")}\n`;
}

// Double quotes stay as they are, so that the paths in tracebacks can be found and rewritten.
function literal(value) {
  return typeof value === "string" ? `'${value.replace(/['\\]/g, "$&$&")}'` : mysql.escape(value);
}
