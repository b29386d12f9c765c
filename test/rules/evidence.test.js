import { beforeAll, describe, expect, test } from "vitest";
import { investigate } from "../../src/reports/investigate.ts";
import { nplus1 } from "../../src/reports/nplus1.ts";
import { openContext } from "../support/context.js";
import { query, scratchDatabase } from "../support/recording.js";
import { requestTo } from "../support/run.js";

const quoted = (finding, kind) =>
  finding.evidence
    .filter((line) => line.kind === kind)
    .map((line) => line.text)
    .join("\n");

let context;
beforeAll(async () => {
  context = await openContext();
});

describe("the query that fed a loop", () => {
  test.each([
    "/cookbooks/editors/",
    "/recipes/stars/",
    "/recipes/tags/",
    "/recipes/timings/",
    "/recipes/praise/",
    "/deliveries/",
    "/suppliers/",
    "/ingredients/restock/",
  ])("is the first query of %s", async (path) => {
    const { findings } = await investigate(context, path);
    expect(quoted(findings[0], "feeder")).toMatch(new RegExp(`^query ${requestTo(path).queries[0].id},`));
  });

  test("is the loop before it, in a chain of relations", async () => {
    const { findings } = await investigate(context, "/cookbooks/regions/");
    const feederOf = (table) =>
      quoted(
        findings.find(({ sql }) => sql.includes(`FROM "${table}"`)),
        "feeder",
      );
    expect(feederOf("recipes_region")).toContain("FROM recipes_kitchen");
    expect(feederOf("recipes_kitchen")).toContain("FROM recipes_cook ");
  });

  test("is not invented for a loop over constants", async () => {
    const { findings } = await investigate(context, "/menus/week/");
    expect(quoted(findings[0], "feeder")).toBe("");
  });
});

test.each([
  ["/ratings/export/id-lists/", "batches"],
  ["/ratings/export/keyset/", "batches"],
  ["/cooks/jury/", "separate-calls"],
  ["/cookbooks/print-run/", "debug-page"],
  ["/cookbooks/editors/", "n-plus-one"],
])("nplus1 says why the repeats of %s are %s", async (path, verdict) => {
  expect((await nplus1(context, path)).patterns[0].verdict).toBe(verdict);
});

test("a slow query quotes its plan", async () => {
  const { findings } = await investigate(context, "/traffic/last-seen/");
  expect(findings.map((finding) => quoted(finding, "plan")).join()).toMatch(/Seq Scan on traffic_pageview/);
});

test("time outside the queries names its longest gap", async () => {
  const { findings } = await investigate(context, "/banquet/");
  expect(quoted(findings[0], "time")).toMatch(/^[\d,]+ ms from query \d+ \(recipes\/views\/planning\.py:\d+\)/);
});

describe("with the times changed", () => {
  let database;
  const { id } = requestTo("/api/cookbooks/");
  beforeAll(async () => {
    database = await scratchDatabase("main");
  });
  const findingsAfter = async (sql) => {
    await query(database, sql, [id]);
    return (await investigate(await openContext(database), id)).findings;
  };

  test("Python is not blamed for what Silk spends on many queries", async () => {
    await query(database, "UPDATE silk_sqlquery SET time_taken = 2 WHERE request_id = $1", [id]);
    const rules = async (totalMs) =>
      (await findingsAfter(`UPDATE silk_request SET time_taken = ${totalMs} WHERE id = $1`)).map(({ rule }) => rule);
    const queries = requestTo("/api/cookbooks/").queries.length;
    expect(await rules(queries * 7 + 100)).not.toContain("python-heavy");
    expect(await rules(queries * 7 + 2000)).toContain("python-heavy");
  });

  test("loops are still found, and ranked by count, when every query took 0.0 ms", async () => {
    const findings = await findingsAfter("UPDATE silk_sqlquery SET time_taken = 0 WHERE request_id = $1");
    expect(findings.filter(({ rule }) => rule === "n-plus-one").map(({ severity }) => severity)).toEqual([
      "medium",
      "medium",
    ]);
  });
});
