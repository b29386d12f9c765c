import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parsePlan } from "../../src/database/engines/postgres/plan/parse.ts";
import { observePlan } from "../../src/evidence/plan/observations.ts";
import { query } from "../support/recording.js";

function observe(name, tableRows) {
  const plan = parsePlan(readFileSync(new URL(`cases/${name}.plan`, import.meta.url), "utf8"));
  return observePlan(plan, () => tableRows);
}

test("a table's size never comes from the plan's estimate", () => {
  expect(observe("whole-table", null)).toEqual([]);
  expect(observe("whole-table", 9_999)).toEqual([]);
  expect(observe("whole-table", 10_000)).toMatchObject([{ kind: "seq-scan", table: "event", keptShare: 1 }]);
});

test("ANALYZE proves a large scan without the catalog", () => {
  expect(observe("filter-discards-analyzed", null)).toMatchObject([{ kind: "seq-scan", keptShare: 0 }]);
});

test("a plan made before the table grew is not a scan of a large table", () => {
  expect(observePlan(parsePlan("Seq Scan on t  (cost=0.00..1.40 rows=40 width=8)"), () => 1_000_000)).toEqual([]);
});

test("workers that were not launched are no misestimate", () => {
  const plan = parsePlan(`Gather  (cost=1000.00..9000.00 rows=120000 width=4) (actual rows=120000 loops=1)
  Workers Planned: 12
  Workers Launched: 0
  ->  Parallel Seq Scan on t  (cost=0.00..8000.00 rows=10000 width=4) (actual rows=120000 loops=1)`);
  expect(observePlan(plan, () => null)).toMatchObject([{ kind: "seq-scan", rows: 120_000 }]);
});

test.each(["main", "analyzed", "json-plans"])("only large tables are remarked on in the %s recording", async (name) => {
  const tables = await query(name, "SELECT relname, reltuples FROM pg_class WHERE reltuples >= 0");
  const sizes = new Map(tables.map(({ relname, reltuples }) => [relname, reltuples]));
  const rows = await query(name, "SELECT DISTINCT analysis FROM silk_sqlquery WHERE analysis <> ''");
  const remarked = rows.filter(({ analysis }) => observePlan(parsePlan(analysis), (t) => sizes.get(t) ?? null).length);
  expect(remarked.length).toBeGreaterThan(0);
  expect(remarked.filter(({ analysis }) => !analysis.includes("traffic_"))).toEqual([]);
});
