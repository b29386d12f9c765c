// The oldest and the newest Postgres. The first run installs their programs into .cache/.
import { spawn } from "node:child_process";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { releaseRecordings } from "../../fixtures/scenarios.js";
import { dumpDatabase } from "../../scripts/lib/dump.js";
import { launcher } from "../../scripts/lib/paths.js";
import { loadRecording, startPostgres, withClient } from "../../scripts/lib/postgres.js";
import { openStore } from "../../src/database/connect/open.ts";
import { isolated } from "../connect/support.js";
import { startServer } from "../mcp/support.js";
import { runCli } from "../support/cli.js";
import { appDirectory, expectedFindings, oracle } from "../support/recording.js";

const LOOP = "/cookbooks/editors/";
const isIndexRule = ({ rule }) => rule.endsWith("-index");
const scans = expectedFindings().filter(
  ({ path, others }) => path.startsWith("/traffic/") && !others.some((other) => isIndexRule(other) && other.optional),
);

describe.each(Object.entries(releaseRecordings))("%s", (name, { major }) => {
  let server;
  let before;
  const sql = async (text, database = "main") =>
    (await withClient(server.url(database), (client) => client.query(text))).rows;
  // The position of the next transaction id moves with any write, even one that is rolled back.
  const state = async () => ({
    dump: await withClient(server.url("main"), (client) => dumpDatabase(client, { traffic_pageview: "-- large" })),
    nextTransaction: await sql("SELECT pg_snapshot_xmax(pg_current_snapshot())"),
  });
  async function run(args, { database = "main", status = 0 } = {}) {
    const result = await runCli([...args, "--json", "--db", server.url(database)], { cwd: appDirectory });
    expect(result.status, result.stderr).toBe(status);
    return JSON.parse(result.stdout);
  }

  beforeAll(async () => {
    server = await startPostgres({ major });
    await Promise.all(["main", name].map((recording) => loadRecording(server, recording)));
    before = await state();
  });
  afterAll(() => server?.stop());

  test("is the server, and the one that its recording was made on", async () => {
    const [{ server_version: version }] = await sql("SHOW server_version");
    expect(Number.parseInt(version, 10)).toBe(major);
    expect(oracle(name).versions.postgres).toBe(version);
  });

  test.each([
    [["doctor"], { database: { rowCounts: { silk_request: oracle().requests.length } } }],
    [["find", "--path", LOOP, "--min-queries", "10"], { requests: [{ path: LOOP }] }],
    [["investigate", LOOP], { findings: [{ rule: "n-plus-one", count: 16, fix: { argument: "editor" } }] }],
    [["breakdown", LOOP], { byTable: { length: 2 } }],
    [["nplus1", LOOP], { patterns: [{ count: 16 }] }],
    [["slow", LOOP, "--top", "2"], { queries: { length: 2 } }],
    [["queries", LOOP, "--all"], { queries: Array(17).fill({ runnable: expect.any(String) }) }],
    [["trace", LOOP], { traces: Array(2).fill({ location: { file: "recipes/views/relations.py" } }) }],
    [["fix", LOOP], { patch: expect.stringContaining('select_related("editor")'), expectedQueries: 1 }],
    [["compare", LOOP, `/fixed${LOOP}`], { verdict: expect.anything() }],
    [["show", LOOP, "--body"], { received: { body: expect.stringContaining("cookbooks") } }],
    [["profile", "/banquet/profiled/"], { profiledMs: expect.any(Number) }],
    ...["endpoint", "query", "line", "table"].map((by) => [["endpoints", "--by", by], { by }]),
  ])("%j", async (args, report) => expect(await run(args)).toMatchObject(report));

  test("mcp answers", async () => {
    const { call } = await startServer({ db: server.url("main") });
    expect((await call("investigate_request", { request: LOOP })).text).toContain("select_related");
  });

  test("check fails on the loop", async () => {
    expect(JSON.stringify(await run(["check", "--path", LOOP], { status: 1 }))).toContain("n-plus-one");
  });

  test.each(["live", "analyze"])("explain --%s plans a scan, and advises an index", async (source) => {
    const { plans } = await run(["explain", "/traffic/visitor/", `--${source}`]);
    const advice = { declaration: expect.stringContaining('fields=["visitor"]') };
    expect(plans).toMatchObject([{ source, problem: null, indexes: [{ table: "traffic_pageview", advice }] }]);
    expect(plans[0].plan.includes("actual time=")).toBe(source === "analyze");
  });

  test.each(["/gallery/subqueries/", "/gallery/windows-and-sets/", "/traffic/during-campaigns/"])(
    "explain --analyze reads this release's plans of %s",
    async (path) => {
      const { plans } = await run(["explain", path, "--analyze", "--all"]);
      expect(plans.map(({ source }) => source)).toContain("analyze");
      expect(plans.filter(({ problem }) => /server|cannot be read/.test(problem))).toEqual([]);
    },
  );

  test.each(scans)("its stored plans of $path give the labelled index advice", async ({ path, others }) => {
    const { findings } = await run(["investigate", path], { database: name });
    expect(findings.filter(isIndexRule)).toMatchObject(
      others.filter(isIndexRule).map(({ rule, argument }) => ({ rule, ...(argument && { fix: { argument } }) })),
    );
  });

  test("explain --analyze refuses a recorded UPDATE", async () => {
    const { queries } = oracle().requests.find(({ path }) => path === "/ingredients/restock/");
    const { error } = await run(["explain", String(queries.at(-1).id), "--analyze"], { status: 2 });
    expect(error.code).toBe("refused");
  });

  test("the server refuses a write from the store", async () => {
    const { store } = await openStore(isolated({ db: server.url("main") }));
    onTestFinished(() => store.close());
    expect((await store.explain("DELETE FROM recipes_draft", true)).failure).toContain("read-only transaction");
  });

  test("nothing has changed", async () => expect(await state()).toEqual(before));

  // Last, since the test itself writes.
  test("watch tells of a request as it finishes", async () => {
    await sql(`UPDATE silk_request SET time_taken = NULL, end_time = NULL WHERE path = '${LOOP}'`);
    const args = [launcher, "watch", "--interval", "0.05", "--db", server.url("main")];
    const child = spawn(process.execPath, args, { cwd: appDirectory, env: {} });
    onTestFinished(() => child.kill("SIGKILL"));
    let output = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
    const until = (text) => vi.waitFor(() => expect(output).toContain(text), 30_000);
    await until("Watching");
    await sql(`UPDATE silk_request SET time_taken = 50, end_time = now() WHERE path = '${LOOP}'`);
    await until("N+1");
  });
});
