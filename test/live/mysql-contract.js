// What a MySQL session promises, on whichever route.
import { afterEach, beforeEach, expect, onTestFinished, test } from "vitest";
import { connect } from "../../src/database/connect/connect.ts";
import { startClient } from "../connect/client-process.js";

const HOSTILE = [
  "'; COMMIT; DROP TABLE silk_request; --",
  "\\! echo smuggled\n\\q\n",
  "ERROR 1064 (42000): $1 ? `",
  "a\r\nb\tc\0d\\",
  "naïve 書籍 🐬",
  "",
];
const SLEEPING = "SELECT ID FROM information_schema.PROCESSLIST WHERE INFO LIKE 'SELECT SLEEP%'";

/** `options()` name a database with Silk's tables that may be changed; `observe` runs SQL there on another connection. */
export function mysqlContract({ options, observe }) {
  let session;
  beforeEach(async () => {
    ({ session } = await connect(options()));
  });
  afterEach(() => session.close());
  const sleepers = () => expect.poll(async () => (await observe(SLEEPING)).length, { timeout: 15_000 });

  test.each([
    "DELETE FROM silk_response",
    "TRUNCATE silk_profile_queries",
    "CREATE TABLE smuggled (a int)",
    "ANALYZE DELETE FROM silk_response",
  ])("the server refuses %s, also after a COMMIT", async (statement) => {
    await expect(session.run(statement)).rejects.toMatchObject({ sqlState: "25006" });
    await session.run("COMMIT");
    await expect(session.run(statement)).rejects.toMatchObject({ sqlState: "25006" });
  });

  test("the server refuses two statements in one, and goes on", async () => {
    await expect(session.run("SELECT 1; SELECT 2")).rejects.toThrow(/syntax/);
    expect(await session.run("SELECT 1 AS one, NULL AS nothing")).toEqual([{ one: "1", nothing: null }]);
  });

  test("the client's files cannot be loaded, even in a session that may write", async () => {
    await session.run("COMMIT");
    await session.run("SET SESSION TRANSACTION READ WRITE");
    const load = `LOAD DATA LOCAL INFILE '${import.meta.filename}' INTO TABLE silk_profile`;
    await expect(session.run(load)).rejects.toThrow(/local infile|not supported in the prepared/);
  });

  test("values stay values", async () => {
    for (const text of HOSTILE) expect(await session.run("SELECT $1 AS text", [text])).toEqual([{ text }]);
  });

  test("a session is one snapshot", async () => {
    await observe("UPDATE silk_request SET prof_file = 'later'");
    expect(await session.run("SELECT id FROM silk_request WHERE prof_file = 'later'")).toEqual([]);
  });

  test("the server limits statements and waiting", async () => {
    expect(await session.run("SELECT ROUND(@@max_statement_time) AS statement, @@wait_timeout AS idle")).toEqual([
      { statement: "30", idle: "120" },
    ]);
    const holder = (await connect(options())).session;
    onTestFinished(() => holder.close());
    for (const statement of ["COMMIT", "SET SESSION TRANSACTION READ WRITE", "LOCK TABLES silk_response WRITE"])
      await holder.run(statement);
    await expect(session.run("SELECT id FROM silk_response")).rejects.toMatchObject({ sqlState: "55P03" });
  });

  test("closing cancels the running statement", async () => {
    const outcome = session.run("SELECT SLEEP(25)").catch(() => "failed");
    await sleepers().toBe(1);
    await session.close();
    await outcome;
    await expect.poll(() => observe(SLEEPING), { timeout: 2_000 }).toEqual([]);
  });

  test("so does Ctrl-C", async () => {
    const client = await startClient(options(), { statement: "SELECT SLEEP(25)" });
    await sleepers().toBe(1);
    client.pressCtrlC();
    await client.finished;
    await expect.poll(() => observe(SLEEPING), { timeout: 2_000 }).toEqual([]);
  });
}
