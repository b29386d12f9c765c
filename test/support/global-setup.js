// Builds the CLI and serves every recording from one Postgres, each in a database of its name.
import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { recordings } from "../../fixtures/scenarios.js";
import { rootDirectory } from "../../scripts/lib/paths.js";
import { loadRecording, startPostgres } from "../../scripts/lib/postgres.js";

export default async function setup(project) {
  await promisify(execFile)(process.execPath, [join(rootDirectory, "scripts", "build.js")]);
  const server = await startPostgres();
  try {
    await Promise.all(Object.keys(recordings).map((name) => loadRecording(server, name)));
  } catch (error) {
    await server.stop();
    throw error;
  }
  project.provide("postgresUrl", server.url(""));
  return server.stop;
}
