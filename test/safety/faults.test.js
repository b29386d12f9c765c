// The faults that end within seconds. Those that take a whole timeout, Docker or MariaDB are in test/live.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "vitest";
import { loadRecording, startPostgres, withClient } from "../../scripts/lib/postgres.js";
import { withSqlite } from "../../scripts/lib/sqlite.js";
import { databaseUrl, query, scratchDatabase, scratchSqliteFile } from "../support/recording.js";
import { requestTo } from "../support/run.js";
import { expectInterrupted, expectNoDatabase, PATIENCE, slowDown, startCli } from "./faults.js";

const loop = requestTo("/cookbooks/editors/");
const scan = requestTo("/traffic/visitor/");
const scanId = String(scan.queries[0].id);
const inspect = (db, ...args) => startCli([...args, "--db", db]).ended;
const rulesOf = ({ stdout }) => JSON.parse(stdout).findings.map(({ rule }) => rule);
const sql = (url, text) => withClient(url, async (client) => (await client.query(text)).rows);
const backends = (url, where = "true") =>
  sql(
    url,
    `SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()
            AND backend_type = 'client backend' AND ${where}`,
  );

async function roleOn(database, tables, options = "") {
  await query(
    database,
    `CREATE ROLE ${database} LOGIN PASSWORD 'pw' ${options}; GRANT SELECT ON ${tables} TO ${database}`,
  );
  return databaseUrl(database).replace(/\/\/.*@/, `//${database}:pw@`);
}

describe.concurrent("Postgres", () => {
  test("is killed in the middle of a read", async ({ expect, onTestFinished }) => {
    const server = await startPostgres();
    onTestFinished(server.stop);
    await loadRecording(server, "main");
    const db = server.url("main");
    await sql(
      db,
      `ALTER TABLE silk_sqlquery RENAME TO stored;
      CREATE VIEW silk_sqlquery AS SELECT * FROM stored WHERE (SELECT pg_sleep(60)) IS NOT NULL`,
    );
    const { ended } = startCli([loop.id, "--db", db]);
    await expect.poll(() => backends(db, "wait_event = 'PgSleep'"), PATIENCE).toHaveLength(1);
    await server.stop();
    expectNoDatabase(await ended, /Reading the database failed.*\n.*doctor/);
  });

  test("is a hot standby", async ({ expect, onTestFinished }) => {
    const server = await startPostgres({ flags: ["-c", "wal_level=replica"] });
    onTestFinished(server.stop);
    await loadRecording(server, "main");
    writeFileSync(join(server.directory, "standby.signal"), "");
    await server.restart();
    const db = server.url("main");
    expect(await sql(db, "SELECT pg_is_in_recovery() AS standby")).toEqual([{ standby: true }]);
    expect(rulesOf(await inspect(db, scan.id, "--json"))).toEqual(["missing-index"]);
    expect(await inspect(db, "explain", scanId, "--analyze")).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("actual time"),
    });
    for (const command of ["doctor", "endpoints"]) expect(await inspect(db, command)).toMatchObject({ status: 0 });
  });

  test("refuses more connections", async () => {
    const db = await roleOn(await scratchDatabase(), "pg_class", "CONNECTION LIMIT 0");
    expectNoDatabase(await inspect(db, "last"), /Cannot connect.*too many connections.*\nTry again/);
  });

  test("has one of Silk's tables locked", async ({ expect }) => {
    const db = databaseUrl(await scratchDatabase("main"));
    await withClient(db, async (holder) => {
      await holder.query("BEGIN; LOCK silk_sqlquery");
      expectNoDatabase(await inspect(db, loop.id), /stayed locked for 5 s/);
      await expect.poll(() => backends(db), PATIENCE).toHaveLength(1);
    });
  });

  test("has one of the app's tables locked, which costs only the live plan", async ({ expect }) => {
    const db = databaseUrl(await scratchDatabase("main"));
    await withClient(db, async (holder) => {
      await holder.query("BEGIN; LOCK traffic_pageview");
      const [report, live] = await Promise.all([inspect(db, scan.id), inspect(db, "explain", scanId, "--live")]);
      expect(report).toMatchObject({ status: 0, stdout: expect.stringContaining("traffic_pageview") });
      expect(live).toMatchObject({ status: 2, stderr: expect.stringContaining("lock timeout") });
    });
  });

  test("lets the role read only Silk's tables, and only the three that matter", async ({ expect }) => {
    const database = await scratchDatabase("main");
    const db = await roleOn(database, "silk_request, silk_response, silk_sqlquery");
    expect(rulesOf(await inspect(db, loop.id, "--json"))).toEqual(["n-plus-one"]);
    expect(rulesOf(await inspect(db, scan.id, "--json"))).toEqual(["missing-index"]);
    expect(await inspect(db, "doctor")).toMatchObject({ status: 0 });
    expect(await inspect(db, "explain", scanId, "--live")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("permission denied for table traffic_pageview"),
    });
    expectNoDatabase(await inspect(db, "profile", loop.id), /permission denied for table silk_profile.*\nGrant/);
    await query(database, `GRANT SELECT ON silk_profile, silk_profile_queries TO ${database}`);
    expect(await inspect(db, "profile", loop.id)).toMatchObject({ status: 0 });
    await query(database, `REVOKE SELECT ON silk_sqlquery FROM ${database}`);
    expectNoDatabase(await inspect(db, loop.id), /GRANT SELECT ON public.silk_sqlquery/);
  });

  test("gets Ctrl-C during explain --analyze", async ({ expect }) => {
    const db = databaseUrl(await scratchDatabase("main"));
    await sql(db, slowDown(scanId));
    const { ended, pressCtrlC } = startCli(["explain", scanId, "--analyze", "--db", db]);
    await expect.poll(() => backends(db, "state = 'active' AND query LIKE 'EXPLAIN%'"), PATIENCE).toHaveLength(1);
    pressCtrlC();
    expectInterrupted(await ended);
    // Well before the statement's own timeout would end it.
    await expect.poll(() => backends(db), { timeout: 10_000 }).toEqual([]);
  });
});

test("SQLite gets Ctrl-C during a long read", async ({ expect }) => {
  const db = scratchSqliteFile();
  const write = (script) => withSqlite(db, (database) => void database.exec(script));
  write(`ALTER TABLE silk_profile RENAME TO stored; CREATE VIEW silk_profile AS SELECT * FROM stored
    WHERE (SELECT count(*) FROM traffic_pageview a, traffic_pageview b, traffic_pageview c WHERE a.id + b.id > c.id)`);
  let refusals = 0;
  // The reads before the statement each hold the lock for a moment only.
  const refusalsInARow = () => {
    try {
      write("BEGIN EXCLUSIVE; COMMIT");
      refusals = 0;
    } catch {
      refusals += 1;
    }
    return refusals;
  };
  const { ended, pressCtrlC } = startCli(["profile", "/banquet/profiled/", "--db", db]);
  await expect.poll(refusalsInARow, PATIENCE).toBeGreaterThan(20);
  pressCtrlC();
  expectInterrupted(await ended);
  expect(refusalsInARow()).toBe(0);
});
