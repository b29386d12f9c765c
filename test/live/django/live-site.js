// The fixture app running under Silk, and patched copies of it on the same database.
import { execFile, execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import pg from "pg";
import { onTestFinished } from "vitest";
import { logIn } from "../../../fixtures/scenarios.js";
import { openBrowser } from "../../../scripts/lib/browser.js";
import { appDirectory, launcher } from "../../../scripts/lib/paths.js";
import { prepareSite } from "../../../scripts/lib/site.js";
import { startForkServer } from "./fork-server.js";

const CSRF_TOKEN = /(?<=name="csrfmiddlewaretoken" value=")\w+/g;
const NEWEST_REQUEST = `
  SELECT id, (SELECT count(*)::int FROM silk_sqlquery WHERE request_id = r.id) AS queries
  FROM silk_request r ORDER BY start_time DESC LIMIT 1`;

/** Starts the app as the recording `name` configures it, with the admin logged in. */
export async function startLiveSite(server, name) {
  const forks = startForkServer(await prepareSite(server, name));
  const database = new pg.Client({ connectionString: server.url(name), ssl: false });
  await database.connect();
  const original = await forks.serve(appDirectory);
  const cookies = new Map();
  for (const scenario of logIn) await openBrowser(original.port, cookies)(scenario);

  /** Resolves to the page, with the id and query count that Silk recorded for it. */
  async function visit(scenario, { port } = original) {
    const send = openBrowser(port, cookies);
    // A new process fills Django's caches, of content types for one, with queries that no later request runs.
    await send(scenario);
    const { status, body } = await send(scenario);
    const { rows } = await database.query(NEWEST_REQUEST);
    return { ...rows[0], status, body: body.replace(CSRF_TOKEN, "") };
  }

  /** Resolves to the bytes that the built CLI prints, and rejects unless it exits with 0. */
  async function inspect(...args) {
    const command = [launcher, ...args, "--db", server.url(name), "--source", appDirectory];
    const options = { env: { PATH: process.env.PATH }, encoding: "buffer" };
    return (await promisify(execFile)(process.execPath, command, options)).stdout;
  }

  /** Serves a patched copy of the app until the current test ends. */
  async function servePatched(patch) {
    const directory = realpathSync(mkdtempSync(join(tmpdir(), "silk-inspect-patched-")));
    onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
    cpSync(appDirectory, directory, { recursive: true });
    execFileSync("git", ["apply"], { cwd: directory, input: patch, stdio: "pipe" });
    const { port, stop } = await forks.serve(directory);
    onTestFinished(stop);
    return { port, manage: (...commands) => forks.manage(directory, commands) };
  }

  async function stop() {
    forks.stop();
    await database.end();
  }

  return { database, visit, inspect, servePatched, stop };
}
