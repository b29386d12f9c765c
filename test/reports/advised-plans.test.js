import { beforeAll, describe, expect, test } from "vitest";
import { withSqlite } from "../../scripts/lib/sqlite.js";
import { advisedPlansSuite } from "../dialects/advised-plans-suite.js";
import { startServer } from "../mcp/support.js";
import { runCli } from "../support/cli.js";
import { openContext } from "../support/context.js";
import { databaseUrl, query, scratchDatabase, scratchSqliteFile } from "../support/recording.js";
import { inspect, requestTo } from "../support/run.js";

const firstLike = (path, pattern, recording) =>
  requestTo(path, recording).queries.find(({ executed }) => pattern.test(executed)).id;
const SELECT = firstLike("/traffic/campaign/", /^SELECT/);
const UPDATE = firstLike("/gallery/postgres/ranges/", /^UPDATE/);
const LOCKING = firstLike("/gallery/postgres/clauses/", /FOR UPDATE/);
const UNCERTAIN = firstLike("/gallery/identifiers/", /blob/);
const SLOW = "UPDATE silk_sqlquery SET time_taken = 900";

/** Of the finding that calls this query slow. */
const adviceIn = ({ findings }, id) =>
  findings.find(({ rule, queryIds }) => rule === "slow-query" && queryIds.includes(id)).fix.summary;
const adviceOn = async (db, id) =>
  adviceIn(JSON.parse((await runCli(["investigate", String(id), "--all", "--json", "--db", db])).stdout), id);

describe("on Postgres", () => {
  let planned;
  let unplanned;
  beforeAll(async () => {
    [planned, unplanned] = await Promise.all([scratchDatabase("main"), scratchDatabase("main")]);
    const ids = [[SELECT, UPDATE, LOCKING, UNCERTAIN]];
    await query(planned, `${SLOW} WHERE id = ANY($1)`, ids);
    await query(unplanned, `${SLOW}, analysis = NULL WHERE id = ANY($1)`, ids);
  });

  advisedPlansSuite(() => openContext(), { canAnalyze: true });

  test("--analyze is advised for a slow SELECT, in the reader's words", async () => {
    expect(await adviceOn(databaseUrl(planned), SELECT)).toContain(`\`explain ${SELECT} --analyze\` measures it`);
    const { call } = await startServer({ db: databaseUrl(planned) });
    expect(adviceIn((await call("investigate_request", { request: String(SELECT) })).data, SELECT)).toContain(
      `inspect_query {"query":${SELECT},"plan":"analyze"}, on a server started with --analyze, measures it`,
    );
  });

  test.each([
    ["an UPDATE", UPDATE],
    ["a SELECT that locks", LOCKING],
    ["a statement that is not certain", UNCERTAIN],
  ])("--analyze is not advised for %s", async (_, id) => {
    expect(await adviceOn(databaseUrl(planned), id)).toMatch(/^Cannot tell why: nothing stands out[^`]*$/);
  });

  test("--live is advised only for a certain statement", async () => {
    const database = unplanned;
    expect(await adviceOn(databaseUrl(database), SELECT)).toContain(`\`explain ${SELECT} --live\` makes one`);
    expect(await adviceOn(databaseUrl(database), UNCERTAIN)).not.toContain("--live");
    expect((await inspect(["explain", String(UNCERTAIN)], { database })).stdout).toContain("Silk stored no plan.");
    const refusal = async (id) => (await inspect(["explain", String(id), "--analyze"])).stderr;
    expect(await refusal(UPDATE)).toContain("--live plans");
    expect(await refusal(UNCERTAIN)).toMatch(/shows the stored plan\.\n$/);
  });

  test("explain ends on --analyze only while the table is there", async () => {
    const explain = async () => (await inspect(["explain", "/traffic/visitor/"], { database: unplanned })).stdout;
    expect(await explain()).toMatch(/next +silk-inspect explain \d+ --analyze/);
    await query(unplanned, "DROP TABLE traffic_pageview CASCADE");
    expect(await explain()).toMatch(/found .*traffic_pageview.*next +silk-inspect trace \d+/s);
  });
});

test("on SQLite --analyze is never advised", async () => {
  const db = scratchSqliteFile();
  const id = firstLike("/traffic/campaign/", /^SELECT/, "sqlite");
  withSqlite(db, (copy) => copy.exec(`${SLOW} WHERE id = ${id}`));
  expect(await adviceOn(db, id)).toMatch(/^Cannot tell why: nothing stands out[^`]*$/);
  const explain = async (...flags) => (await runCli(["explain", "/traffic/visitor/", "--db", db, ...flags])).stdout;
  expect(await explain()).toMatch(/found .*traffic_pageview.*next +silk-inspect trace \d+/s);
  expect(await explain("--analyze")).toContain(
    "SQLite cannot measure the steps of a plan; --live gives the plan alone",
  );
});
