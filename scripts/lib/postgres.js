// A throwaway Postgres server for the demo, the tests and the recorder.
import { execFile, spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import pg from "pg";
import { readDump } from "./dump.js";
import { freePort } from "./free-port.js";
import { prepareBinaries } from "./postgres-binaries.js";

const SETTINGS = [
  "listen_addresses=127.0.0.1",
  "unix_socket_directories=",
  "timezone=UTC",
  "fsync=off",
  "synchronous_commit=off",
  "full_page_writes=off",
  "wal_level=minimal",
  "max_wal_senders=0",
  "autovacuum=off",
];

/**
 * Starts a server on a free loopback port, with the superuser `postgres`. `flags` are further arguments for the
 * `postgres` program, such as `["-c", "work_mem=64kB"]`; `directory` is its data directory. `bin` is a folder
 * of other Postgres programs to run than the embedded ones, and `major` picks one of postgres-releases.js.
 */
export async function startPostgres({
  password = randomBytes(12).toString("hex"),
  flags = [],
  bin: chosen,
  major,
} = {}) {
  const workDirectory = mkdtempSync(join(tmpdir(), "silk-inspect-postgres-"));
  const directory = join(workDirectory, "data");
  let shutDown = () => {};
  const cleanUp = () => {
    process.off("exit", cleanUp);
    shutDown();
    rmSync(workDirectory, { recursive: true, force: true, maxRetries: 5 });
  };
  process.on("exit", cleanUp);

  try {
    const { bin: embedded, options } = prepareBinaries(workDirectory, major);
    const bin = chosen ?? embedded;
    await createCluster(bin, options, directory, password);
    const port = await freePort();
    const args = ["-D", directory, "-p", String(port), ...SETTINGS.flatMap((setting) => ["-c", setting]), ...flags];
    const child = spawn(join(bin, "postgres"), args, { ...options, stdio: ["ignore", "ignore", "pipe"] });
    // Synchronous, so that it also works while the process exits.
    shutDown = () => spawnSync(join(bin, "pg_ctl"), ["stop", "-D", directory, "-m", "immediate"], options);
    await untilReady(child);
    return {
      port,
      password,
      directory,
      url: (database = "postgres") =>
        `postgres://postgres:${encodeURIComponent(password)}@127.0.0.1:${port}/${encodeURIComponent(database)}`,
      restart: () =>
        promisify(execFile)(join(bin, "pg_ctl"), ["restart", "-D", directory, "-l", "restart.log"], options),
      stop: async () => cleanUp(),
    };
  } catch (error) {
    cleanUp();
    throw error;
  }
}

async function createCluster(bin, options, directory, password) {
  const passwordFile = join(options.cwd, "password");
  writeFileSync(passwordFile, `${password}\n`);
  // The folder is private; the account that owns it may not be ours.
  chmodSync(passwordFile, 0o644);
  const login = ["--username=postgres", `--pwfile=${passwordFile}`, "--auth=scram-sha-256"];
  const args = ["-D", directory, ...login, "--encoding=UTF8", "--locale=C", "--no-sync"];
  await promisify(execFile)(join(bin, "initdb"), args, options);
}

function untilReady(child) {
  return new Promise((resolve, reject) => {
    let log = "";
    const watch = (chunk) => {
      log += chunk;
      if (!log.includes("ready to accept connections")) return;
      child.stderr.off("data", watch).resume();
      resolve();
    };
    child.stderr.on("data", watch);
    once(child, "close").then(() => reject(new Error(`Postgres did not start:\n${log}`)), reject);
  });
}

/** Calls `use` with a client connected to `url`, and disconnects afterwards. */
export async function withClient(url, use) {
  const client = new pg.Client({ connectionString: url, ssl: false });
  await client.connect();
  try {
    return await use(client);
  } finally {
    await client.end();
  }
}

export async function createDatabase(server, database) {
  await withClient(server.url("postgres"), (client) =>
    client.query(`CREATE DATABASE ${pg.escapeIdentifier(database)}`),
  );
}

/** Creates `database` and restores fixtures/recordings/<recordingName> into it. */
export async function loadRecording(server, recordingName, database = recordingName) {
  await createDatabase(server, database);
  await withClient(server.url(database), async (client) => {
    await client.query(readDump(recordingName));
    await client.query("ANALYZE");
  });
}
