// What a Session promises, on whichever route.
import { afterEach, beforeEach, expect, test } from "vitest";
import { connect } from "../../src/database/connect/connect.ts";
import { startClient } from "./client-process.js";

const HOSTILE = [
  "'; COMMIT; CREATE TABLE smuggled (); --",
  "\\! echo smuggled\n\\q\n",
  "\n\\gexec\n\\.\n`echo smuggled` :DBNAME :'USER' :{?ERROR}",
  "$open$; $$ $& {name} {statement} {parameters} %s %L \\",
  "line\r\nbreak\ttab\u001b[2J ",
  "naïve 書籍 🐘 \u2028 \ufffe \ufdd0",
  "NULL",
  "\n",
  "",
];

/** `options()` name a database with Silk's tables; `observe` runs SQL there on another connection. */
export function sessionContract({ options, observe }) {
  let session;
  beforeEach(async () => {
    ({ session } = await connect(options()));
  });
  afterEach(() => session.close());

  async function failure(statement, parameters) {
    await session.run("SAVEPOINT attempt");
    const error = await session.run(statement, parameters).then(
      () => expect.unreachable(`the server accepted ${statement}`),
      (rejection) => rejection,
    );
    await session.run("ROLLBACK TO SAVEPOINT attempt");
    return error;
  }

  test.each([
    "DELETE FROM silk_request",
    "UPDATE silk_request SET path = '' RETURNING id",
    "WITH gone AS (DELETE FROM silk_request RETURNING id) SELECT * FROM gone",
    "EXPLAIN ANALYZE DELETE FROM silk_request",
    "CREATE TABLE smuggled ()",
    "TRUNCATE silk_request",
  ])("the server refuses the write %s", async (statement) => {
    expect(await failure(statement)).toMatchObject({ name: "ServerError", sqlState: "25006" });
  });

  test("the transaction cannot be made writable", async () => {
    expect((await failure("SET TRANSACTION READ WRITE")).sqlState).toMatch(/^25/);
    await expect(session.run("SET TRANSACTION READ WRITE")).rejects.toMatchObject({ sqlState: "25001" });
  });

  test("nothing runs after a COMMIT", async () => {
    await expect(session.run("COMMIT")).rejects.toMatchObject({ name: "ServerError" });
    await expect(session.run("CREATE TABLE smuggled ()")).rejects.toMatchObject({ name: "ServerError" });
    expect(await observe("SELECT to_regclass('smuggled') AS found")).toEqual([{ found: null }]);
  });

  test.each([
    ["SELECT 1; SELECT 2", []],
    ["SELECT $1::int; SELECT 2", [1]],
    ["SELECT 1; COMMIT; CREATE TABLE smuggled ()", []],
    ["EXPLAIN SELECT 1; COMMIT", []],
    ["SAVEPOINT a; COMMIT", []],
  ])("the server refuses the several statements %s", async (statement, parameters) => {
    expect((await failure(statement, parameters)).sqlState).toMatch(/^42(601|P11)$/);
    expect(await session.run("SHOW transaction_read_only")).toEqual([{ transaction_read_only: "on" }]);
  });

  test.each(HOSTILE)("%j stays text in a parameter, a literal, a plan and an error", async (text) => {
    const literal = `'${text.replaceAll("'", "''")}'`;
    expect(await session.run(`SELECT $1::text AS bound, ${literal} AS literal`, [text])).toEqual([
      { bound: text, literal: text },
    ]);
    const plan = await session.run(`EXPLAIN SELECT * FROM silk_request WHERE path = ${literal}`);
    expect(plan.map((row) => row["QUERY PLAN"]).join("\n")).toContain(literal);
    const error = await failure(`SELECT ${literal}::int`);
    expect(error).toMatchObject({ sqlState: "22P02", message: expect.stringContaining(`"${text}"`) });
  });

  test("values arrive as text, and parameters take the type of their place", async () => {
    const statement = "-- a; comment\nSELECT 1 + $1 AS sum, true AS flag, $2::text AS nothing, '' AS empty LIMIT $3;\n";
    expect(await session.run(statement, [2, null, 5])).toEqual([{ sum: "3", flag: "t", nothing: null, empty: "" }]);
    expect(await session.run("SELECT 1 WHERE false")).toEqual([]);
  });

  test("overlapping calls run in order", async () => {
    const [, [shown]] = await Promise.all([
      session.run("SELECT set_config('search_path', $1, true)", ["elsewhere"]),
      session.run("SHOW search_path"),
    ]);
    expect(shown).toEqual({ search_path: "elsewhere" });
  });

  test("carries 100,000 rows", async () => {
    const rows = await session.run("SELECT n, repeat('é', 50) AS text FROM generate_series(1, $1::int) n", [100_000]);
    expect(rows).toHaveLength(100_000);
    expect(rows.every((row, index) => row.n === String(index + 1) && row.text === "é".repeat(50))).toBe(true);
  });

  test("the transaction has one snapshot and time limits", async () => {
    const [{ settings }] = await session.run(`SELECT concat_ws(', ', current_setting('transaction_isolation'),
      current_setting('statement_timeout'), current_setting('lock_timeout'),
      current_setting('idle_in_transaction_session_timeout'), current_setting('jit')) AS settings`);
    expect(settings).toBe("repeatable read, 30s, 5s, 2min, off");
  });

  const sleepers = () =>
    observe("SELECT 1 AS one FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND datname = current_database()");

  test("Ctrl-C cancels the running statement", async () => {
    const client = await startClient(options(), { statement: "SELECT pg_sleep(25)" });
    await expect.poll(sleepers, { timeout: 10_000 }).toHaveLength(1);
    client.pressCtrlC();
    expect(await client.finished).toMatchObject({ signal: "SIGINT" });
    await expect.poll(sleepers).toEqual([]);
  });

  test("closing cancels the running statement", async () => {
    const sleep = session.run("SELECT pg_sleep(25)").catch((error) => error);
    await expect.poll(sleepers, { timeout: 10_000 }).toHaveLength(1);
    await session.close();
    expect(await sleep).toMatchObject({ sqlState: "57014" });
    expect(await sleepers()).toEqual([]);
    await expect(session.run("SELECT 1")).rejects.toMatchObject({ sqlState: null });
  });

  test("a lost connection is an error", async () => {
    const [{ pid }] = await session.run("SELECT pg_backend_pid() AS pid");
    await observe(`SELECT pg_terminate_backend(${pid}, 5000) AS ended`);
    await expect(session.run("SELECT 1")).rejects.toMatchObject({ name: "ServerError" });
  });
}
