import { beforeAll, describe, expect, test } from "vitest";
import { runCli } from "../support/cli.js";
import { databaseUrl, query, scratchDatabase } from "../support/recording.js";
import { inspect, inspectJson, requestTo } from "../support/run.js";

const NO_SUCH_ID = "00000000-0000-4000-8000-000000000000";

async function expectFailure(run, status, code, cause) {
  const [text, json] = await Promise.all([run([]), run(["--json"])]);
  expect([text.status, text.stdout]).toEqual([status, ""]);
  expect(text.stderr).toMatch(cause);
  expect(text.stderr).not.toMatch(/^\s+at /m);
  expect(text.stderr.length).toBeLessThan(1000);
  expect([json.status, JSON.parse(json.stdout)]).toEqual([
    status,
    {
      schemaVersion: 1,
      error: {
        code,
        message: expect.stringMatching(cause),
        next: expect.stringMatching(/\w/),
        details: expect.any(Array),
      },
    },
  ]);
}

test.each([
  [[NO_SUCH_ID], "not-found", /No request has the id/],
  [["trace", "99999999"], "not-found", /No query or request/],
  [["a"], "ambiguous", /Several request ids start with a/],
  [["https://example.com/docs/intro"], "not-found", /is not a Silk URL/],
  [["http://localhost:8000/silk/requests/"], "usage", /names no request/],
  [["queries", `/silk/request/${requestTo("/health/").id}/sql/1/`], "not-found", /has no query 1/],
  [["breakdown", "the books page"], "usage", /is not a request id/],
  [["brekdown", "last"], "usage", /Unknown command/],
  [["trace"], "usage", /Missing required argument/],
  [["find", "--limit", "0"], "usage", /whole number from 1/],
  [["find", "--since", "03/04/2026"], "usage", /ambiguous/],
  [["find", "--path", "/nothing-like-this/"], "not-found", /No recorded request matches/],
  [["last", "--source", "no-such-folder"], "usage", /is not a folder/],
])("%j is exit 2", (args, code, cause) => expectFailure((more) => inspect([...args, ...more]), 2, code, cause));

describe("an unusable database is exit 3:", () => {
  const withDb = (url) => (more) => runCli(["last", "--db", url, ...more]);
  const as = (user, password, database = "main") =>
    Object.assign(new URL(databaseUrl(database)), { username: user, password }).href;

  test("none at all", () => expectFailure((more) => runCli(["last", ...more]), 3, "no-database", /database|connect/i));

  test("a wrong password", async () => {
    await expectFailure(withDb(as("postgres", "wrong-hunter2")), 3, "authentication", /password/);
    expect((await withDb(as("postgres", "wrong-hunter2"))(["--debug"])).stderr).not.toContain("hunter2");
  });

  test("no Silk tables", async () =>
    expectFailure(withDb(databaseUrl(await scratchDatabase())), 3, "no-silk-tables", /Silk|silk_request/));

  test("a missing privilege", async () => {
    await query("main", "CREATE ROLE cli_stranger LOGIN PASSWORD 'pw'");
    await expectFailure(withDb(as("cli_stranger", "pw")), 3, "permission", /silk_request/);
  });
});

test("--debug adds a stack trace that names the source", async () => {
  expect((await inspect([NO_SUCH_ID, "--debug"])).stderr).toMatch(/at .*src\/reports\/resolve\.ts:\d+/);
});

describe("what is absent is said:", () => {
  let database;
  const { id, queries } = requestTo("/cookbooks/editors/");
  const notes = async (target, options) => (await inspectJson([target], options)).notes.join("\n");
  beforeAll(async () => {
    database = await scratchDatabase("main");
  });

  test("an unfinished request", async () => {
    const { request, notes: said } = await inspectJson(["/exports/stuck/"]);
    expect(request).toMatchObject({ status: null, totalMs: null });
    expect(said.join()).toContain("never finished");
  });

  test("a view that only inserts", async () => expect(await notes("/drafts/import/")).toContain("INSERTs"));

  test("an older schema", async () =>
    expect(await notes("/cookbooks/editors/", { database: "legacy" })).toContain("stores no plans"));

  test("NULLs, and a query and a plan that cannot be parsed, which cost only their own detail", async () => {
    await query(
      database,
      "UPDATE silk_sqlquery SET time_taken = NULL, start_time = NULL, analysis = NULL WHERE id = $1",
      [queries[1].id],
    );
    await query(
      database,
      "UPDATE silk_sqlquery SET query = 'VACUUM ((( ''', analysis = '[{ broken', traceback = '' WHERE id = $1",
      [queries[0].id],
    );
    const report = await inspectJson([id], { database });
    expect(report.findings).toMatchObject([{ rule: "n-plus-one", count: queries.length - 1 }]);
    expect(report.notes.join("\n")).toMatch(/no time recorded[\s\S]*could not be split[\s\S]*no traceback/);
    expect((await inspectJson(["explain", String(queries[0].id)], { database })).plans[0].problem).toContain(
      "cannot be read",
    );
    for (const command of ["breakdown", "nplus1", "slow", "queries", "explain", "trace"]) {
      expect(await inspect([command, id, "--all"], { database })).toMatchObject({
        status: 0,
        stdout: expect.not.stringMatching(/undefined|NaN/),
      });
    }
  });

  test("Silk in another schema, and without the app's tables", async () => {
    await query(
      database,
      'ALTER SCHEMA public RENAME TO "Tenant One"; DROP TABLE "Tenant One".recipes_cook, "Tenant One".recipes_recipe CASCADE',
    );
    const report = await inspectJson(["/recipes/credits/"], { database });
    expect(report.findings.map(({ rule }) => rule)).toEqual(["n-plus-one", "n-plus-one"]);
    expect(report.notes.join()).toContain("not in this database");
  });

  test("an empty table", async () => {
    await query(database, 'TRUNCATE "Tenant One".silk_request CASCADE');
    for (const args of [["last"], ["find"]])
      await expectFailure((more) => inspect([...args, ...more], { database }), 2, "not-found", /no requests/);
  });
});
