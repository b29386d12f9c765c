// The faults that take a whole timeout, or need Docker or MariaDB.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { readDump } from "../../scripts/lib/dump.js";
import { loadMariadbRecording, startMariadb, withMariadb } from "../../scripts/lib/mariadb.js";
import { loadRecording, startPostgres, withClient } from "../../scripts/lib/postgres.js";
import { expectInterrupted, expectNoDatabase, PATIENCE, slowDown, startCli } from "../safety/faults.js";
import { mariadbQuery, mariadbUrl, scratchMariadb } from "../support/recording.js";
import { requestTo } from "../support/run.js";
import { docker, engine, startDatabase } from "./support/containers.js";

const scanId = (recording) => String(requestTo("/traffic/visitor/", recording).queries[0].id);
const analyze = (recording, ...flags) => ["explain", scanId(recording), "--analyze", ...flags];
const EXPLAINING =
  "SELECT pid FROM pg_stat_activity WHERE state = 'active' AND query LIKE 'EXPLAIN%' AND backend_type = 'client backend'";

async function slowPostgres(onFinished) {
  const server = await startPostgres({ flags: ["-c", "max_parallel_workers_per_gather=0"] });
  onFinished(server.stop);
  await loadRecording(server, "main");
  const sql = (text) => withClient(server.url("main"), async (client) => (await client.query(text)).rows);
  await sql(slowDown(scanId("main")));
  return { db: server.url("main"), explaining: () => sql(EXPLAINING) };
}

describe.concurrent("Postgres", () => {
  test("runs a statement for too long", async ({ expect, onTestFinished }) => {
    const { db, explaining } = await slowPostgres(onTestFinished);
    const outcome = await startCli(analyze("main", "--db", db)).ended;
    expect(outcome).toMatchObject({ status: 2, stderr: expect.stringContaining("statement timeout") });
    expect(await explaining()).toEqual([]);
  });

  test("stops answering", async ({ expect, onTestFinished }) => {
    const { db, explaining } = await slowPostgres(onTestFinished);
    const { ended } = startCli(analyze("main", "--db", db));
    await expect.poll(explaining, PATIENCE).toHaveLength(1);
    const [{ pid }] = await explaining();
    process.kill(pid, "SIGSTOP");
    expectNoDatabase(await ended.finally(() => process.kill(pid, "SIGCONT")), /no answer within 35 s/);
    await expect.poll(explaining, PATIENCE).toEqual([]);
  });
});

describe.concurrent("MariaDB", () => {
  const analyzing = (url, database) => async () =>
    (
      await withMariadb(url, (connection) =>
        connection.query("SELECT 1 FROM information_schema.processlist WHERE info LIKE 'ANALYZE%' AND db = ?", [
          database,
        ]),
      )
    )[0];

  test("is killed in the middle of a read", async ({ expect, onTestFinished }) => {
    const server = await startMariadb();
    onTestFinished(server.stop);
    await loadMariadbRecording(server);
    const db = server.url("mariadb");
    await withMariadb(db, (connection) => connection.query(slowDown(scanId("mariadb"), "`")));
    const { ended } = startCli(analyze("mariadb", "--db", db));
    await expect.poll(analyzing(db, "mariadb"), PATIENCE).toHaveLength(1);
    await server.stop();
    expectNoDatabase(await ended, /Reading the database failed/);
  });

  test("gets Ctrl-C during explain --analyze", async ({ expect }) => {
    const database = await scratchMariadb("mariadb");
    await mariadbQuery(database, slowDown(scanId("mariadb"), "`"));
    const { ended, pressCtrlC } = startCli(analyze("mariadb", "--db", mariadbUrl(database)));
    await expect.poll(analyzing(mariadbUrl(), database), PATIENCE).toHaveLength(1);
    pressCtrlC();
    expectInterrupted(await ended);
    await expect.poll(analyzing(mariadbUrl(), database), { timeout: 10_000 }).toEqual([]);
  });

  test("has a table locked", async () => {
    const db = mariadbUrl(await scratchMariadb("mariadb"));
    await withMariadb(db, async (holder) => {
      await holder.query("LOCK TABLES silk_sqlquery WRITE");
      expectNoDatabase(await startCli(["last", "--db", db]).ended, /stayed locked for 5 s/);
    });
  });

  test("lets the account read only Silk's tables, on one connection", async ({ expect }) => {
    const database = await scratchMariadb("mariadb");
    const account = `${database}@'127.0.0.1'`;
    const grants = ["request", "response", "sqlquery"].map((table) => `GRANT SELECT ON silk_${table} TO ${account};`);
    await mariadbQuery(
      database,
      `CREATE USER ${account} IDENTIFIED BY 'pw' WITH MAX_USER_CONNECTIONS 1; ${grants.join(" ")}`,
    );
    const db = mariadbUrl(database).replace(/\/\/.*@/, `//${database}:pw@`);
    const investigate = () => startCli(["/cookbooks/editors/", "--db", db]).ended;
    expect(await investigate()).toMatchObject({ status: 0, stdout: expect.stringContaining("N+1") });
    await withMariadb(db, async () => expectNoDatabase(await investigate(), /Cannot connect.*max_user_connections/));
  });
});

describe("through docker exec", () => {
  let database;
  beforeAll(async () => {
    database = await startDatabase("faulty", {
      statements: `${readDump("main")}\n${slowDown(scanId("main"))}`,
      customise: (builder) => builder.withCommand(["-c", "max_parallel_workers_per_gather=0"]),
    });
  });
  afterAll(() => database.stop());
  const start = () => startCli(analyze("main", "--container", "faulty"), { env: engine.env });
  const busy = () =>
    database.psql(
      "SELECT count(*) FROM pg_stat_activity WHERE state = 'active' AND now() - query_start > '1 s' AND pid <> pg_backend_pid()",
    );
  const processes = () => docker(["top", "faulty"]);

  test("Ctrl-C cancels explain --analyze", async () => {
    const { ended, pressCtrlC } = start();
    await expect.poll(busy, PATIENCE).toBe("1");
    pressCtrlC();
    expectInterrupted(await ended);
    await expect.poll(processes, { timeout: 10_000 }).not.toContain("psql");
  });

  test("Docker hangs, before one command and in the middle of another", async () => {
    const daemon = Number(readFileSync(join(engine.env.HOME, "docker.pid"), "utf8"));
    const resume = () => void process.kill(daemon, "SIGCONT");
    onTestFinished(resume);
    const running = start();
    await expect.poll(busy, PATIENCE).toBe("1");
    process.kill(daemon, "SIGSTOP");
    expectNoDatabase(await start().ended, /docker cannot list containers: no answer within 8 s/);
    expectNoDatabase(await running.ended, /no answer within 35 s/);
    resume();
    await expect.poll(processes, PATIENCE).not.toContain("psql");
  });

  test("the container is killed in the middle of a read", async () => {
    const { ended } = start();
    await expect.poll(busy, PATIENCE).toBe("1");
    docker(["kill", "faulty"]);
    expectNoDatabase(await ended, /Reading the database failed/);
  });
});
