// The plans of the tool's own statements. One that expects a single request scans a table for each, which takes minutes at 10,000.
import { beforeAll, expect, test } from "vitest";
import { statements } from "../../src/database/engines/postgres/store/statements.ts";
import { choiceParameters } from "../../src/database/store/recording.ts";
import { query, scratchDatabase } from "../support/recording.js";

let database;
beforeAll(async () => {
  database = await scratchDatabase("main");
  await query(database, "ANALYZE");
});

async function nodesOf(statement, choice) {
  const sql = `EXPLAIN (ANALYZE, FORMAT JSON) ${statements.withMatching}${statement}`;
  const [row] = await query(database, sql, choiceParameters(choice));
  const flatten = (node) => [node, ...(node.Plans ?? []).flatMap(flatten)];
  return flatten(row["QUERY PLAN"][0].Plan);
}

test("with no filter, the planner expects every request", async () => {
  const [root] = await nodesOf("SELECT id FROM matching", {});
  expect(root["Actual Rows"]).toBeGreaterThan(50);
  expect(root["Plan Rows"]).toBe(root["Actual Rows"]);
});

test.each([{}, { pathContains: "/", viewContains: "", methods: ["GET"], minMs: 0, finished: true }])(
  "endpoints reads each table once, given %j",
  async (choice) => {
    const scans = (await nodesOf(statements.endpoints, choice)).filter((node) => node["Relation Name"]);
    expect(scans.map((node) => node["Actual Loops"])).toEqual([1, 1, 1]);
  },
);
