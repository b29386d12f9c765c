// Silk routed to a SQLite file of its own, from an app on another database.
import { expect, onTestFinished, test } from "vitest";
import { withSqlite } from "../../scripts/lib/sqlite.js";
import { openStore } from "../../src/database/connect/open.ts";
import { isolated } from "../connect/support.js";
import { runCli } from "../support/cli.js";
import {
  appDirectory,
  databaseUrl,
  query,
  scratchDatabase,
  scratchSqliteFile,
  sqliteFile,
} from "../support/recording.js";

/** A file with only Silk's tables, which hold what Postgres recorded for one request. */
async function routedFromPostgres(path) {
  const file = scratchSqliteFile();
  const recorded = await query(
    "main",
    "SELECT q.* FROM silk_sqlquery q JOIN silk_request r ON r.id = request_id WHERE path = $1 ORDER BY q.id",
    [path],
  );
  withSqlite(file, (database) => {
    const others = database
      .prepare("SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT GLOB 's[iq]l*'")
      .all();
    database.exec(
      `PRAGMA foreign_keys = OFF; PRAGMA synchronous = OFF; DELETE FROM silk_sqlquery; ${others.map(({ name }) => `DROP TABLE "${name}";`).join("")}`,
    );
    const insert =
      database.prepare(`INSERT INTO silk_sqlquery (query, time_taken, traceback, analysis, identifier, request_id)
      SELECT ?, ?, ?, ?, -1, id FROM silk_request WHERE path = ?`);
    for (const row of recorded) insert.run([row.query, row.time_taken, row.traceback, row.analysis, path]);
  });
  return file;
}

async function open(flags) {
  const opened = await openStore(isolated(flags));
  onTestFinished(() => opened.store.close());
  return opened;
}

test("the catalog and live plans come from the app's engine", async () => {
  const db = await routedFromPostgres("/cookbooks/editors/");
  const args = ["explain", "/cookbooks/editors/", "--analyze", "--db", db, "--app-db", databaseUrl()];
  const { status, stdout, stderr } = await runCli(args, { cwd: appDirectory });
  expect(stderr).toMatch(/with the app's tables in postgres:\/\/\w+@.*\/main/);
  expect(stdout).toContain("actual time");
  expect(status).toBe(0);

  const store = await (await open({ db, appDb: databaseUrl() })).reopen();
  onTestFinished(() => store.close());
  expect([store.engine.name, (await store.catalog(["recipes_cook"])).size]).toEqual(["postgres", 1]);
});

test("without the flag, the stored plans tell the app's engine", async () => {
  const { store } = await open({ db: await routedFromPostgres("/cookbooks/editors/") });
  expect(store.engine.name).toBe("postgres");
  expect((await store.explain("SELECT 1", false)).failure).toContain("--app-db");
});

test("a bare name is on Silk's server, and a file may stand beside a server", async () => {
  const silk = await scratchDatabase("main");
  await query(silk, "DROP TABLE recipes_cook CASCADE");
  const tables = async (appDb) =>
    (await (await open({ db: databaseUrl(silk), appDb })).store.catalog(["recipes_cook"])).size;
  expect([await tables(undefined), await tables("main"), await tables(sqliteFile())]).toEqual([0, 1, 1]);
});

test("a failure names the flag", async () => {
  const { status, stderr } = await runCli(["last", "--db", sqliteFile(), "--app-db", "gone.sqlite3"]);
  expect(stderr).toMatch(/--app-db: .*gone.sqlite3 does not exist/);
  expect(status).toBe(3);
  const notSqlite = await runCli(["last", "--db", sqliteFile(), "--app-db", `sqlite:///${appDirectory}/manage.py`]);
  expect(notSqlite.stderr).toContain("Name the file that DATABASES names, with --app-db.");
});
