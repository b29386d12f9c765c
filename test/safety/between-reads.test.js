// Silk goes on working while a report is read. The change is made before each read of the store in turn.
import { describe, expect, test } from "vitest";
import { withSqlite } from "../../scripts/lib/sqlite.js";
import { explain } from "../../src/reports/explain.ts";
import { investigate } from "../../src/reports/investigate.ts";
import { profile } from "../../src/reports/profile.ts";
import { queries } from "../../src/reports/queries.ts";
import { show } from "../../src/reports/show.ts";
import { openContext } from "../support/context.js";
import { databaseUrl, query, scratchDatabase, scratchSqliteFile } from "../support/recording.js";
import { requestTo } from "../support/run.js";

const TABLES = ["silk_request", "silk_response", "silk_sqlquery", "silk_profile", "silk_profile_queries"];
const ENGINES = {
  async postgres() {
    const name = await scratchDatabase("main");
    return { recording: "main", db: databaseUrl(name), run: (sql) => query(name, sql) };
  },
  sqlite: () => sqlite("DELETE"),
  "sqlite with a log": () => sqlite("WAL"),
};

function sqlite(mode) {
  const db = scratchSqliteFile();
  const run = (sql) => withSqlite(db, (database) => void database.exec(`PRAGMA synchronous = OFF; ${sql}`));
  run(`PRAGMA journal_mode = ${mode}`);
  return { recording: "sqlite", db, run };
}

const transaction = (...statements) => `BEGIN; ${statements.flat().join("; ")}; COMMIT;`;
const empty = TABLES.toReversed().map((table) => `DELETE FROM ${table}`);
const restore = [...empty, ...TABLES.map((table) => `INSERT INTO ${table} SELECT * FROM kept_${table}`)];
const unfinish = [...empty.slice(0, -1), "UPDATE silk_request SET end_time = NULL, time_taken = NULL"];

describe.each(Object.keys(ENGINES))("%s", async (engine) => {
  const { recording, db, run } = await ENGINES[engine]();
  const [loop, profiled] = ["/cookbooks/editors/", "/banquet/profiled/"].map((path) => requestTo(path, recording).id);
  const ids = `('${loop}', '${profiled}')`;
  const chosen = {
    silk_request: `id IN ${ids}`,
    silk_profile_queries: `profile_id IN (SELECT id FROM kept_silk_profile)`,
  };
  await run(
    transaction(
      TABLES.map(
        (table) =>
          `CREATE TABLE kept_${table} AS SELECT * FROM ${table} WHERE ${chosen[table] ?? `request_id IN ${ids}`}`,
      ),
    ),
  );

  /** The report or its error, with `change` made before the store's read number `at`, and how many reads there were. */
  async function outcomeOf(make, at, change) {
    const context = await openContext(null, { db });
    let reads = 0;
    const store = new Proxy(context.store, {
      get: (real, name) =>
        typeof real[name] !== "function"
          ? real[name]
          : async (...args) => {
              if (reads++ === at) await run(transaction(change));
              return real[name](...args);
            },
    });
    const outcome = await make({ ...context, store }).catch((error) => error);
    await context.store.close();
    return { outcome, reads };
  }

  async function outcomes(make, start, change) {
    await run(transaction(start));
    const { outcome: old, reads } = await outcomeOf(make);
    const during = [];
    for (let at = 0; at < reads; at++) {
      during.push((await outcomeOf(make, at, change)).outcome);
      await run(transaction(start));
    }
    expect(old.request).toBeDefined();
    return { old, during };
  }

  test.each([
    ["investigate", (context) => investigate(context, loop)],
    ["queries", (context) => queries(context, loop)],
    ["explain", (context) => explain(context, loop)],
    ["profile", (context) => profile(context, profiled)],
    ["show", (context) => show(context, loop, { bodies: true })],
  ])("%s of a request that is deleted gives all of it, or says that it is gone", async (_, make) => {
    const { old, during } = await outcomes(make, restore, empty);
    for (const outcome of during) {
      if (engine !== "postgres" && outcome instanceof Error) expect(outcome).toMatchObject({ code: "not-found" });
      else expect(outcome).toEqual(old);
    }
  });

  test("a request that finishes is told as running or as finished, and never as both", async () => {
    const make = (context) => investigate(context, loop);
    const { old, during } = await outcomes(make, [...restore, ...unfinish], restore);
    await run(transaction(restore));
    const { outcome: finished } = await outcomeOf(make);
    expect([old.request.queryCount, finished.request.queryCount]).toEqual([0, 17]);
    for (const outcome of during) expect([old, finished]).toContainEqual(outcome);
  });
});
