// Builds the CLI and serves every recording from one Postgres, each in a database of its name. Loads the
// SQLite recording into a file.
import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { recordings } from "../../fixtures/scenarios.js";
import { rootDirectory } from "../../scripts/lib/paths.js";
import { loadRecording, startPostgres } from "../../scripts/lib/postgres.js";
import { loadSqliteRecording } from "../../scripts/lib/sqlite.js";

export default async function setup(project) {
  await promisify(execFile)(process.execPath, [join(rootDirectory, "scripts", "build.js")]);
  const server = await startPostgres();
  const directory = mkdtempSync(join(tmpdir(), "silk-inspect-sqlite-"));
  const stop = async () => {
    rmSync(directory, { recursive: true, force: true });
    await server.stop();
  };
  try {
    await Promise.all(Object.keys(recordings).map((name) => loadRecording(server, name)));
    loadSqliteRecording(join(directory, "recording.sqlite3"));
  } catch (error) {
    await stop();
    throw error;
  }
  project.provide("postgresUrl", server.url(""));
  project.provide("sqliteFile", join(directory, "recording.sqlite3"));
  return stop;
}
