import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, readdirSync, readFileSync, renameSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { connect } from "../../src/database/connect/connect.ts";
import { openStore } from "../../src/database/connect/open.ts";
import { isolated } from "../connect/support.js";
import { runCli } from "../support/cli.js";
import { scratchSqliteFile } from "../support/recording.js";
import { startWriter, writeOnce } from "./sqlite-writer.js";

const rename = (path) => `UPDATE silk_request SET path = '${path}' WHERE view_name = 'recipes:health'`;
const WAL = "PRAGMA journal_mode = WAL";
/** Root may write anywhere, unless it gives that right up. */
const AS_PLAIN_USER = process.getuid() === 0 ? ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"] : [];

function contentsBeside(file) {
  const hash = (name) =>
    createHash("sha1")
      .update(readFileSync(join(dirname(file), name)))
      .digest("hex");
  return Object.fromEntries(readdirSync(dirname(file)).map((name) => [name, hash(name)]));
}

function writerOn(file, timeout) {
  const writer = startWriter(file, timeout);
  onTestFinished(writer.kill);
  return writer;
}

async function storeOn(db) {
  const opened = await openStore(isolated({ db }));
  onTestFinished(() => opened.store.close());
  return opened;
}

async function sessionOn(db) {
  const { session } = await connect(isolated({ db }));
  onTestFinished(() => session.close());
  return session;
}

/** Each leaves a request to /marked/ that only a complete read can see. */
const STATES = {
  "with a rollback journal": (file) => writeOnce(file, rename("/marked/")),
  "in WAL mode and closed": async (file) => {
    await writeOnce(file, `${WAL}; ${rename("/marked/")}`);
    expect(readdirSync(dirname(file))).toEqual(["db.sqlite3"]);
  },
  "in WAL mode and open": (file) => writerOn(file).run(`${WAL}; ${rename("/marked/")}`),
  "in WAL mode after a crash": async (file) => {
    const writer = writerOn(file);
    await writer.run(`${WAL}; ${rename("/marked/")}`);
    await writer.kill();
  },
};

describe.each(Object.entries(STATES))("a file %s", (_, prepare) => {
  test("is read whole, and no file beside it is changed, made or lost", async () => {
    const file = scratchSqliteFile();
    await prepare(file);
    const before = contentsBeside(file);
    for (const command of ["/marked/", "doctor", "endpoints --by query", "explain /cookbooks/editors/ --live"]) {
      expect(await runCli([...command.split(" "), "--db", file])).toMatchObject({ status: 0 });
    }
    expect(contentsBeside(file)).toEqual(before);
  });

  test("is read in a read-only folder", async () => {
    const file = scratchSqliteFile();
    await prepare(file);
    for (const name of readdirSync(dirname(file))) chmodSync(join(dirname(file), name), 0o444);
    chmodSync(dirname(file), 0o555);
    onTestFinished(() => chmodSync(dirname(file), 0o755));
    const [program, ...args] = [...AS_PLAIN_USER, "touch", `${file}-new`];
    expect(() => execFileSync(program, args, { stdio: "pipe" })).toThrow(/Permission denied/);
    expect(await runCli(["/marked/", "--db", file], { prefix: AS_PLAIN_USER })).toMatchObject({ status: 0 });
  });

  test("refuses every write", async () => {
    const file = scratchSqliteFile();
    await prepare(file);
    const before = contentsBeside(file);
    const session = await sessionOn(file);
    await expect(session.run("DELETE FROM silk_response RETURNING id")).rejects.toMatchObject({ sqlState: "25006" });
    for (const statement of ["DROP TABLE silk_profile", `VACUUM INTO '${file}-2'`, `ATTACH '${file}-3' AS other`]) {
      await expect(session.run(statement)).rejects.toMatchObject({ name: "ServerError" });
    }
    expect(await session.run("SELECT 1 AS one; DELETE FROM silk_response")).toEqual([{ one: "1" }]);
    await session.close();
    expect(contentsBeside(file)).toEqual(before);
  });
});

describe("beside a writer", () => {
  test("an open store holds no lock on a file with a rollback journal", async () => {
    const file = scratchSqliteFile();
    const { store } = await storeOn(file);
    await store.queryGroups({});
    expect(await writerOn(file, 0).run(rename("/later/"))).toBeNull();
    expect(await store.paths()).toContain("/later/");
  });

  test("a long read gives way to a writer, and starts again", async () => {
    const file = scratchSqliteFile();
    const session = await sessionOn(file);
    // Endless, until the writer's change can be seen.
    const reading = session.run(`WITH RECURSIVE n (i) AS (
      SELECT count(*) FROM silk_request WHERE path = '/later/' UNION ALL SELECT i FROM n WHERE i = 0
    ) SELECT max(i) AS renamed FROM n`);
    expect(await writerOn(file).run(rename("/later/"))).toBeNull();
    expect(await reading).toEqual([{ renamed: "2" }]);
  });

  test("in WAL mode a store is one snapshot, and blocks nobody", async () => {
    const file = scratchSqliteFile();
    const writer = writerOn(file, 0);
    await writer.run(`${WAL}; ${rename("/before/")}`);
    const { store, reopen } = await storeOn(file);
    expect(await writer.run(`${rename("/after/")}; PRAGMA wal_checkpoint`)).toBeNull();
    expect(await store.paths()).toContain("/before/");
    await store.close();
    const again = await reopen();
    expect(await again.paths()).toContain("/after/");
    await again.close();
    // Needs the file to itself.
    expect(await writer.run("PRAGMA journal_mode = DELETE")).toBeNull();
  });

  test("a closed WAL file that changes during a report is opened anew", async () => {
    const file = scratchSqliteFile();
    await writeOnce(file, WAL);
    const { store } = await storeOn(file);
    await store.paths();
    await writeOnce(file, `${rename("/later/")}; DROP TABLE traffic_pageview; VACUUM`);
    expect(await store.paths()).toContain("/later/");
  });

  test.each(["DELETE", "WAL"])("neither fails while both keep busy, with journal_mode %s", async (mode) => {
    const file = scratchSqliteFile();
    const writer = writerOn(file);
    await writer.run(`PRAGMA journal_mode = ${mode}; PRAGMA synchronous = OFF; ${rename("/0/")}`);
    let isReading = true;
    const reports = Promise.all(
      ["endpoints --by query", "/api/cookbooks/"].map((command) => runCli([...command.split(" "), "--db", file])),
    ).finally(() => {
      isReading = false;
    });
    const failures = new Set();
    for (let turn = 1; isReading; turn++) failures.add(await writer.run(rename(`/${turn}/`)));
    expect(await reports).toMatchObject([{ status: 0 }, { status: 0 }]);
    expect([...failures]).toEqual([null]);
  });

  test("a lock that is never released ends in a timeout", async () => {
    const file = scratchSqliteFile();
    await writerOn(file).run("BEGIN EXCLUSIVE");
    await expect(storeOn(file)).rejects.toMatchObject({ code: "timeout", message: expect.stringContaining("for 5 s") });
  });

  test("closing ends a running statement and its lock", async () => {
    const file = scratchSqliteFile();
    const session = await sessionOn(file);
    const endless =
      "WITH RECURSIVE n (i) AS (SELECT count(*) FROM silk_request UNION ALL SELECT i FROM n) SELECT max(i) FROM n";
    const outcome = session.run(endless).catch((error) => error);
    const writer = writerOn(file, 0);
    await expect.poll(() => writer.run("BEGIN EXCLUSIVE; COMMIT"), { timeout: 10_000 }).toMatch(/locked/);
    await session.close();
    expect(await outcome).toMatchObject({ name: "ServerError" });
    expect(await writer.run(rename("/later/"))).toBeNull();
  });
});

test.each([
  ["is empty", (file) => truncateSync(file, 0)],
  ["is not a SQLite database", (file) => writeFileSync(file, "version https://git-lfs.github.com/spec/v1\n")],
  ["is cut short: it ends inside its header", (file) => truncateSync(file, 40)],
  ["is cut short: it has 100000 of its", (file) => truncateSync(file, 100_000)],
  ["is damaged", (file) => writeFileSync(file, readFileSync(file).fill(7, 100, 100_000))],
  [
    "is damaged: it holds text that is not UTF-8",
    (file) => writeOnce(file, "UPDATE silk_request SET method = CAST(x'ff' AS text)"),
  ],
  [
    "is not a file",
    (file) => {
      rmSync(file);
      execFileSync("mkfifo", [file]);
    },
  ],
  ["has no Silk tables", (file) => writeOnce(file, "PRAGMA foreign_keys = OFF; DROP TABLE silk_request")],
  [
    "holds a write that was interrupted",
    async (file) => {
      const writer = writerOn(file);
      await writer.run("PRAGMA cache_size = 1; BEGIN; UPDATE silk_sqlquery SET traceback = ''");
      await writer.kill();
    },
  ],
])("a file that %s says so", async (cause, spoil) => {
  const file = scratchSqliteFile();
  await spoil(file);
  const { status, stderr } = await runCli(["find", "--db", file]);
  expect(stderr).toContain(`${file} ${cause}`);
  expect(status).toBe(3);
});

test("a file's name may hold what a URI reads as syntax, and its text a NUL", async () => {
  const file = scratchSqliteFile();
  await writeOnce(file, "UPDATE silk_sqlquery SET query = 'a' || char(0) || 'é'");
  const odd = join(dirname(file), "é #1 ?mode=rwc&%41.db");
  renameSync(file, odd);
  const { store } = await storeOn(odd);
  expect((await store.queries(await store.requestIdOf("query", 1)))[0].text).toBe("a\0é");
});

test("expression and partial indexes are read from their definitions", async () => {
  const file = scratchSqliteFile();
  await writeOnce(
    file,
    `CREATE INDEX "odd (,)" ON recipes_recipe ((substr("title", 1, 3)) DESC, title COLLATE NOCASE) WHERE "minutes" > 5`,
  );
  const { indexes } = (await (await storeOn(file)).store.tuning(["recipes_recipe"])).get("recipes_recipe");
  expect(indexes.find(({ name }) => name === "odd (,)")).toMatchObject({
    predicate: '"minutes" > 5',
    keys: [
      { definition: '(substr("title", 1, 3))', descending: true, serves: ["equal", "range"] },
      { definition: "title", descending: false, serves: ["equal", "range", "prefix"] },
    ],
  });
});
