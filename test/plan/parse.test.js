import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parsePlan } from "../../src/database/engines/postgres/plan/parse.ts";
import { planNodes } from "../../src/database/plan/node.ts";
import { observePlan } from "../../src/evidence/plan/observations.ts";
import { query } from "../support/recording.js";

const cases = new URL("cases/", import.meta.url);

test.each(["main", "analyzed", "json-plans"])("reads every plan of the %s recording", async (recording) => {
  const rows = await query(recording, "SELECT DISTINCT analysis FROM silk_sqlquery WHERE analysis <> ''");
  expect(rows.length).toBeGreaterThan(0);
  expect(rows.filter(({ analysis }) => parsePlan(analysis) === null)).toEqual([]);
});

test.each([
  "SELECT relname, count(*) FROM pg_class c LEFT JOIN pg_index i ON i.indrelid = c.oid GROUP BY 1 ORDER BY 2 DESC",
  "WITH t AS MATERIALIZED (SELECT oid FROM pg_type) SELECT (SELECT max(oid) FROM t), (SELECT 1 FROM t WHERE oid = p.oid) FROM pg_proc p",
  "SELECT * FROM pg_class \"A b\" WHERE relname = E'it''s <&>\\n\"' UNION ALL SELECT * FROM pg_class WHERE oid < 9",
])("renders JSON, YAML and XML as Postgres's own text: %s", async (sql) => {
  const explain = async (format) =>
    (await query("main", `EXPLAIN (FORMAT ${format}) ${sql}`)).map((row) => row["QUERY PLAN"]);
  const text = (await explain("TEXT")).join("\n");
  expect(parsePlan(JSON.stringify((await explain("JSON"))[0])).text).toBe(text);
  expect(parsePlan((await explain("YAML"))[0]).text).toBe(text);
  expect(parsePlan((await explain("XML"))[0]).text).toBe(text);
});

test.each([
  "",
  "Hello World",
  "3 0 33 SCAN t",
  "1 SIMPLE t None ALL None None None None 5 100.0 None",
  "-> Table scan on t  (cost=0.75 rows=5)",
  "[]",
  "[{'Plan': 1}]",
  '[{"Plan": {"Node Type": {"toString": 1}}}]',
  "<explain><Query></explain>",
])("finds no plan in %j", (text) => {
  expect(parsePlan(text)).toBeNull();
});

test("reads a plan with CRLF line ends", () => {
  const plan = parsePlan("Limit\r\n  ->  Seq Scan on t\r\n        Filter: (a = 1)\r\n");
  expect(plan.root.children[0]).toMatchObject({ table: "t", details: { Filter: "(a = 1)" } });
});

test("reads a 5 MB filter and 20,000 partitions, and refuses endless nesting", () => {
  const filter = `(a = '${"x\n".repeat(2_500_000)}')`;
  expect(parsePlan(`Seq Scan on t\n  Filter: ${filter}`).root.details.Filter).toHaveLength(filter.length);

  const wide = parsePlan(`Append${"\n  ->  Seq Scan on t".repeat(20_000)}`);
  expect(observePlan(wide, () => 50_000)).toHaveLength(20_000);

  const nested = `[{"Plan": ${'{"Node Type": "Limit", "Plans": ['.repeat(50_000)}${"]}".repeat(50_000)}}]`;
  expect(parsePlan(nested)).toBeNull();
});

test("a damaged plan gives a plan or null, and no figure that is not a number", () => {
  const names = readdirSync(cases).filter((name) => name.endsWith(".plan"));
  const plans = fc.constantFrom(...names.map((name) => readFileSync(new URL(name, cases), "utf8")));
  const noise = fc.oneof(fc.string(), fc.constantFrom("'", '"', "\n", "->  ", "0", "{", "- ", "</Plan>"));
  const property = fc.property(plans, fc.nat(), fc.nat(40), noise, (text, offset, cut, inserted) => {
    const at = offset % text.length;
    const plan = parsePlan(text.slice(0, at) + inserted + text.slice(at + cut));
    if (plan === null) return;
    expect(planNodes(plan)[0]).toBe(plan.root);
    for (const { message } of observePlan(plan, () => 200_000)) expect(message).not.toMatch(/NaN|Infinity/);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
