// The forms of plan that the recordings lack: those of older SQLite and of MySQL, and MariaDB's ANALYZE.

import { expect, test } from "vitest";
import { engineNamed } from "../../src/database/engines/engines.ts";
import { maskPlan } from "../../src/evidence/mask/plan.ts";
import { observe } from "../../src/evidence/plan/observations.ts";

function observed(engine, stored, use = {}, ms = 50) {
  const { plans } = engineNamed(engine);
  const useOf = (alias) => ({ table: alias === "small" ? "small" : "big", filtered: false, wanted: null, ...use });
  const tableRows = (table) => (table === "big" ? 200_000 : 12);
  return observe(plans, plans.parse(stored), { tableRows, useOf, ms }).map(({ message }) => message);
}

const TREE = `-> Limit: 3 row(s)  (cost=20143 rows=3)
    -> Sort: big.seen DESC, limit input to 3 row(s) per chunk  (cost=20143 rows=199382)
        -> Table scan on big  (cost=20143 rows=199382)
-> Select #2 (subquery in projection; dependent)
    -> Filter: (U0.a = big.a)  (cost=2.1e+3 rows=9)
        -> Covering index scan on U0 using by_b  (cost=2.1e+3 rows=1.5e+6)`;

test.each([
  ["sqlite", "0 0 0 SCAN TABLE big AS U0", ["the whole of big (about 200,000 rows)"]],
  ["sqlite", "3 0 216 SCAN big USING COVERING INDEX by_a", ["the whole of big through by_a"]],
  ["sqlite", "7 0 0 SCAN big\n23 0 0 USE TEMP B-TREE FOR ORDER BY", ["the whole of big", "sorts about 200,000 rows"]],
  ["sqlite", "6 0 0 SCAN big\n8 0 0 USE TEMP B-TREE FOR GROUP BY", ["the whole of big", "a temporary table"]],
  ["sqlite", "2 0 0 SCAN small\n5 0 0 CORRELATED SCALAR SUBQUERY 1\n9 5 0 SCAN U0", ["again for each row"]],
  ["sqlite", "3 0 0 SCAN small\n9 0 0 SEARCH big USING AUTOMATIC COVERING INDEX (a=?)", ["automatic index"]],
  ["sqlite", "0 1 0 SEARCH TABLE big USING INTEGER PRIMARY KEY (rowid=?)", []],
  ["sqlite", "1 0 0 SCAN CONSTANT ROW\n2 0 0 SCAN (subquery-2)\n3 0 0 SCAN small", []],
  ["mysql", "1 SIMPLE big None ALL None None None None 150000 10.0 Using filesort", ["150,000 rows", "sorts"]],
  ["mysql", "1 SIMPLE big p0,p1 index None by_a 9 None 150000 100.0 None", ["through by_a"]],
  ["mysql", "1 SIMPLE big ALL None None None None 199382 200000.00 100.0 0.0 Using where", ["big (200,000 rows)"]],
  ["mysql", "1 SIMPLE big ALL None None None None 20000 1.00 100.0 100.0 Using filesort", ["about 20,000 rows"]],
  ["mysql", "1 SIMPLE big ALL None None None None 40 Using where", []],
  ["mysql", "1 SIMPLE big ref|filter a,b a|b 4|5 const 90000 (3%) Using where; Using rowid filter", []],
  ["mysql", "1 SIMPLE None None None None None None None Impossible WHERE noticed after reading const tables", []],
  ["mysql", TREE, ["by_b (about 1,500,000 rows), again for each row", "the whole of big", "sorts about 199,382"]],
  ["mysql", "-> Table scan on big  (cost=9 rows=9) (actual time=0.1..50.2 rows=20000 loops=30)", ["30 times over"]],
  ["mysql", "-> Table scan on big  (cost=9 rows=90000) (never executed)", []],
  ["mysql", "-> Index range scan on big using by_a over (1 < a)  (cost=9 rows=90000)", []],
])("%s: %s", (engine, stored, wanted) => {
  expect(observed(engine, stored)).toEqual(wanted.map((part) => expect.stringContaining(part)));
});

test("a LIMIT ends a scan, unless a filter made it take long", () => {
  expect(observed("sqlite", "2 0 0 SCAN big", { wanted: 20 })).toEqual([]);
  expect(observed("sqlite", "2 0 0 SCAN big", { wanted: 1, filtered: true }, 0.2)).toEqual([]);
  expect(observed("sqlite", "2 0 0 SCAN big", { wanted: 1, filtered: true }, 20)).toEqual([
    expect.stringContaining("up to about 200,000 rows"),
  ]);
});

test.each(["", "Seq Scan on t  (cost=0.00..1.25 rows=1 width=8)", '{"query_block": {}}'])(
  "%j is no plan of theirs",
  (text) => {
    expect([engineNamed("sqlite").plans.parse(text), engineNamed("mysql").plans.parse(text)]).toEqual([null, null]);
  },
);

test("a secret in MySQL's tree is masked past an escaped quote", () => {
  const plan = engineNamed("mysql").dialect.standardQuotes(
    "-> Filter: ((u.`password` = 'ab\\'cd\\\\') and (u.id = 7))",
  );
  expect(maskPlan(plan, ["ab'cd\\"])).toBe("-> Filter: ((u.`password` = '[masked]') and (u.id = 7))");
});
