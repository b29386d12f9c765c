import { spawn } from "node:child_process";
import { once } from "node:events";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { launcher } from "../../scripts/lib/paths.js";
import { loadRecording, startPostgres, withClient } from "../../scripts/lib/postgres.js";
import { appDirectory } from "../support/recording.js";
import { requestTo } from "../support/run.js";

let server;
beforeAll(async () => {
  server = await startPostgres();
  await loadRecording(server, "main");
});
afterAll(() => server.stop());

const sql = (text, values, database = "main") =>
  withClient(server.url(database), (client) => client.query(text, values));
const until = (check) => vi.waitFor(check, { timeout: 30_000, interval: 25 });

/** Makes recorded requests unfinished, and gives a function that finishes one, stamped some seconds ago. */
async function holdBack(...paths) {
  await sql("UPDATE silk_request SET time_taken = NULL, end_time = NULL WHERE id = ANY ($1)", [
    paths.map((path) => requestTo(path).id),
  ]);
  return (path, secondsAgo = 0) =>
    sql("UPDATE silk_request SET time_taken = 50, end_time = now() - $2 * interval '1 s' WHERE id = $1", [
      requestTo(path).id,
      secondsAgo,
    ]);
}

async function startWatching(...flags) {
  const args = [launcher, "watch", "--interval", "0.05", "--db", server.url("main"), ...flags];
  const child = spawn(process.execPath, args, { cwd: appDirectory, env: {} });
  onTestFinished(() => child.kill("SIGKILL"));
  const seen = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) child[stream].on("data", (chunk) => (seen[stream] += chunk));
  await until(() => expect(seen.stderr).toContain("Watching"));
  return { child, seen, lines: () => seen.stdout.split("\n").filter(Boolean) };
}

test("tells each request once, also one that finishes out of order, and ends cleanly on Ctrl-C", async () => {
  const finish = await holdBack("/cookbooks/editors/", "/fixed/notes/", "/pans/");
  const { child, seen, lines } = await startWatching("--json", "--exclude", "pans");
  await finish("/pans/");
  await finish("/fixed/notes/");
  await until(() => expect(lines()).toHaveLength(1));
  await finish("/cookbooks/editors/", 90);
  await until(() => expect(lines()).toHaveLength(2));

  child.kill("SIGINT");
  expect(await once(child, "close")).toEqual([0, null]);
  expect(lines().map((line) => JSON.parse(line))).toMatchObject([
    { schemaVersion: 1, request: { path: "/fixed/notes/" }, finding: null },
    { request: { path: "/cookbooks/editors/" }, finding: { rule: "n-plus-one", fix: { argument: "editor" } } },
  ]);
  expect(seen.stderr).not.toMatch(/^\s+at /m);
  await until(async () =>
    expect((await sql("SELECT FROM pg_stat_activity WHERE application_name = 'silk-inspect'")).rows).toEqual([]),
  );
});

test("goes on after the server refuses it, and after a restart, and misses nothing from in between", async () => {
  const finish = await holdBack("/recipes/tags/", "/profiles/");
  const { seen, lines } = await startWatching();
  await withClient(server.url("main"), async (client) => {
    await sql("ALTER DATABASE main ALLOW_CONNECTIONS false", [], "postgres");
    await until(() => expect(seen.stderr).toContain("Waiting for the database"));
    await client.query("UPDATE silk_request SET time_taken = 50, end_time = now() WHERE id = $1", [
      requestTo("/recipes/tags/").id,
    ]);
    await sql("ALTER DATABASE main ALLOW_CONNECTIONS true", [], "postgres");
  });
  await until(() =>
    expect(lines()).toEqual([
      expect.stringMatching(/GET \/recipes\/tags\/ {2}200 .*N\+1: Recipe\.tags .*relations\.py:\d+$/),
    ]),
  );

  // Postgres restarts every process when one of them is killed.
  const writer = "SELECT pid FROM pg_stat_activity WHERE backend_type = 'background writer'";
  const [{ pid }] = (await sql(writer)).rows;
  process.kill(pid, "SIGKILL");
  await until(async () => expect((await sql(writer)).rows).toEqual([{ pid: expect.toSatisfy((now) => now !== pid) }]));
  await finish("/profiles/");
  await until(() => expect(lines()).toHaveLength(2));
});
