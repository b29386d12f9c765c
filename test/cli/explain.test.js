import { beforeAll, describe, expect, test } from "vitest";
import { query, scratchDatabase } from "../support/recording.js";
import { inspect, inspectJson, requestTo } from "../support/run.js";

const firstQuery = (path) => String(requestTo(path).queries[0].id);
const queryLike = (path, pattern) => String(requestTo(path).queries.find(({ executed }) => pattern.test(executed)).id);

test.each(["main", "analyzed", "json-plans"])(
  "a scan of a large table is pointed out in the %s plan, with its line",
  async (database) => {
    const { plans } = await inspectJson(["explain", "/traffic/visitor/"], { database });
    expect(plans[0].observations[0]).toMatchObject({ kind: "seq-scan", table: "traffic_pageview" });
    expect(plans[0].plan).toContain(plans[0].observations[0].lines[0].trim());
  },
);

test("a scan of a small table is not", async () => {
  const { plans } = await inspectJson(["explain", "/traffic/campaign/"]);
  expect(plans[0]).toMatchObject({ plan: expect.stringContaining("Seq Scan"), observations: [] });
});

test("--live plans a query that has no stored plan", async () => {
  const args = ["explain", "/cookbooks/editors/"];
  expect((await inspectJson(args, { database: "legacy" })).plans[0]).toMatchObject({
    plan: null,
    problem: expect.stringContaining("--live"),
  });
  expect((await inspectJson([...args, "--live"], { database: "legacy" })).plans[0]).toMatchObject({
    source: "live",
    plan: expect.stringContaining("cost="),
  });
});

test("--analyze runs a plain SELECT", async () => {
  const { plans } = await inspectJson(["explain", firstQuery("/traffic/visitor/"), "--analyze"]);
  expect(plans[0]).toMatchObject({ source: "analyze", plan: expect.stringContaining("actual time=") });
});

test("--analyze runs hostile text as a value", async () => {
  const { plans } = await inspectJson(["explain", queryLike("/gallery/text-equals/", /DROP TABLE/), "--analyze"]);
  expect(plans[0].plan).toContain("= '''; DROP TABLE gallery_sample; --'::text");
});

describe("--analyze refuses", () => {
  let database;
  beforeAll(async () => {
    database = await scratchDatabase("main");
    await query(database, "CREATE VIEW sleepy AS SELECT 1 AS id, pg_sleep(9)::text");
  });

  test.each([
    ["an UPDATE", queryLike("/ingredients/restock/", /^UPDATE/), "not a SELECT"],
    ["a locking clause", queryLike("/gallery/postgres/clauses/", /FOR UPDATE/), "locks rows"],
    ["a statement that is not certain", queryLike("/gallery/identifiers/", /blob/), "not certain"],
  ])("%s", async (_, queryId, cause) => {
    expect(await inspectJson(["explain", queryId, "--analyze"])).toMatchObject({
      status: 2,
      error: { code: "refused", message: expect.stringContaining(cause) },
    });
  });

  test.each([
    ['SELECT pg_terminate_backend("recipes_tag"."id"::integer) AS "x" FROM "recipes_tag"', "pg_terminate_backend()"],
    ['SELECT (select 1 from pg_sleep(9)) AS "x" FROM "recipes_tag"', "not run"],
    ['SELECT "sleepy"."id" FROM "sleepy"', "is a view"],
    ['SELECT "recipes_tag"."to_json" FROM "recipes_tag"', "has no column"],
    ['WITH gone AS (DELETE FROM "recipes_tag" RETURNING 1) SELECT * FROM gone', "not certain"],
    ['SELECT "recipes_tag"."id" FROM "recipes_tag"; COMMIT; DELETE FROM "recipes_tag"', "not certain"],
  ])("%s", async (text, cause) => {
    const queryId = firstQuery("/cookbooks/editors/");
    await query(database, "UPDATE silk_sqlquery SET query = $1, analysis = NULL WHERE id = $2", [text, queryId]);
    const { status, stderr } = await inspect(["explain", queryId, "--analyze"], { database });
    expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
  });

  test("a write within a request, and goes on to the rest", async () => {
    const before = await query(database, "SELECT * FROM recipes_ingredient ORDER BY id");
    const { plans } = await inspectJson(["explain", "/ingredients/restock/", "--analyze"], { database });
    expect(plans.map(({ source, problem }) => [source, problem]).sort()).toEqual([
      ["analyze", null],
      ["stored", "Not run now: it is not a SELECT"],
    ]);
    expect(await query(database, "SELECT * FROM recipes_ingredient ORDER BY id")).toEqual(before);
  });
});
